import numpy as np
import pytest
from shared.frames import frame

import trusstopo
from trusstopo.analysis.frame import end_moments
from trusstopo.models import sizing
from trusstopo.problem import ground_of
from trusstopo.structure.truss import Truss


def moments(tables, inertia):
    ground = ground_of(trusstopo.Problem(**tables))
    ids = ground.candidates.all()
    truss = sizing.elastic(Truss.of_candidates(ground, ids, np.ones(len(ids))))
    return end_moments(truss, np.full(len(ids), inertia))[0]


def test_the_apex_of_two_bars_neither_turns_nor_sways():
    """Each bar is a propped cantilever, whose end moves across it by cos θ times the drop."""
    supports = [{"nodes": [1, 2], "fix": "xy"}]
    loads = [{"nodes": [3], "force": [0, -10]}]
    tables = frame([[0, 0], [8, 0], [4, 3]], [[1, 3], [2, 3]], supports=supports, loads=loads)
    bending = 3 * 1000 * 0.5 / 5**3
    drop = 10 / (2 * (1000 / 5 * 0.6**2 + bending * 0.8**2))
    moment = bending * 0.8 * drop * 5
    assert moments(tables, 0.5) == pytest.approx(np.array([[0, moment], [0, -moment]]), abs=1e-9)


def test_a_beam_on_a_post_that_warms():
    """The post lifts the middle of a simple beam, whose stiffness there is 48 E I / l³."""
    supports = [{"nodes": [1, 4], "fix": "xy"}, {"nodes": [3], "fix": "y"}]
    points = [[0, 0], [4, 0], [8, 0], [4, -2]]
    loads = [{"temperature": 10, "bars": [3]}]
    tables = frame(points, [[1, 2], [2, 3], [2, 4]], supports=supports, loads=loads)
    tables["material"]["expansion"] = 1e-3
    force = 0.02 / (8**3 / (48 * 1000 * 0.5) + 2 / 1000)
    expected = np.array([[0, -2 * force], [2 * force, 0], [0, 0]])
    assert moments(tables, 0.5) == pytest.approx(expected, abs=1e-9)
