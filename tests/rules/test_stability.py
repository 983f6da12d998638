import pytest
from helpers import check, given
from shared.steel import E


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
