import pytest
from helpers import assert_utilisation
from shared.steel import bracket


@pytest.mark.parametrize("limit", [124, 126])
def test_a_tie_fails_beyond_the_limit_on_slenderness(limit):
    """Its radius of gyration is √(16 cm²) = 4 cm, and 5 m / 4 cm = 125."""
    result = bracket(16e-4, buckling={"max_slenderness": limit})
    assert_utilisation(result, "slenderness", 125 / limit)
