import numpy as np
import pytest
from helpers import assert_utilisation, check, given
from shared.steel import E, panel, propped_column


def test_a_propped_column_buckles_at_the_stiffness_of_its_prop_times_its_height():
    result = given(
        [[0, 0], [0, 3], [2, 3]],
        [[1, 2], [2, 3]],
        [1e-2, 1e-6],
        supports=[{"nodes": [1, 3], "fix": "xy"}],
        loads=[{"nodes": [2], "force": [0, -1e5]}],
        buckling={"global": 4},
    )
    assert result.stability == pytest.approx([E * 1e-6 / 2 * 3 / 1e5])
    assert result.status == "fails" and check(result, "overall buckling").utilisation > 1.26


@pytest.mark.parametrize("least", [3.2, 3.1])
def test_a_truss_fails_below_its_least_buckling_factor(least):
    """The prop's 105 kN/m, times 3 m, over 100 kN, is 3.15."""
    result = propped_column([1e-2, 1e-6], buckling={"global": least})
    assert_utilisation(result, "overall buckling", least / 3.15)


@pytest.mark.parametrize(("diagonals", "mechanisms"), [([], 1), ([[2, 3]], 0)])
def test_a_panel_without_a_diagonal_fails_as_a_mechanism(diagonals, mechanisms):
    """Its two free joints have four freedoms, and so need four bars."""
    result = panel(diagonals)
    assert check(result, "mechanisms").demand == mechanisms
    assert_utilisation(result, "mechanisms", np.inf if mechanisms else 0)
