import numpy as np
import pytest
from helpers import given
from shared.steel import RHO, E


def test_two_bars_and_a_mass_have_their_two_frequencies():
    result = given(
        [[0, 0], [0, 3], [2, 3]],
        [[1, 2], [2, 3]],
        [2e-3, 1e-3],
        supports=[{"nodes": [1, 3], "fix": "xy"}],
        masses=[{"nodes": [2], "mass": 500}],
        design={"min_frequency": [70, 80]},
    )
    mass = 500 + RHO * (2e-3 * 3 + 1e-3 * 2) / 3
    assert result.frequencies == pytest.approx(
        np.sqrt(E * np.array([1e-3 / 2, 2e-3 / 3]) / mass) / (2 * np.pi)
    )
    assert result.status == "passes"
