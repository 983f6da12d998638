import pytest
from scipy import optimize
from scipy.optimize import Bounds, rosen, rosen_der
from shared.engine import minimize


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
