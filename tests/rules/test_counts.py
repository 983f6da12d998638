import pytest
from helpers import assert_utilisation
from shared.steel import gable


@pytest.mark.parametrize("most", [4, 5])
def test_five_bars_fail_a_limit_of_four(most):
    assert_utilisation(gable(design={"most_bars": most}), "number of bars", 5 / most)


@pytest.mark.parametrize("most", [2, 3])
def test_three_sections_fail_a_limit_of_two(most):
    result = gable([1e-3, 1e-3, 2e-3, 2e-3, 5e-4], section={"most_sections": most})
    assert_utilisation(result, "number of sections", 3 / most)
