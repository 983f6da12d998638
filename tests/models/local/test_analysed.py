from dataclasses import replace

import numpy as np
import pytest
from helpers import girder
from shared.derivatives import assert_exact

import trusstopo
from trusstopo.models.kinds import DESIGN
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.design.settings import Settings
from trusstopo.search.design.shaping import unknowns_of
from trusstopo.search.design.starts import Starter, kinds_for


def assert_exact_on_a_start(tables, sizing, seed):
    problem = DesignProblem(trusstopo.Problem(**tables)._ground, DESIGN, Settings())
    rng = np.random.default_rng(seed)
    layout = Starter(problem, rng, None).start(kinds_for(problem, None)[0], (), 15)
    layout = replace(layout, areas=rng.uniform(1, 2, len(layout.bars)) * 1e-3)
    program = unknowns_of(problem, layout, 0.5, (0,), sizing).program
    assert_exact(program, rng.uniform(-0.02, 0.02, program.size))


@pytest.mark.parametrize("rule", ["euler", "en1993", "aisc360"])
@pytest.mark.parametrize("sizing", [False, True])
def test_the_program_of_a_design(rule, sizing, monkeypatch):
    """With every mode coupled, at a truss that meets the limits on eigenvalues."""
    monkeypatch.setattr("trusstopo.rules.pencil.COUPLED", 99)
    tables = girder(
        buckling={"rule": rule, "global": 3, "max_slenderness": 200},
        design={"min_frequency": [8, 16], "most_bars": 30},
        displacement_limits=[{"limit": 0.01}],
        masses=[{"at": [4, 0], "mass": 100}],
    )
    assert_exact_on_a_start(tables, sizing, seed=3)


@pytest.mark.parametrize("sizing", [False, True])
def test_the_program_with_springs_temperature_and_settlement(sizing, monkeypatch):
    monkeypatch.setattr("trusstopo.rules.pencil.COUPLED", 99)
    tables = girder(
        material={"expansion": 12e-6},
        buckling={"global": 3},
        supports=[
            {"at": [0, 0], "fix": "xy"},
            {"at": [4, 0], "stiffness": [3e7, 5e7]},
            {"at": [8, 0], "normal": [1, 2], "stiffness": [1e7, 0]},
        ],
        design={"min_frequency": [8], "most_bars": 30},
        displacement_limits=[{"limit": 0.03}],
    )
    tables["loads"] += [{"temperature": 40}, {"where": {"x": [4, 8]}, "displacement": [0, -0.01]}]
    assert_exact_on_a_start(tables, sizing, seed=5)
