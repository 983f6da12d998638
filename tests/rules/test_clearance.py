from helpers import faults
from shared.steel import gable, panel


def test_diagonals_fail_if_they_cross_without_leave():
    both = [[1, 4], [2, 3]]
    assert faults(panel(both)) == ["crossings: 1 at bars 4 and 5, where none is allowed"]
    assert faults(panel(both, design={"crossings": True})) == []
    assert faults(panel(both[:1])) == []


def test_a_bar_fails_if_it_passes_through_a_joint():
    pairs = [[1, 2], [2, 3], [1, 4], [3, 4], [2, 4]]
    assert faults(gable(pairs=[*pairs, [1, 3]])) == [
        "overlaps: 1 at bar 6 and node 2, where none is allowed"
    ]
    assert faults(gable(pairs=pairs)) == []
