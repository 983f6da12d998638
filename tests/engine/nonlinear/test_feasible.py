import numpy as np
import pytest
from designs.obstacle import Membrane
from scipy.optimize import Bounds
from shared.engine import minimize

import trusstopo
from trusstopo.engine.nonlinear.feasible import fischer_burmeister, product


def test_fischer_burmeister_copes_with_the_degenerate_problem():
    """Problem 3.45 of the thesis, whose second bound is active with a zero multiplier."""
    worst, distance = {}, {}
    for method, psi in (("hnp", product), ("hnf", fischer_burmeister)):
        given = {
            "jac": lambda x: x + [1, 0],
            "hess": lambda x: np.eye(2),
            "bounds": Bounds(0, np.inf),
            "tol": 1e-9,
            "method": method,
        }
        runs = [
            trusstopo.engine.minimize(
                lambda x: (x + [1, 0]) @ (x + [1, 0]) / 2, [1.0, 1.0], maxiter=k, **given
            )
            for k in range(25)
        ]
        assert runs[-1].success
        diagonals = (map(np.diag, psi(run.x, run.bound_multipliers)[1:]) for run in runs)
        worst[method] = max(
            np.linalg.cond(np.block([[np.eye(2), -np.eye(2)], [*pair]])) for pair in diagonals
        )
        distance[method] = np.linalg.norm(runs[-1].x)
    assert distance["hnf"] < 1e-3 * distance["hnp"]
    assert worst["hnf"] < 300 < 1e4 < worst["hnp"]


@pytest.mark.parametrize(("n", "area"), [(22, 2.429547), (52, 2.477257), (102, 2.470656)])
def test_the_minimal_surface(n, area):
    assert minimize(**Membrane(n).problem(), method="hnp").fun == pytest.approx(area, abs=1e-6)


@pytest.mark.long
def test_the_largest_surface_takes_few_iterations():
    assert Membrane(22).area(Membrane(22).problem()["x0"]) == pytest.approx(3.115546, abs=1e-6)
    result = minimize(**Membrane(202).problem(), method="hnpa")
    assert result.success and result.nit <= 35
