import math

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import LinearConstraint, rosen, rosen_der, rosen_hess
from shared.engine import disc, minimize

from trusstopo.engine.nonlinear.methods import FEASIBLE_METHODS, METHODS


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("form", [np.array, sp.csr_array])
def test_every_method_solves_with_bounds_ranges_and_equalities(method, form):
    aim, seen = np.array([2.0, 2.0, -3.0, 1.0]), []
    rows = LinearConstraint(form(np.array([[1.0, -1, 0, 0], [0, 0, 0, 1]])), [0, -1], [0, 0.0])
    result = minimize(
        lambda x: (x - aim) @ (x - aim), [0.3, 0.1, 0.5, -0.5], method, jac=lambda x: 2 * (x - aim),
        hess=lambda x: form(2 * np.eye(4)), bounds=[(None, None), (-5, 5), (0, None), (None, None)],
        constraints=[disc(form), rows], callback=seen.append,
    )  # fmt: skip
    assert result.success and result.x == pytest.approx([1, 1, 0, 0], abs=1e-6)
    assert np.concatenate(result.multipliers) == pytest.approx([-1, 0, -2], abs=1e-5)
    assert result.bound_multipliers == pytest.approx([0, 0, 6, 0], abs=1e-5)
    assert len(seen) == result.nit == len(str(result.history).splitlines()) - 2
    if method in FEASIBLE_METHODS:
        assert all(x @ x < 2 and x[2] > 0 and -1 < x[3] < 0 for x in seen)


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"convex"}))
def test_a_nonconvex_problem_from_an_infeasible_start(method):
    result = minimize(
        rosen,
        [-3.0, 2.5],
        method,
        jac=rosen_der,
        hess=rosen_hess,
        constraints=disc(),
        bounds=[(-5, 0.5), (-5, 5)],
    )
    assert result.success and result.x == pytest.approx([0.5, 0.25], abs=1e-6)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("log", [np.log, math.log])
def test_nan_shortens_the_step(method, log):
    result = minimize(
        lambda x: x[0] - log(x[0]),
        [30.0],
        method,
        jac=lambda x: 1 - 1 / x,
        hess=lambda x: np.diag(x**-2),
    )
    assert result.success and result.x == pytest.approx(1, abs=1e-6)
