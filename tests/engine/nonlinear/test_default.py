import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint
from shared.engine import disc, minimize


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
