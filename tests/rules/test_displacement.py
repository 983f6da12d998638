import pytest
from helpers import assert_utilisation
from shared.steel import bracket


@pytest.mark.parametrize("limit", [2.9e-3, 3.1e-3])
def test_a_joint_fails_beyond_its_limit(limit):
    """By virtual work the tip sinks by (40² × 4 + 50² × 5) / (30 × 210,000) m = 3 mm."""
    result = bracket(displacement_limits=[{"limit": limit}])
    assert_utilisation(result, "displacement", 3e-3 / limit)


@pytest.mark.parametrize(("limit", "utilisation"), [(7.5e-4, 1.0159), (7.7e-4, 0.9895)])
def test_a_limit_holds_along_its_own_axis_alone(limit, utilisation):
    """The strut shortens by 40 × 4 / 210,000 m = 0.7619 mm."""
    result = bracket(displacement_limits=[{"directions": "x", "limit": limit}])
    assert_utilisation(result, "displacement", utilisation)
