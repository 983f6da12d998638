import numpy as np
import pytest
from helpers import girder, short_design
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


def test_a_load_is_spread_over_as_many_springs_as_its_deflection_needs():
    """Two springs would sink by 50 mm and three by 33, so the limit of 30 calls for four."""
    tables = girder(
        supports=[{"where": {"y": 0}, "stiffness": [1e6, 1e6]}],
        loads=[{"at": [4, 1.5], "force": [1e4, -1e5]}],
        displacement_limits={"limit": 0.03},
        design={"min_angle": 5},
    )
    assert short_design(tables, 3000).springs.any(axis=1).sum() >= 4
