import csv

import numpy as np
import pytest
from shared.fabricated import unheld_girder, welded_girder

from trusstopo.io.write.drawing import sheets
from trusstopo.io.write.pictures import draw_truss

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
