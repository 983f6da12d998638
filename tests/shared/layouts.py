"""A design problem and a first layout of it, for the parts of the search."""

import numpy as np
from helpers import girder

import trusstopo
from trusstopo.models.kinds import DESIGN
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.design.settings import Settings
from trusstopo.search.design.starts import Starter


def started(model=DESIGN, **changes):
    problem = DesignProblem(trusstopo.Problem(**girder(**changes))._ground, model, Settings())
    starter = Starter(problem, np.random.default_rng(3), None)
    return problem, starter.start(Starter.layer, problem.planes, 15)
