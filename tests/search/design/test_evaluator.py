import numpy as np
import pytest
from shared.layouts import started

from trusstopo.search.design.effort import Effort
from trusstopo.search.design.evaluator import Evaluator
from trusstopo.search.design.polishing import delivered


def evaluator(problem):
    return Evaluator(problem, Effort(np.inf), np.random.default_rng(0), relaxed=True)


def test_approximate_sizing_is_near_the_solve_for_joints_that_stay():
    problem, layout = started(design={"keep": ["joints"], "min_angle": 0, "gravity": None})
    sized = evaluator(problem).sized(layout)
    exact = evaluator(problem).settled(sized, problem.settings.exact)
    assert sized.volume == pytest.approx(exact.cost, 0.01)
    assert delivered(problem, exact.layout).faults == []


def test_shaping_lightens_a_layout_and_stops_at_a_cutoff():
    problem, layout = started()
    sized = evaluator(problem).sized(layout)
    shaped = evaluator(problem).evaluated(sized)
    assert shaped.cost < sized.volume
    assert evaluator(problem).evaluated(sized, cutoff=0.9 * shaped.cost) is None
