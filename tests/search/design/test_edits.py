import numpy as np
import pytest
from shared.layouts import started

from trusstopo.analysis.modes import modes_of
from trusstopo.search.design import topology
from trusstopo.search.design.edits import Editor, is_clear


@pytest.mark.parametrize("edit", ["swap", "add_bar", "split_bar", "split_joint", "merge_joints"])
def test_an_edit_gives_another_rigid_layout_with_the_same_loads_and_symmetry(edit):
    problem, layout = started(design={"most_bars": 40, "symmetry": [{"x": 4}], "crossings": True})
    editor = Editor(problem, np.random.default_rng(0))
    found = list(filter(None, (editor.edited(layout, getattr(Editor, edit)) for _ in range(20))))
    assert {topology.signature(edited) for edited in found} - {topology.signature(layout)}
    for edited in found:
        assert modes_of(edited).mechanisms == 0 and is_clear(problem, edited)
        assert edited.applied_loads.sum() == layout.applied_loads.sum()
        middles = edited.nodes[edited.bars].mean(axis=1)[:, 0]
        assert np.sort(middles) == pytest.approx(np.sort(8 - middles))
