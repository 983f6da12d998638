import csv
from dataclasses import replace

import numpy as np
import pytest
from shared.fabricated import unheld_girder, welded_girder

from trusstopo.io.write.drawing import sheets
from trusstopo.io.write.pictures import draw_truss
from trusstopo.solution import Joint

UNHELD = "ith only the loaded and supported joints held, it buckles sideways at 0.04 times"


def test_holds_that_the_problem_does_not_state_are_named_with_the_factor_without_them():
    result = unheld_girder()
    text = " ".join(str(result).split())
    assert "nodes 1-13 must be held sideways" in text and UNHELD in text
    sheet = " ".join(text.get_text() for text in next(sheets(result)).axes[0].texts)
    assert "Must be held sideways: joints 1-13." in sheet and UNHELD in sheet


@pytest.mark.parametrize("draw", [draw_truss, lambda result: next(sheets(result))])
def test_held_joints_are_marked_and_bought_ones_apart(draw):
    figure = draw(welded_girder())
    marked = [line for line in figure.axes[0].lines if line.get_mfc() == "none"]
    counts = {line.get_marker(): len(line.get_xydata()) for line in marked}
    assert counts == {"o": 7, "D": 1}
    texts = [*figure.axes[0].texts, *(text for each in figure.legends for text in each.texts)]
    assert any(text.get_text().lower().startswith("bought hold") for text in texts)


def test_the_table_of_nodes_ends_with_held():
    path = welded_girder().save(".", "csv")[1]
    head, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
    assert head[-3:] == ["length_unit", "force_unit", "held"]
    assert np.flatnonzero([int(row[-1]) for row in rows]).tolist() == [*range(7), 9]


def drawn(result):
    return " ".join(text.get_text() for sheet in sheets(result) for text in sheet.axes[0].texts)


def test_the_stiffness_that_the_design_relies_on_is_stated():
    result = welded_girder()
    due = (
        "10 the design relies on a stiffness of 400,000 N/m and a twist stiffness of "
        "2,000,000 N·m/rad, with moments up to 120 N·m"
    )
    assert due in " ".join(str(result).split())
    assert due in (sheet := drawn(result)) and "moment 10 400,000 2,000,000 120" in sheet
    assert "relies on" not in str(unheld_girder())


def test_the_drawing_names_a_capped_chord():
    result = welded_girder()
    near, far = result.bars[0].tolist()
    sheet = drawn(replace(result, joints=(Joint(near, "Y", chord=(0,)),)))
    assert "capped chord" in sheet and f"M1, from {far + 1}" in sheet
