import numpy as np
import pytest
from shared.actions import analysed, two_spans

import trusstopo

PINNED = {"nodes": [1], "fix": "xy"}


@pytest.mark.parametrize(
    ("support", "words"),
    [
        ({}, "needs fix, normal or stiffness"),
        ({"stiffness": [0, 0]}, "every stiffness is zero"),
        ({"stiffness": [0, -1]}, "must not be negative"),
        ({"stiffness": [0, 1, 1]}, "stiffness"),
        ({"stiffness": [1, 1], "fix": "y"}, "y is fixed and has a spring too"),
    ],
)
def test_faults_name_their_entry(support, words):
    with pytest.raises(trusstopo.InputError, match=rf"supports\[2\].*{words}"):
        trusstopo.Problem(**two_spans(supports=[PINNED, {"nodes": [5], **support}]))


def test_springs_on_one_node_add_up_and_an_idle_one_is_named():
    spring = {"nodes": [1, 5], "stiffness": [0, 1e6]}
    result = analysed(two_spans(supports=[PINNED, spring, spring]))
    assert result.displacements[0, 4, 1] == pytest.approx(-1e5 / 2e6)
    assert any("Node 1 has a spring in y" in text for text in result.warnings)


def test_a_spring_works_beside_an_inclined_roller():
    roller = {"nodes": [5], "normal": [1, 1], "stiffness": [1e7, 0]}
    result = analysed(two_spans(supports=[PINNED, roller]))
    moved, reaction = result.displacements[0, 4], result.reactions[0, 4]
    assert moved.sum() == pytest.approx(0, abs=1e-15) and abs(moved[0]) > 1e-4
    assert reaction == pytest.approx(1e5 + np.array([-1e7 * moved[0], 0]))
