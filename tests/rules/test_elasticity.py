from dataclasses import replace

import numpy as np
from helpers import cantilever

import trusstopo
from trusstopo.models import check, sizing
from trusstopo.models.kinds import COMPLIANCE
from trusstopo.structure.truss import Truss


def test_a_vast_displacement_excuses_no_force():
    """Two bars in line share a load along them by their stiffness, and their joint is free."""
    tables = cantilever(
        nodes={"points": [[0, 0], [1, 0], [2, 0]]},
        supports=[{"nodes": [1, 3], "fix": "xy"}],
        loads=[{"nodes": [2], "force": [1, 0]}],
    )
    ground = trusstopo.Problem(**tables)._ground
    truss = sizing.elastic(
        Truss(ground, ground.candidates.all(), np.full(2, 0.5), np.zeros((1, 2)))
    )
    assert check.faults(truss, COMPLIANCE) == []
    moves = truss.displacements + np.array([[0, 0], [0, 1e15], [0, 0]])
    wrong = replace(truss, forces=truss.forces + 0.1, displacements=moves)
    assert "not those of an elastic truss" in check.faults(wrong, COMPLIANCE)[0]
