import pytest
from helpers import assert_utilisation
from shared.steel import bracket


@pytest.mark.parametrize("least", [37, 36])
def test_two_bars_fail_below_the_least_angle(least):
    """They meet at atan(3 / 4) = 36.87°."""
    assert_utilisation(bracket(design={"min_angle": least}), "angle", least / 36.87)
