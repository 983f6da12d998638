"""`minimize` as a user of SciPy expects it."""

import math

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint, rosen, rosen_der, rosen_hess

from trusstopo.engine import minimize

DISC = NonlinearConstraint(lambda x: x @ x, 0, 1)


def recorded(function):
    def call(x):
        call.points.append(x.copy())
        return function(x)

    call.points = []
    return call


@pytest.mark.long
def test_without_hessians_every_start_reaches_the_optimum():
    for x0 in [[-1, 2], *np.random.default_rng(0).uniform(-3, 3, (30, 2))]:
        result = minimize(rosen, x0, jac=rosen_der, constraints=DISC)
        assert result.success and result.fun == pytest.approx(0.0456748, abs=1e-6), x0


@pytest.mark.parametrize("tol", [1e-3, 1e-2, 1, 10])
@pytest.mark.parametrize("hess", [None, rosen_hess])
def test_a_loose_tolerance_is_still_met(tol, hess):
    result = minimize(rosen, [-1.2, 1], jac=rosen_der, hess=hess, tol=tol)
    assert result.success and np.abs(rosen_der(result.x)).max() <= min(tol, 0.1)
    assert not minimize(rosen, [-1.2, 1], jac=rosen_der, hess=hess, tol=tol, maxiter=1).success


@pytest.mark.parametrize("x0", [[0.1, 0.1], [-0.9, 0.4], [0, 1], [2, 2]])
def test_keep_feasible(x0):
    objective = recorded(rosen)
    disc = NonlinearConstraint(lambda x: x @ x, -np.inf, 1, keep_feasible=True)
    result = minimize(objective, x0, jac=rosen_der, constraints=disc)
    assert result.success and result.fun == pytest.approx(0.0456748, abs=1e-6)
    assert np.linalg.norm(objective.points, axis=1).max() <= 1


@pytest.mark.parametrize("words", ["expected a vector of length 3", "math domain error"])
def test_a_users_own_error_reaches_them(words):
    def objective(x):
        raise ValueError(words)

    with pytest.raises(ValueError, match=words):
        minimize(objective, [1.0])
    assert minimize(lambda x: x[0] - math.log(x[0]), [30.0]).x == pytest.approx([1], abs=1e-6)


def test_a_fixed_variable_never_moves():
    objective = recorded(rosen)
    result = minimize(objective, [0.5, 2], bounds=[(0.5, 0.5), (None, None)])
    assert result.success and result.x[1] == pytest.approx(0.25)
    assert {point[0] for point in objective.points} == {0.5}


def test_the_callback_counts_the_iterations():
    seen = []
    result = minimize(
        rosen, [0, 0], callback=lambda intermediate_result: seen.append(intermediate_result.nit)
    )
    assert seen == list(range(1, result.nit + 1))


def test_any_collection_of_constraints_and_no_limit_on_iterations():
    nothing = NonlinearConstraint(lambda x: np.zeros(0), 0, np.inf)
    for empty in (None, {}, [], iter(()), nothing, LinearConstraint(np.zeros((0, 2)), 0, 1)):
        assert minimize(rosen, [0, 0], constraints=empty, maxiter=None).x == pytest.approx(1, 1e-5)
    result = minimize(rosen, [0, 0], constraints=(constraint for constraint in [DISC]))
    assert result.fun == pytest.approx(0.0456748, abs=1e-6)


def test_a_function_that_gives_its_gradient_is_called_once_for_each_point():
    both = recorded(lambda x: (rosen(x), rosen_der(x)))
    assert minimize(both, [-1.2, 1], jac=True, hess=rosen_hess).success
    assert len(both.points) == len(np.unique(both.points, axis=0))
