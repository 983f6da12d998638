"""Small convex programs, and points inside their cones."""

import numpy as np
from helpers import cantilever

import trusstopo
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.kinds import MODELS
from trusstopo.models.scales import Scales

TWO_CASES = [
    {"at": [2, 0], "force": [0, -1], "case": "a"},
    {"at": [1, 1], "force": [1, 1], "case": "b"},
]


def formulation(model, **changes):
    ground = Scales(trusstopo.Problem(**cantilever(**changes))._ground, MODELS[model]).scaled
    return Formulation(ground, MODELS[model]), ground.candidates.all()


def interior(cone, rng):
    a, c = rng.uniform(0.1, 3, (2, cone.matrices))
    return np.r_[
        rng.uniform(0.1, 3, cone.scalars), a, np.sqrt(2 * a * c) * rng.uniform(-0.9, 0.9, len(a)), c
    ]
