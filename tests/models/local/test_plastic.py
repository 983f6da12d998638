import numpy as np
import pytest
from shared.derivatives import assert_exact, ground

from trusstopo.models.local.plastic import JointsAndForces
from trusstopo.rules.terms import MoveLimits
from trusstopo.structure.truss import Truss


@pytest.mark.parametrize("size", [(2, 1), (2, 1, 1)])
def test_the_program_with_moving_joints(size):
    g, rng = ground(size), np.random.default_rng(2)
    ids, room = g.candidates.all(), np.full(g.nodes.shape, 0.2)
    truss = Truss.of_candidates(g, ids, np.ones(len(ids)), rng.normal(size=(2, len(ids))))
    geometry = JointsAndForces(
        truss, MoveLimits(-room, room, (np.array([4]), np.eye(len(size))[:1], np.ones(1)), 2.0)
    )
    assert_exact(geometry.program, geometry.start + rng.uniform(-0.05, 0.05, len(geometry.start)))
