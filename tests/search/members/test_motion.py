from dataclasses import replace

import numpy as np
import pytest
from shared.members import DECK, screens_of, straight_lines, warren, welded

from trusstopo.search.members.motion import Motion


@pytest.mark.parametrize(
    ("changes", "freedoms"),
    [
        ({}, 3),  # the depth, and two places along the chord
        ({"design": None}, 6),  # the chord's two ends, and two places
        ({"lateral_supports": [DECK, {"where": {"y": -1.2}}]}, 2),
        ({"lateral_supports": [DECK, {"at": [4.5, -1.2]}, {"at": [7.5, -1.2]}]}, 1),
    ],
)
def test_moves_keep_chords_straight_loads_still_and_joints_on_their_holds(changes, freedoms):
    screens = screens_of(welded(**changes))
    layout = warren(screens).layout
    motion = Motion(screens.problem, layout)
    tangent = motion.at(layout.nodes)
    assert len(tangent.basis) == freedoms
    steps = 0.3 * np.random.default_rng(0).normal(size=freedoms)
    nodes = motion.straightened(tangent.moved(layout.nodes, steps)[0])
    assert np.abs(nodes - layout.nodes).max() > 0.01
    assert np.allclose(nodes[:5], layout.nodes[:5], 0, 1e-12)
    assert straight_lines(replace(layout, nodes=nodes)) == 10
    assert "lateral_supports" not in changes or np.allclose(nodes[5:, 1], -1.2, 0, 1e-12)


def test_joints_that_cannot_move_are_not_brought_into_line():
    screens = screens_of(welded(design={"keep": ["joints"]}))
    layout = warren(screens, depth=1.0).layout
    layout = replace(layout, source=screens.problem.sources(layout.nodes))
    assert Motion(screens.problem, layout, np.array([[0, 5, 6]])).straightened(layout.nodes) is None
