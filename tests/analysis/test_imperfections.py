import numpy as np
import pytest
from helpers import check
from shared.second_order import propped


@pytest.mark.parametrize("factor", [1.5, 3, 9.9])
def test_each_prop_of_a_leaning_column_takes_its_amplified_share(factor):
    result = propped(factor)
    expected = 1e5 / 200 * factor / (factor - 1)
    assert result.envelope[1:] == pytest.approx(expected * np.array([[-1, 1], [-1, 1]]), 0.02)
    assert result.status == "fails" and not result.forces[1:].round(3).any()
    assert check(result, "second-order strut buckling").utilisation > 1


def test_every_mode_below_ten_has_its_imperfection():
    result = propped(3, props=([2, 0, 3], [0, 1, 3]))
    assert result.envelope[1:, 1] == pytest.approx([500 * 3 / 2, 500 * 6 / 5], 0.02)
