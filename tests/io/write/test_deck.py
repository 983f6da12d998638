import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from helpers import given, needs
from shared.checked_trusses import plane, space
from shared.imposed_trusses import girder, table, warmed

import trusstopo
from trusstopo.structure.truss import resisted


def calculix(result):
    """Return its displacements, and the forces from the stresses that it prints."""
    needs(shutil.which("ccx"), "CalculiX")
    result.save(".", "inp")
    subprocess.run(["ccx", "truss"], check=True, capture_output=True)
    text = Path("truss.dat").read_text()

    def printed(title):
        blocks = re.findall(rf"{title} .*\n\n((?: +\d.*\n)+)", text)
        return np.array([np.loadtxt(block.splitlines()) for block in blocks])

    moves = printed("displacements")[..., 1 : 1 + result.nodes.shape[1]]
    points = printed("stresses")
    # A bar's stress is uniaxial, and so equals the trace.
    traces = points[..., 2:5].sum(axis=2)
    stresses = [traces[:, points[0, :, 0] == number].mean(axis=1) for number in result.numbers]
    return moves, np.array(stresses) * result.areas[:, None]


def deviation(theirs, ours):
    """Return the worst difference, as a share of the largest value in its case."""
    theirs, ours = (values.reshape(len(values), -1) for values in (theirs, ours))
    return (np.abs(theirs - ours).max(axis=1) / np.abs(ours).max(axis=1)).max()


def deck_loads(result):
    loads = np.zeros(result.loads.shape)
    for case, rows in enumerate(re.findall(r"CLOAD.*\n([^*]*)", Path("truss.inp").read_text())):
        for node, axis, force in (row.split(",") for row in rows.splitlines()):
            loads[case, int(node) - 1, int(axis) - 1] = float(force)
    return loads


@pytest.mark.parametrize("make", [plane, space, girder, table])
def test_calculix_gets_our_displacements_forces_and_reactions(make):
    result = make()
    moves, forces = calculix(result)
    reactions = resisted(result.nodes, result.bars, forces.T) - deck_loads(result)
    print(
        deviation(moves, result.displacements),
        deviation(forces.T, result.forces.T),
        deviation(reactions, result.reactions),
    )
    assert deviation(moves, result.displacements) < 1e-5
    assert deviation(forces.T, result.forces.T) < 1e-5
    assert deviation(reactions, result.reactions) < 1e-5


def test_the_self_weight_is_that_of_each_material():
    result = girder()
    result.save(".", "inp")
    densities = np.where(np.isin(result.numbers, [3, 4, 6, 14]), 2700, 7850)
    weights = (deck_loads(result) - result.loads).sum(axis=1)[:, 1]
    whole = -9.81 * densities @ result.volumes
    assert weights == pytest.approx(whole * np.array([1.35, 0, 0, 1, 1]), abs=1e-6)


def test_a_uniform_rise_needs_no_twins_and_gives_no_force():
    moves, forces = calculix(warmed())
    assert "TWINS" not in Path("truss.inp").read_text()
    assert moves[0] == pytest.approx(30 * 12e-6 * warmed().nodes, abs=1e-9)
    assert np.abs(forces).max() < 1e-6 * 210e9 * 1e-3 * 30 * 12e-6


def test_our_own_reader_finds_the_truss_in_the_deck():
    result = table()
    result.save(".", "inp")
    problem = trusstopo.Problem(
        nodes={"mesh": "truss.inp"},
        material={"young": 1, "tension": 1},
        supports=[{"nodes": [1, 2, 3, 4], "fix": "xyz"}],
        loads=[{"nodes": [5], "force": [0, 0, -1]}],
    )
    read = trusstopo.analyse(problem, 1.0).result
    assert np.array_equal(read.nodes, result.nodes)
    assert sorted(np.sort(read.bars).tolist()) == sorted(np.sort(result.bars).tolist())


def test_the_density_is_in_the_consistent_unit():
    given(
        [[0, 0], [1000, 0]],
        [[1, 2]],
        100,
        units={"length": "mm", "force": "N", "mass": "kg"},
        material={"grade": "S355"},
        supports=[{"nodes": [1], "fix": "xy"}, {"nodes": [2], "fix": "y"}],
        loads=[{"nodes": [2], "force": [1, 0]}],
    ).save(".", "json")
    trusstopo.load_result(".").save(".", "inp")
    assert "*DENSITY\n7.85e-09\n" in Path("truss.inp").read_text()
