"""Exact derivatives against finite differences."""

from dataclasses import replace

import numpy as np
import pytest
from designs.obstacle import Membrane
from helpers import cantilever, girder

import trusstopo
from trusstopo.analysis.operators import Operators
from trusstopo.models.kinds import COMPLIANCE, STRESS
from trusstopo.models.local.elastic import VolumesAndDisplacements
from trusstopo.models.local.plastic import JointsAndForces
from trusstopo.rules.terms import MoveLimits
from trusstopo.search.design.brief import Brief
from trusstopo.search.design.shaping import unknowns_of
from trusstopo.search.design.starts import Starter, kinds_for
from trusstopo.structure.truss import Truss


def differences(x, function):
    steps = 2e-6 * np.eye(len(x))
    return np.array([(function(x + step) - function(x - step)) / 4e-6 for step in steps]).T


def ground(size):
    loads = [
        {"at": [2, *size[1:]], "force": np.arange(len(size)) + k, "case": str(k)} for k in (1, 2)
    ]
    design = {"gravity": np.arange(len(size)) - 0.5, "symmetry": [{"y": 0.5}], "joint_cost": 0.1}
    tables = cantilever(
        (2, 2, 1)[: len(size)], size, loads=loads, design=design, material={"density": 0.3}
    )
    return trusstopo.Problem(**tables)._ground


def assert_exact(program, x):
    y = np.random.default_rng(0).normal(size=len(program.lower) - len(x))
    assert program.gradient(x) == pytest.approx(differences(x, program.objective), abs=1e-5)
    assert np.abs(program.jacobian(x) - differences(x, program.constraints)).max() < 1e-5
    slopes = differences(x, lambda v: 0.7 * program.gradient(v) - program.jacobian(v).T @ y)
    assert np.abs(program.hessian(x, 0.7, y) - slopes).max() < 1e-4


@pytest.mark.parametrize("size", [(2, 1), (2, 1, 1)])
@pytest.mark.parametrize("model", [STRESS, COMPLIANCE], ids=lambda model: model.name)
def test_the_program_in_volumes_and_displacements(size, model):
    g = ground(size)
    program = VolumesAndDisplacements(Operators(g, g.candidates.all()), model).program
    assert_exact(program, np.random.default_rng(1).uniform(0.5, 1, program.size))


@pytest.mark.parametrize("size", [(2, 1), (2, 1, 1)])
def test_the_program_with_moving_joints(size):
    g, rng = ground(size), np.random.default_rng(2)
    ids, room = g.candidates.all(), np.full(g.nodes.shape, 0.2)
    truss = Truss(g, ids, np.ones(len(ids)), rng.normal(size=(2, len(ids))))
    geometry = JointsAndForces(
        truss, MoveLimits(-room, room, (np.array([4]), np.eye(len(size))[:1], np.ones(1)), 2.0)
    )
    assert_exact(geometry.program, geometry.start + rng.uniform(-0.05, 0.05, len(geometry.start)))


def test_the_membrane():
    membrane = Membrane(7)
    x = membrane.problem()["x0"]
    assert membrane.gradient(x) == pytest.approx(differences(x, membrane.area), abs=1e-6)
    assert np.abs(membrane.hessian(x) - differences(x, membrane.gradient)).max() < 1e-6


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
    brief = Brief(trusstopo.Problem(**tables)._ground)
    rng = np.random.default_rng(3)
    layout = Starter(brief, rng, None).start(kinds_for(brief, None)[0], (), 15)
    layout = replace(layout, areas=rng.uniform(1, 2, len(layout.bars)) * 1e-3)
    program = unknowns_of(brief, layout, 0.5, (0,), sizing).program
    assert_exact(program, rng.uniform(-0.02, 0.02, program.size))
