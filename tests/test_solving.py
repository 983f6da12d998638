"""Cases small enough to work out on paper, and known optima."""

import numpy as np
import pytest
from helpers import REFERENCES, long_where, solve, solved
from shared.rod import rod
from verification import oracles

import trusstopo

MILLIONS = ("cantilever-200x100", "corner-load-80x40", "bracket-3d-large")  # left to the benchmark


@pytest.mark.parametrize("model", ["plastic", "stress"])
@pytest.mark.parametrize(("force", "area"), [(-20, 2), (20, 10)])
def test_a_tie_and_a_strut(model, force, area):
    result = solve(rod(force), model)
    assert (result.areas[0], result.forces[0, 0], result.mass) == pytest.approx(
        (area, -force, 0.2 * area)
    )
    assert result.reactions[0] == pytest.approx(np.array([[0, -force], [0, 0]]))
    assert result.displacements[0, 1, 1] == pytest.approx(force * 4 / (1e3 * area))
    assert result.utilisation == pytest.approx(1)


@pytest.mark.parametrize("model", ["plastic", "stress"])
@pytest.mark.parametrize(("force", "area"), [(-20, 20 / (10 - 1)), (20, 20 / (2 + 1))])
def test_self_weight_loads_a_tie_and_relieves_a_strut(model, force, area):
    result = solve(rod(force, design={"gravity": [0, -10]}), model)  # the foot gets 1 per unit area
    assert result.areas == pytest.approx([area])
    assert result.reactions[0, 0, 1] == pytest.approx(2 * area - force)


def test_a_displacement_limit_and_a_joint_cost():
    tables = rod(
        -20,
        displacement_limits=[{"nodes": [2], "directions": "y", "limit": 0.01}],
        design={"joint_cost": 1},
    )
    result = solve(tables, "stress")
    assert (result.areas[0], result.volume, result.objective, result.lower_bound) == pytest.approx(
        (8, 32, 40, 32)
    )


@pytest.mark.parametrize(
    ("name", "model"),
    long_where(
        [key for key in REFERENCES if key[0] not in MILLIONS],
        "B-21x9",
        "cantilever-80x40",
        "two-loads-40x20",
    ),
)
def test_reference(name, model):
    result = solved(name, model)
    assert result.objective == pytest.approx(REFERENCES[name, model], rel=1e-6)
    assert result.gap <= 1e-8 if model != "stress" else result.status != "stopped"


def test_the_classic_weights():
    assert solved("ten-bar", "stress").mass == pytest.approx(5060.85, abs=0.005)
    assert solved("tower-25", "stress").mass == pytest.approx(545.16, abs=0.005)


def test_the_mesh_example():
    problem, result = trusstopo.load("davit"), solved("davit")
    best = oracles.plastic(
        oracles.Instance(problem.nodes, problem.candidates(), problem.fixed, problem.loads)
    )[0]
    assert result.objective == pytest.approx(best, rel=1e-7)
    assert f"{best:.6f}" in result.description
