from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from shared.checked_trusses import plane, space

from trusstopo.io.write.drawing import sheets


@pytest.mark.parametrize("make", [plane, space])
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
