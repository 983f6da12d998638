from dataclasses import replace

import numpy as np
import pytest
from helpers import given, solved

import trusstopo
from trusstopo.models.kinds import COMPLIANCE, STRESS
from trusstopo.models.monitor import Monitor
from trusstopo.search import solver


def test_the_check_can_fail():
    ground = trusstopo.load("B-10")._ground
    truss = solver.solve(ground, STRESS, Monitor()).truss
    assert STRESS.faults(truss) == []
    spoilt = {
        "equilibrium": truss.part(np.arange(4)),
        "stress exceeds": replace(truss, areas=truss.areas * (1 - 1e-7)),
        "elastic": replace(truss, displacements=truss.displacements * (1 + 1e-6)),
        "bounds": replace(
            truss, ground=replace(ground, properties=replace(ground.properties, max_area=1.0))
        ),
        "usable": replace(truss, forces=truss.forces * np.nan),
    }
    for fault, other in spoilt.items():
        assert fault in " ".join(STRESS.faults(other))
    assert "budget" in " ".join(COMPLIANCE.faults(truss))
    assert solved("B-10", 2).gap == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("pairs", "design", "rule"),
    [
        ([[1, 3], [2, 4], [3, 4]], {}, "mechanisms"),
        ([[1, 3], [2, 4], [3, 4], [1, 4], [2, 3]], {}, "crossings"),
        ([[1, 3], [2, 4], [3, 4], [2, 3]], {"min_angle": 30}, "angle"),
        ([[1, 3], [2, 4], [3, 4], [2, 3]], {"most_bars": 3}, "number of bars"),
    ],
)
def test_each_rule_of_form_can_fail(pairs, design, rule):
    result = given(
        [[0, 0], [0, 1], [2, 0], [2, 1]],
        pairs,
        1e-3,
        supports=[{"nodes": [1, 2], "fix": "xy"}],
        loads=[{"nodes": [3], "force": [1e3, 0]}],
        design=design,
    )
    assert result.status == "fails"
    assert [found.rule for found in result.checks if found.utilisation > 1] == [rule]
