import numpy as np
import pytest
from helpers import cantilever, solve
from shared.actions import analysed, two_spans
from shared.misleading import fault, says

import trusstopo


def test_a_strut_with_a_free_head_falls_over():
    result = trusstopo.solve(fault("mechanism-silent"))
    assert (
        result.mechanisms == 4 and result.stability.tolist() == [0] and says(result, "push it over")
    )


def test_a_hanging_load_is_a_mechanism_but_stable():
    tables = cantilever(loads=[{"at": [2, 0], "force": [1, 0]}], material={"young": 1e3})
    result = solve(tables)
    assert result.mechanisms == 4 and result.stability.min() == np.inf
    assert says(result, "mechanism") and not says(result, "push it over")


@pytest.mark.parametrize(
    ("buckling", "words"),
    [({}, "no steel code allows"), ({"lateral_length_factor": 2}, "gains by short bars")],
)
def test_a_note_tells_what_a_rule_does_not_mean(buckling, words):
    def notes(**tables):
        return " ".join(analysed(two_spans(material={"grade": "S355"}, **tables)).notes)

    assert words in notes(buckling=buckling, design={})
    assert words not in notes()
