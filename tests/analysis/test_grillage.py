"""The grillage against closed forms, cubic elements and CalculiX."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from helpers import needs
from shared.sideways import AREA, BENDING, YOUNG, analysed, column, cubic_factor, warren

import trusstopo
from trusstopo.analysis import grillage_holds
from trusstopo.analysis.grillage import Grillage
from trusstopo.analysis.grillage_beams import SLIGHT, Beams, stability_functions
from trusstopo.problem import ground_of
from trusstopo.structure.truss import Truss

TORSION = 2 * BENDING / 2.6
EULER = np.pi**2 * BENDING / 4**2
DECK = {"where": {"y": 0}}


def strut(springs):
    """A strut of 4 m on rigid ends, with these springs at even distances between them."""
    bays = len(springs) + 1
    ground = ground_of(trusstopo.Problem(**column([{}], bays)))
    truss = Truss.of_candidates(ground, np.arange(bays), np.full(bays, AREA))
    beams = Beams(truss.lengths, truss.directions, np.full(bays, BENDING), np.full(bays, TORSION))
    return Grillage(truss, beams, np.r_[np.inf, springs, np.inf], np.zeros(bays + 1))


def critical(springs):
    return strut(springs).buckling(-np.ones(len(springs) + 1)).factor


def test_the_stability_functions_have_their_tabulated_values_and_no_jump():
    single, double = stability_functions(np.pi**2 / 4 * np.array([0, 1, -1]))
    assert single + double == pytest.approx([4, 2.4674, 5.1748], 1e-4)  # s
    assert double - single == pytest.approx([2, 2.4674, 1.7494], 1e-4)  # s c
    for edge in (SLIGHT, -SLIGHT):
        below, above = np.transpose(stability_functions(edge * np.array([1 - 1e-12, 1 + 1e-12])))
        assert below == pytest.approx(above, 1e-11)


@pytest.mark.parametrize("joints", [0, 1, 6, 150])
def test_a_strut_buckles_at_eulers_load_however_it_is_divided(joints):
    assert critical(np.zeros(joints)) == pytest.approx(EULER, 1e-6)


def test_a_spring_at_midspan_braces_fully_from_16_euler_loads_over_the_length():
    assert critical([1.001 * 16 * EULER / 4]) == pytest.approx(4 * EULER, 1e-8)
    u = 2.5  # half the length times √(P / E I), in Timoshenko's equation for a softer spring
    load = BENDING * u**2 / 4
    assert critical([4 * load / 4 / (1 - np.tan(u) / u)]) == pytest.approx(load, 1e-8)


def test_many_springs_act_as_an_elastic_foundation():
    modulus = 3**4 * np.pi**4 * BENDING / 4**4  # for three half waves
    assert critical(np.full(59, modulus * 4 / 60)) == pytest.approx(
        2 * (modulus * BENDING) ** 0.5, 1e-4
    )


def test_ties_never_buckle():
    assert strut([0.0]).buckling(np.ones(2)).factor == np.inf


def test_the_force_on_a_spring_is_that_of_the_amplified_bow():
    """A soft spring leaves a half sine, whose height of L / 500 grows by 1 / (α - 1)."""
    spring = 1e-4 * EULER
    grillage, forces = strut([spring]), np.full(2, -EULER / 3)
    found = grillage_holds.bowed(grillage, forces, grillage.buckling(forces), 1 / 500)
    assert found[::3] == pytest.approx(spring * 4 / 500 / 2 * np.array([0.5, 1, 0.5]), 1e-3)


def test_struts_that_lean_by_1_in_200_put_1_percent_on_the_hold_between_them():
    found = grillage_holds.leaning(strut([np.inf]), np.full(2, -1e3), 100.0, 1 / 200)
    assert found[::3] == pytest.approx([5, 10, 5])


def test_a_stiff_truss_tips_when_its_load_overcomes_the_twists_of_its_supports():
    """It turns as a rigid body about its bottom chord: α P h = 2 k."""
    tables = warren([{"nodes": [1, 2], "twist": 5.0}], panels=1, depth=1.5)
    tables["loads"] = [{"nodes": [3], "force": [0, -2.0]}]
    assert analysed(tables).lateral_stability == pytest.approx([2 * 5 / (2 * 1.5)], 1e-4)


@pytest.mark.parametrize(
    ("holds", "depth"),
    [
        ([DECK | {"twist": 5e4}], 1),
        ([DECK | {"twist": 1e3, "stiffness": 2e4}], 1.5),
        ([DECK, {"nodes": [7]}], -1),
        ([{"nodes": [6, 9], "stiffness": 1e5}], 0.7),
    ],
)
def test_cubic_elements_give_the_same_factor(holds, depth):
    result = analysed(warren(holds, depth=depth))
    assert result.lateral_stability[0] == pytest.approx(
        cubic_factor(result, BENDING, TORSION), 3e-4
    )


def calculix_factor(result, parts=6):
    """Return the least factor of a frame of pipes, whose loads are scaled down for the solver."""
    needs(shutil.which("ccx"), "CalculiX")
    points, elements = list(result.nodes), []
    for first, last in result.bars:
        chain = [first, *range(len(points), len(points) + 2 * parts - 1), last]
        points += list(np.linspace(points[first], points[last], 2 * parts + 1)[1:-1])
        elements += [np.add(chain[k : k + 3], 1) for k in range(0, 2 * parts, 2)]
    lines = ["*NODE", *(f"{k},{x:.9f},{y:.9f},0" for k, (x, y) in enumerate(points, 1))]
    lines += ["*ELEMENT,TYPE=B32R,ELSET=E"]
    lines += [f"{k},{a},{b},{c}" for k, (a, b, c) in enumerate(elements, 1)]
    lines += ["*MATERIAL,NAME=S", "*ELASTIC", f"{YOUNG:.6e},0.3"]
    lines += ["*BEAM SECTION,ELSET=E,MATERIAL=S,SECTION=PIPE"]
    lines += [f"{result.widths[0] / 2:.9f},{result.walls[0]:.9f}", "0,0,1", "*BOUNDARY"]
    lines += [f"{node + 1},{axis + 1}" for node, axis in np.argwhere(result.fixed)]
    lines += [f"{hold.node + 1},3" for hold in result.lateral_supports]
    lines += ["*STEP", "*BUCKLE", "4,1e-6", "*CLOAD"]
    lines += [f"{k},2,{load / 10}" for k, load in enumerate(result.loads[0, :, 1], 1) if load]
    Path("frame.inp").write_text("\n".join([*lines, "*END STEP\n"]))
    subprocess.run(["ccx", "frame"], check=True, capture_output=True)
    factors = re.findall(r"^ +\d+ +(\S+)$", Path("frame.dat").read_text(), re.MULTILINE)
    return min(float(factor) for factor in factors if float(factor) > 0) / 10


@pytest.mark.parametrize(("nodes", "depth"), [([2, 3, 4, 6, 9], 1), ([7], 1.5), ([6, 9], -1)])
def test_calculix_beams_give_the_same_factor(nodes, depth):
    result = analysed(warren([{"nodes": nodes}], depth=depth, load=2e3), AREA / 4)
    assert result.lateral_stability[0] == pytest.approx(calculix_factor(result), 0.02)


def test_a_long_truss_has_the_factor_and_forces_of_a_shorter_one_like_it():
    """Pushed from its end, its chord buckles between frames. The longer takes the sparse factor."""

    def middle(panels):
        loads = [{"nodes": [panels + 1], "force": [-1e4, 0]}]
        result = analysed(warren([DECK | {"twist": 1e5}], panels, loads=loads))
        return result.lateral_supports[panels // 2].force

    assert middle(80) == pytest.approx(middle(20), 0.01)
