import numpy as np
import pytest
from scipy.optimize import rosen
from shared.engine import minimize


@pytest.mark.parametrize("fun", [lambda x: np.nan, lambda x: x[0] if x[0] > 1 else np.nan])
def test_nan_is_never_a_success(fun):
    assert not minimize(fun, [2.0], jac=np.ones_like).success


def test_a_callback_can_stop_the_run():
    def stop(intermediate_result):
        assert intermediate_result.fun == rosen(intermediate_result.x)
        raise StopIteration

    result = minimize(rosen, [-1.2, 1.0], callback=stop)
    assert (result.success, result.nit) == (False, 1)


def test_a_constant_does_not_loosen_the_test():
    result = minimize(lambda x: 1e9 + x[0], [5.0], jac=np.ones_like, bounds=[(0, 10)])
    assert result.success and result.x[0] < 1e-6
