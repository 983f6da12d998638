"""Known optima: published, from other solvers, and in closed form."""

import numpy as np
import pytest
from designs import half_wheel, obstacle, torsion_tube
from helpers import REFERENCES, solved
from verification import oracles

import trusstopo

MILLIONS = ("cantilever-200x100", "corner-load-80x40", "bracket-3d-large")  # left to the benchmark


@pytest.mark.parametrize(("name", "model"), [key for key in REFERENCES if key[0] not in MILLIONS])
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


@pytest.mark.parametrize(("script", "within"), [(half_wheel, 0.006), (torsion_tube, 0.009)])
def test_closed_forms_are_approached_from_above(script, within):
    excess = np.array(script.main()) / script.EXACT - 1
    assert (np.diff(excess) < 0).all() and 0 < excess[-1] < within


def test_the_obstacle_script(tmp_path):
    assert obstacle.main(22, tmp_path).fun == pytest.approx(2.429547, abs=1e-6)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["surface.png", "surface.vtu"]
