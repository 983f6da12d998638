from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from shared.actions import two_spans
from shared.checked_trusses import plane, space
from shared.fabricated import welded_girder
from shared.shaped_trusses import sampler

import trusstopo
from trusstopo.io.write.drawing import sheets


@pytest.mark.parametrize("make", [plane, space, sampler])
def test_the_drawing_labels_everything_and_no_label_hides_another(make):
    result = make()
    figure = next(sheets(result))
    FigureCanvasAgg(figure)
    labels = [text for text in figure.axes[0].texts if text.get_bbox_patch()]
    words = [text.get_text() for text in labels]
    assert sum(word.startswith("M") for word in words) == len(result.bars)
    assert {str(node + 1) for node in range(len(result.nodes))} <= set(words)
    assert f"{np.ptp(result.nodes, axis=0).max():.3f}" in {
        f"{float(w):.3f}" for w in words if "." in w
    }
    boxes = [text.get_window_extent() for text in labels]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_bars_are_as_deep_as_their_sections_to_scale():
    (strips,) = next(sheets(sampler())).findobj(PolyCollection)
    sides = np.array([np.ptp(path.vertices, axis=0) for path in strips.get_paths()[:2]])
    assert 3 * sides[:, 1] / sides[:, 0] == pytest.approx([0.2, 0.14])  # the second is turned


def test_the_notes_give_the_grade_the_make_and_the_stance():
    groups = [
        {"bars": list(range(1, 8)), "section": "RHS 100x60x4 cold", "turned": True},
        {"bars": list(range(8, 16)), "section": "L4X4X3/8"},
    ]
    problem = trusstopo.Problem(**two_spans(material={"grade": "S355"}, groups=groups))
    figure = next(sheets(trusstopo.analyse(problem).result))
    words = " ".join(" ".join(text.get_text() for text in figure.axes[0].texts).split())
    assert "S355: all marks." in words
    assert "Turned, with the width in the truss's plane: M2." in words
    assert "taken as cold-formed: RHS 100x60x4" in words
    assert "need one leg welded" in words


def test_a_welded_truss_lists_its_gaps_and_a_long_scope_stays_in_the_title_block():
    result = replace(
        welded_girder(), not_covered=("the joints at supports, and their plates",) * 16
    )
    figure = next(sheets(result))
    FigureCanvasAgg(figure)
    axes = figure.axes[0]
    assert "2 K 20 -11  3 N 30 0" in " ".join(text.get_text() for text in axes.texts)
    boxes = [text.get_window_extent() for text in axes.texts if "plates" in text.get_text()]
    corners = axes.transData.inverted().transform(np.vstack([box.get_points() for box in boxes]))
    assert (corners > 10).all() and (corners < [410, 34]).all()
