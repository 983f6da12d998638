import numpy as np
import pytest
from scipy.linalg import LinAlgError
from shared.matrices import random_system

from trusstopo.linalg.cholesky import Cholesky
from trusstopo.linalg.threads import CORES, quiet_blas


def test_a_large_factor_is_the_same_on_any_number_of_cores(monkeypatch):
    matrix, lower, blocks = random_system(np.random.default_rng(0), 2200, 9000, 1)
    solutions = []
    for count in "125":
        monkeypatch.setenv(CORES, count)
        factors = Cholesky(lower, blocks, "multifrontal")
        with quiet_blas():
            with pytest.raises(LinAlgError):
                factors.factor(-lower.data)
            factors.factor(lower.data)
            solutions.append(factors.solve(np.ones(len(blocks))))
    assert factors.back_end.trunk and len(factors.back_end.branches) > 1
    assert matrix @ solutions[0] == pytest.approx(1, abs=1e-10)
    assert (solutions[0] == solutions).all()
