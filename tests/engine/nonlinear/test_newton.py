import numpy as np
import pytest
import scipy.sparse as sp

from trusstopo.engine.nonlinear.newton import NewtonSystem
from trusstopo.engine.nonlinear.program import Point, Program


def test_the_reduction_of_bounds_and_ranges_gives_the_unreduced_step():
    rng, inf = np.random.default_rng(2), np.inf
    rows, root = rng.normal(size=(4, 5)), rng.normal(size=(5, 5))
    lower = np.array([-9, -9, -inf, -inf, -inf, -50, -50, -inf, 1])
    upper = np.array([9, inf, 9, inf, inf, 50, inf, 50, 1])
    program = Program(
        sum, np.ones_like, lambda x: rows @ x, lambda x: sp.csr_array(rows), None, 5, lower, upper
    )
    point, hessian, (places, signs, _) = (
        Point(program, rng.normal(size=5)),
        root @ root.T,
        program.sides,
    )
    lam, by_g = rng.uniform(0.1, 2, 8), signs[:, None] * np.r_[np.eye(5), rows][places]
    unreduced = np.block(
        [
            [hessian, -by_g.T, -rows[3:].T],
            [lam[:, None] * by_g, np.diag(point.g), np.zeros((8, 1))],
            [rows[3:], np.zeros((1, 9))],
        ]
    )
    right, system = rng.normal(size=14), NewtonSystem(program)
    system.factor(point, hessian, lam, point.g)
    assert system.factors.matrix.shape == (9, 9)
    step = system.solve(*np.split(right, [5, 13]))
    assert np.concatenate(step) == pytest.approx(np.linalg.solve(unreduced, right), abs=1e-8)
