"""The judge of welded designs against worked values and closed forms, and `analyse` against it."""

import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT, long
from shared.variants import star
from verification import shapes
from verification.american_joints import American
from verification.design_judge import design_faults, read_tables, utilisations
from verification.disturbed_welds import FAULTS, analysed, disturbed, verdict_on
from verification.european_joints import European
from verification.given_truss import GivenTruss, read_rows, read_truss
from verification.lateral_judge import Grillage, Hold
from verification.stated_materials import Material
from verification.stated_tubes import Brace, Chord, tube_of
from verification.structure import Structure
from verification.textbook_search import textbook_girder
from verification.welded_designs import KINDS, welded_design
from verification.welded_judge import cost_of, members_of

import trusstopo

YARDSTICKS = ROOT / "scripts" / "benchmarks" / "welded"
PUBLISHED = {row["problem"]: row for row in read_rows(YARDSTICKS / "costs.csv")}
EXAMPLES = {int(row["id"]): row for row in read_rows(ROOT / "tests/data/joint_examples.csv")}
OVERLAPS = (4, 15)


def stored(name, kind="", **changes):
    tables = read_tables(ROOT / "ground_structures" / f"{name}.toml") | changes
    return read_truss(tables, YARDSTICKS / name / kind)


def cost(truss):
    return cost_of(Structure(truss.tables, truss), truss)


def test_the_judge_imports_nothing_from_the_package():
    code = "import sys, verification.textbook_search; sys.exit('trusstopo' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT / "scripts").returncode == 0


def tube(name, fy, young=210_000):
    """In N and mm, and cold-formed."""
    *outer, t = map(float, name.split()[1].split("x"))
    radii = (2, 1) if t <= 6 else (2.5, 1.5)
    section = shapes.box(*outer, t, radii, "c", t) if outer[1:] else shapes.tube(*outer, t, "c")
    return tube_of(section, Material(young, fy, fy, None, 0, 0, 1, 1, True), False)


def resistances(row):
    """Of each brace, in kN."""
    code = European() if row["code"].startswith("EN") else American()
    ratio = max(0, float(row["n"]))
    chord = Chord(tube(row["chord"], float(row["fy0_MPa"])), ratio, ratio)
    braces = [
        Brace(
            tube(row[f"brace{k}"], float(row["fyi_MPa"] or 355)),
            math.sin(math.radians(float(row[f"theta{k}_deg"]))),
            (-1) ** k,
        )
        for k in (1, 2)
        if row[f"brace{k}"]
    ]
    if row["gap_mm"]:
        found = [code.gapped(chord, *braces[::way], float(row["gap_mm"])) for way in (1, -1)]
    else:
        found = [code.single(chord, *braces, row["joint"] == "X")]
    return [{mode: own / 1e3 for mode, own in modes.items()} for modes in found]


@pytest.mark.parametrize("number", sorted(set(EXAMPLES) - set(OVERLAPS)))
def test_a_worked_joint(number):
    row = dict(EXAMPLES[number])
    if number == 12:  # it lists the two ends of the interpolation
        row |= {"chord_face_kN": "", "side_wall_kN": row["N1_Rd_kN"]}
    if number == 16:  # it takes equation K3-1 for Pn sin θ, where the standard has Pn
        row["punching_kN"] = float(row["punching_kN"]) * math.sin(math.pi / 4)
    found = resistances(row)
    for k, modes in enumerate(found, 1):
        assert min(modes.values()) == pytest.approx(float(row[f"N{k}_Rd_kN"]), rel=2e-4)
    for mode in ("chord face", "side wall", "chord shear", "brace failure", "punching"):
        if listed := row[f"{mode.replace(' ', '_')}_kN"]:
            assert found[0][mode] == pytest.approx(float(listed), rel=2e-4), mode


def test_a_tube_has_its_published_constants():
    """SHS 150x150x8 of EN 10210-2, in cm."""
    section = shapes.box(15, 15, 0.8, (1.5, 1), "a", 0.8)
    steel = Material(1, 1, 1, None, 0, 0, 1, 1, True)
    assert round(tube_of(section, steel, False).plastic_modulus) == 237
    assert round(shapes.torsion_constant(section), -1) == 2350
    assert round(section.perimeter, 1) == 57.9


@pytest.mark.parametrize("name", PUBLISHED)
def test_a_reference_has_its_published_cost(name):
    truss, row = stored(name), PUBLISHED[name]
    assert round(cost(truss)["total"], 1) == float(row["tuned cost"])
    assert len(members_of(Structure(truss.tables, truss), truss)) == int(row["tuned members"])


def test_each_part_of_the_cost():
    """The chords are 36 and 26.9 m long, and the twelve braces are six pairs of twins."""
    prices = {"steel": 2, "member": 1, "section": 10, "mark": 100, "stock_length": 12}
    parts = cost(stored("girder-36", cost=prices))
    assert parts["steel"] == pytest.approx(2 * 2453.0, abs=0.1)
    assert (parts["members"], parts["sections"], parts["marks"]) == (3 + 3 + 12, 40, 800)
    assert (parts["paint"], parts["lateral_supports"]) == (0, 120)


def test_the_grillage_of_a_strut_on_a_spring():
    """It tips at k L, or bends at Euler's load. A spring that resists turning holds it firmer."""
    tables = {
        "units": {"length": "m", "force": "N"},
        "nodes": {"points": [[0, 0], [3, 4]]},
        "material": {"grade": "S355"},
        "section": {"catalogue": "RHS"},
        "supports": [{"nodes": [1, 2], "fix": "xy"}],
    }
    strut = GivenTruss(tables, np.array([[0, 0], [3, 4.0]]), np.array([[0, 1]]), ("RHS 100x50x4",))
    s = Structure(tables, strut)
    euler = math.pi**2 * 210e9 * s.members[0].section.ix / 25

    def load(stiffness, twist=1e-3):
        holds = {0: Hold(math.inf, twist), 1: Hold(stiffness)}
        return Grillage(s).buckling_factor(holds, [-1.0])

    assert load(1e3) == pytest.approx(5e3, rel=1e-5)
    assert load(math.inf) == pytest.approx(euler, rel=6e-4)
    assert euler < load(math.inf, 1e9) < 2.05 * euler


def test_the_judge_finds_what_is_broken():
    def broken(truss):
        return " ".join(design_faults(truss.tables, truss))

    girder, bridge = stored("girder-36", "textbook"), stored("pony-bridge-24")
    assert broken(girder) == broken(bridge) == ""
    assert "sideways mechanism" in broken(replace(girder, held=frozenset()))
    deck = bridge.tables["lateral_supports"][0] | {"twist": 2e5}
    assert "sideways buckling" in broken(stored("pony-bridge-24", lateral_supports=[deck]))
    narrow = tuple(own.replace("70x70x3.2", "50x50x5") for own in bridge.sections)
    assert "joint 11 (" in broken(replace(bridge, sections=narrow))


def test_the_judge_finds_what_is_misreported():
    truss = stored("pony-bridge-24")
    result = analysed(truss).result
    assert design_faults(truss.tables, result) == []
    first, joint, *rest = result.joints
    changes = {
        "reported cost of paint": {"cost": result.cost | {"paint": 0}},
        "reported members": {"members": result.members[1:]},
        "reported holds": {"lateral_supports": result.lateral_supports[1:]},
        "reported sideways factor": {"lateral_stability": 1.01 * result.lateral_stability},
        "reported gap of joint 2": {"joints": (first, joint._replace(gap=0.02), *rest)},
        "reported use of joint 2": {"joints": (first, joint._replace(utilisation=0.5), *rest)},
    }
    for rule, change in changes.items():
        (fault,) = design_faults(truss.tables, replace(result, **change))
        assert fault.startswith(rule)


@pytest.mark.parametrize("is_priced", [True, False])
def test_the_judge_finds_a_member_that_passes_as_braces(is_priced):
    tables = star([0, 180, 60], **({"cost": {"member": 1}} if is_priced else {}))
    sections = ("SHS 60x60x4", "SHS 60x60x4", "SHS 80x80x4")
    nodes, bars = np.array(tables["nodes"]["points"]), np.array(tables["bars"]["pairs"]) - 1
    result = analysed(GivenTruss(tables, nodes, bars, sections)).result
    assert len(members_of(Structure(tables, result), result)) == len(result.members) == 3
    assert design_faults(tables, result) == []
    uncut = (result.members[0]._replace(bars=(0, 1)), result.members[2])
    faults = design_faults(tables, replace(result, members=uncut))
    assert any(fault.startswith("member through joint 1 as braces") for fault in faults)


def test_a_diagonal_is_not_the_chord_where_a_tube_as_wide_runs_through():
    """The tuned canopy needs that reading: on its real chords the braces overlap."""
    verdict, reason = verdict_on(stored("welded-canopy-12"))
    assert verdict == "fails rightly" and "joint 2 (gap out of range)" in reason


@pytest.mark.parametrize("name", ["girder-36", "pony-bridge-24", "warehouse-30"])
def test_a_tuned_yardstick_passes_both(name):
    assert verdict_on(stored(name)) == ("passes rightly", "")


@pytest.mark.parametrize("name", PUBLISHED)
def test_a_textbook_yardstick_passes_both(name):
    assert verdict_on(stored(name, "textbook")) == ("passes rightly", "")


@pytest.mark.parametrize("count", [2, long(25)])
@pytest.mark.parametrize("name", PUBLISHED)
def test_analyse_passes_no_disturbed_truss_that_the_judge_fails(name, count):
    for seed in range(count):
        truss, about = disturbed(stored(name, "textbook" * (seed % 2)), seed)
        verdict, reason = verdict_on(truss)
        assert verdict not in FAULTS, (seed, about, reason)


def test_the_campaign_can_find_a_false_pass(monkeypatch):
    monkeypatch.setattr("trusstopo.analysing.Analysis.passes", True)
    too_strong = {"young": 210e9, "tension": 500e6, "density": 7850}
    verdict, reason = verdict_on(stored("pony-bridge-24", material=too_strong))
    assert verdict == "FALSE PASS" and "out of range" in reason


def test_the_enumerator_finds_a_sound_girder():
    tables = stored("girder-36").tables
    found = textbook_girder(tables, depths=2, seconds=math.inf)
    assert max(utilisations(tables, found.truss).values()) <= 1
    assert found.cost == pytest.approx(cost(found.truss)["total"])
    assert found.cost < 1.05 * float(PUBLISHED["girder-36"]["textbook cost"])


def test_every_random_problem_is_read():
    for seed in range(2 * len(KINDS)):
        assert len(trusstopo.Problem(**welded_design(seed)).nodes) > 4
