"""The engine alone, through SciPy."""

import math

import numpy as np
import pytest
import scipy.sparse as sp
from designs.obstacle import Membrane
from scipy import optimize
from scipy.optimize import (
    Bounds,
    LinearConstraint,
    NonlinearConstraint,
    rosen,
    rosen_der,
    rosen_hess,
)

import trusstopo
from trusstopo.engine.nonlinear.feasible import fischer_burmeister, product
from trusstopo.engine.nonlinear.methods import FEASIBLE_METHODS, METHODS


def minimize(fun, x0, method="default", **given):
    return optimize.minimize(
        fun, x0, method=trusstopo.engine.minimize, options={"method": method}, **given
    )


def disc(form=np.array):
    return NonlinearConstraint(
        lambda x: x @ x,
        -np.inf,
        2,
        lambda x: form(2 * x[None]),
        lambda x, y: form(2 * y[0] * np.eye(len(x))),
    )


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


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"jac": rosen_der},
        {"jac": rosen_der, "hessp": optimize.rosen_hess_prod},
        {"jac": "3-point", "hess": optimize.BFGS()},
    ],
)
def test_missing_derivatives_are_made_up_for(given):
    result = minimize(rosen, [-1.2, 1.0, 0.5], **given)
    assert result.success and result.x == pytest.approx(1, abs=1e-5)


def test_old_style_constraints_with_arguments():
    rows = [
        {"type": "ineq", "fun": lambda x, c: x.prod() - c, "args": (25,)},
        {"type": "eq", "fun": lambda x: x @ x - 40},
    ]
    result = minimize(
        lambda x, k: k * (x[0] * x[3] * x[:3].sum() + x[2]),
        [1, 5, 5, 1],
        args=(1,),
        bounds=Bounds(1, 5),
        constraints=rows,
    )
    assert result.success and result.fun == pytest.approx(17.0140173, 1e-7)  # Hock-Schittkowski 71


def test_fixed_variables_and_dependent_equalities():
    rows = LinearConstraint([[1, 1, 0], [2, 2, 0]], [1, 2], [1, 2])
    result = minimize(
        lambda x: x @ x,
        [5.0, 0, 0],
        jac=lambda x: 2 * x,
        bounds=[(None, None)] * 2 + [(3, 3)],
        constraints=rows,
    )
    assert result.success and result.x == pytest.approx([0.5, 0.5, 3])


def test_the_example_of_waechter_and_biegler_needs_restoration():
    rows = NonlinearConstraint(lambda x: [x[0] ** 2 - x[1] - 1, x[0] - x[2] - 0.5], 0, 0)
    result = minimize(
        lambda x: x[0], [-2.0, 1, 1], bounds=[(None, None), (0, None), (0, None)], constraints=rows
    )
    assert result.success and result.x == pytest.approx([1, 0, 0.5], abs=1e-6)


@pytest.mark.parametrize("method", ["default", "hnp"])
def test_infeasible_and_unbounded_problems_are_named(method):
    linear = {"jac": np.ones_like, "hess": lambda x: np.zeros((2, 2))}
    result = minimize(
        sum, [0.0, 0.0], method, constraints=[disc(), LinearConstraint([[1, 1]], 3)], **linear
    )
    assert (result.success, result.status) == (False, 2)
    result = minimize(
        sum, [0.0, 1.0], method, constraints=LinearConstraint([[1, -1]], -np.inf, 0), **linear
    )
    assert (result.success, result.status) == (False, 3)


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


@pytest.mark.parametrize("fun", [lambda x: np.nan, lambda x: x[0] if x[0] > 1 else np.nan])
def test_nan_is_never_a_success(fun):
    assert not minimize(fun, [2.0], jac=np.ones_like).success


def test_a_callback_can_stop_the_run():
    def stop(intermediate_result):
        assert intermediate_result.fun == rosen(intermediate_result.x)
        raise StopIteration

    result = minimize(rosen, [-1.2, 1.0], callback=stop)
    assert (result.success, result.nit) == (False, 1)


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


def test_the_largest_surface_takes_few_iterations():
    assert Membrane(22).area(Membrane(22).problem()["x0"]) == pytest.approx(3.115546, abs=1e-6)
    result = minimize(**Membrane(202).problem(), method="hnpa")
    assert result.success and result.nit <= 35


def parabolas(x):
    return np.array([2 * x[0] ** 2 - 1.12 - x[1], x[1] - (x[0] - 0.4) ** 2 + 0.8])


@pytest.mark.parametrize("method", ["feasible", "centred"])
@pytest.mark.parametrize("deflection", [0.2, 0.02])
def test_the_two_equations_converge_quadratically_from_inside(method, deflection):
    given = {
        "jac": lambda x: [[4 * x[0], -1], [0.8 - 2 * x[0], 1]],
        "method": method,
        "deflection": deflection,
    }
    line, arc = (
        trusstopo.engine.root(parabolas, [2, 6], arc=arc, **given) for arc in (False, True)
    )
    assert arc.nit < line.nit
    for result in (line, arc):
        assert result.success and result.x == pytest.approx([0.4, -0.8])
        assert all((parabolas(row.x) >= 0).all() for row in result.history)
    norms = [row.norm for row in line.history]
    assert all(after <= 200 * before**2 for before, after in zip(norms[-4:], norms[-3:]))


def test_root_is_honest():
    assert not trusstopo.engine.root(lambda x: x**2 + 1, [1.0]).success
    assert trusstopo.engine.root(np.log, [9.0], nonnegative=[]).x == pytest.approx(1)
    with pytest.raises(trusstopo.InputError, match="equation 0 is negative"):
        trusstopo.engine.root(parabolas, [0, 6])


def test_a_constant_does_not_loosen_the_test():
    result = minimize(lambda x: 1e9 + x[0], [5.0], jac=np.ones_like, bounds=[(0, 10)])
    assert result.success and result.x[0] < 1e-6
