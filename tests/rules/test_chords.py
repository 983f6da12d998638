from helpers import faults
from shared.steel import gable

DECK = [{"line": [[0, 0], [8, 0]]}]


def test_a_chord_fails_if_a_bar_is_missing_along_it():
    assert faults(gable([1e-3, 0, 1e-3, 1e-3, 1e-3], chords=DECK)) == [
        "chords[1] lacks bars between (0, 0) and (8, 0)"
    ]
    assert faults(gable([1e-3, 0, 1e-3, 1e-3, 1e-3])) == []
    assert faults(gable(chords=DECK)) == []


def test_a_chord_fails_if_its_bars_differ():
    assert faults(gable([1e-3, 2e-3, 1e-3, 1e-3, 1e-3], chords=DECK)) == [
        "the bars of chords[1] differ in section"
    ]
    assert faults(gable([2e-3, 2e-3, 1e-3, 1e-3, 1e-3], chords=DECK)) == []
