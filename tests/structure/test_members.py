import numpy as np
import pytest

from trusstopo.structure.members import Runs, member_lengths, member_marks

LINE = np.array([[0, 0], [1, 0], [3, 0], [6, 0.0]])
STAR = np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1.0]])
SPOKES = np.array([[0, 1], [2, 0], [0, 3], [0, 4]])


def grouped(nodes, bars, kinds, sizes=None):
    sizes = np.ones(len(bars)) if sizes is None else np.array(sizes, float)
    labels = Runs(np.array(nodes), np.array(bars)).members(np.array(kinds), sizes)
    return sorted(np.flatnonzero(labels == k).tolist() for k in range(labels.max() + 1))


def test_a_straight_run_is_one_member_however_its_bars_are_listed():
    assert grouped(LINE, [[3, 2], [0, 1], [2, 1]], [0, 0, 0]) == [[0, 1, 2]]
    assert grouped(np.c_[LINE, 2 * LINE[:, 0]], [[3, 2], [0, 1], [2, 1]], [0] * 3) == [[0, 1, 2]]


def test_a_change_of_section_ends_a_member():
    bars = [[0, 1], [1, 2], [2, 3]]
    assert grouped(LINE, bars, [0, 0, 1]) == [[0, 1], [2]]
    assert grouped(LINE, bars, [0, 1, 0]) == [[0], [1], [2]]


@pytest.mark.parametrize(("kink", "count"), [(0.9e-3, 1), (1.1e-3, 2)])
def test_so_does_a_kink(kink, count):
    assert len(grouped([[0, 0], [1, 0], [2, kink]], [[0, 1], [1, 2]], [0, 0])) == count


def test_bars_in_line_that_do_not_meet_are_two():
    assert grouped(LINE, [[0, 1], [2, 3]], [0, 0]) == [[0], [1]]


def test_of_lines_that_cross_the_greater_passes():
    assert grouped(STAR, SPOKES, [0, 0, 1, 1], [2, 2, 1, 1]) == [[0, 1], [2], [3]]
    assert grouped(STAR, SPOKES, [0, 0, 1, 1], [1, 1, 2, 2]) == [[0], [1], [2, 3]]
    assert len(grouped(STAR, SPOKES, [0, 0, 0, 0])) == 3


def test_a_line_that_is_cut_anyway_lets_a_lesser_one_pass():
    assert grouped(STAR, SPOKES, [0, 2, 1, 1], [3, 2, 1, 1]) == [[0], [1], [2, 3]]


def test_many_variants_are_labelled_as_each_is_alone():
    kinds = np.random.default_rng(0).integers(2, size=(20, 4))
    runs = Runs(STAR, SPOKES)
    together = runs.members(kinds, 1.0 + kinds)
    assert together.tolist() == [runs.members(row, 1.0 + row).tolist() for row in kinds]
    lengths = member_lengths(together, np.ones(kinds.shape))
    assert lengths.tolist() == [np.bincount(row, minlength=4).tolist() for row in together]


def test_a_mark_is_one_kind_and_one_length():
    kinds = np.array([0, 0, 0, 1, -1])
    lengths = np.array([3, 3 + 5e-5, 3.001, 3, 3])
    assert member_marks(kinds, lengths, 10.0).tolist() == [0, 0, 1, 2, -1]
