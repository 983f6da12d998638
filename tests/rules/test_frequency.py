import numpy as np
import pytest
from helpers import assert_utilisation, given
from shared.steel import RHO, E, propped_column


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


@pytest.mark.parametrize(
    ("limits", "rule", "utilisation"),
    [
        ([72], "frequency 1", 72 / 71.453),
        ([71], "frequency 1", 71 / 71.453),
        ([71, 83], "frequency 2", 83 / 82.507),
        ([71, 82], "frequency 2", 82 / 82.507),
    ],
)
def test_a_mode_fails_below_its_least_frequency(limits, rule, utilisation):
    """With a third of the bars the mass is 520.93 kg, on springs of 105 and 140 MN/m."""
    result = propped_column(
        [2e-3, 1e-3], masses=[{"nodes": [2], "mass": 500}], design={"min_frequency": limits}
    )
    assert_utilisation(result, rule, utilisation)
