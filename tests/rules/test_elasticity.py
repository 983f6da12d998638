from dataclasses import replace

import numpy as np
from helpers import cantilever, faults_of_state
from shared.rod import rod_faults

import trusstopo
from trusstopo.models import sizing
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
        Truss.of_candidates(ground, ground.candidates.all(), np.full(2, 0.5), np.zeros((1, 2)))
    )
    assert COMPLIANCE.faults(truss) == []
    moves = truss.displacements + np.array([[0, 0], [0, 1e15], [0, 0]])
    wrong = replace(truss, forces=truss.forces + 0.1, displacements=moves)
    assert "not those of an elastic truss" in COMPLIANCE.faults(wrong)[0]


def test_a_stretch_fails_if_it_is_not_the_force_over_the_stiffness():
    assert rod_faults("stress", stretch=0.041) == [
        "the forces of case 'main' are not those of an elastic truss",
        "the work of case 'main' is not the energy in the bars",
    ]
    assert rod_faults("stress", stretch=20 / 500) == []


def test_forces_in_equilibrium_fail_if_equal_bars_share_a_load_unequally():
    """Each has EA / L = 1, so their joint moves by 0.5 and each takes half."""
    tables = cantilever(
        nodes={"points": [[0, 0], [1, 0], [2, 0]]},
        bars={"pairs": [[1, 2], [2, 3]]},
        supports=[{"nodes": [1, 3], "fix": "xy"}],
        loads=[{"nodes": [2], "force": [1, 0]}],
    )
    moves = [[0, 0], [0.5, 0], [0, 0]]
    unequal = faults_of_state(tables, "stress", [1, 1], [0.6, -0.4], moves)
    assert unequal[0] == "the forces of case 'main' are not those of an elastic truss"
    assert faults_of_state(tables, "plastic", [1, 1], [0.6, -0.4], moves) == []
    assert faults_of_state(tables, "stress", [1, 1], [0.5, -0.5], moves) == []
