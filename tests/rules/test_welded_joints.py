from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from helpers import DATA, ROOT
from shared import sideways
from verification.welded_designs import welded_design

import trusstopo
from trusstopo.analysis.patterns import every_pattern, switched_cases
from trusstopo.models import sizing
from trusstopo.problem import ground_of
from trusstopo.rules.batch import Batch
from trusstopo.rules.joints.evaluation import MOST, Evaluation, Kind
from trusstopo.rules.joints.report import RULES
from trusstopo.rules.welded_joints import WeldedJoints
from trusstopo.structure.truss import Truss

RULE = WeldedJoints()
MIXED = ["SHS", "CHS", "RHS", "L"]


@cache
def reference(name):
    path = ROOT / "scripts" / "benchmarks" / "welded" / name / "bars.csv"
    return trusstopo.analyse(trusstopo.load(name), path).result


def warren(panels=3, rule="en1993", sections=("SHS 100x100x5", "SHS 60x60x4"), **tables):
    lower = [[3.0 * k, 0] for k in range(panels + 1)]
    upper = [[3.0 * k + 1.5, 1.3] for k in range(panels)]
    first = panels + 2
    chords = [[k + 1, k + 2] for k in range(panels)]
    chords += [[first + k, first + k + 1] for k in range(panels - 1)]
    braces = [[k + side, first + k] for k in range(panels) for side in (1, 2)]
    numbers = np.split(np.arange(1, len(chords + braces) + 1), [len(chords)])
    loads = [
        {"case": "down", "nodes": list(range(2, panels + 1)), "force": [0, -4e4]},
        {"case": "up", "nodes": [first], "force": [1e4, 3e4]},
    ]
    return {
        "units": {"length": "m", "force": "N"},
        "nodes": {"points": lower + upper},
        "bars": {"pairs": chords + braces},
        "material": {"grade": "S355"},
        "buckling": {"rule": rule},
        "joints": {"rule": rule},
        "supports": [{"nodes": [1], "fix": "xy"}, {"nodes": [panels + 1], "fix": "y"}],
        "loads": loads,
        "groups": [{"bars": b.tolist(), "section": s} for b, s in zip(numbers, sections)],
    } | tables


def analysed(tables, areas=None):
    return trusstopo.analyse(trusstopo.Problem(**tables), areas).result


def truss_of(tables):
    ground = ground_of(trusstopo.Problem(**tables))
    groups, ids = ground.properties.groups, ground.candidates.all()
    areas = np.ones(len(ids)) if groups is None else groups.area
    return sizing.elastic(Truss.of_candidates(ground, ids, areas))


@pytest.mark.parametrize("name", ["girder-36", "pony-bridge-24", "warehouse-30"])
def test_a_reference_truss_passes(name):
    result = reference(name)
    assert result.status == "passes"
    assert [joint.type for joint in result.joints].count("support") == 2
    assert 0.8 < max(joint.utilisation or 0 for joint in result.joints) <= 1
    assert "the joints at supports" in result.not_covered
    assert not {"connections", "bending"} & set(result.not_covered)
    assert not any("deformed" in text for text in result.not_covered)
    assert any("must run on" in note for note in result.notes)
    assert any("kinks" in note for note in result.notes) == (name == "warehouse-30")


def test_the_reference_canopy_has_no_room_for_its_gaps():
    """At node 4, braces of 60.3 at 81.0° and 101.6 at 44.2° need e = 0.42 d on a chord of 101.6."""
    result = reference("welded-canopy-12")
    room = next(check for check in result.checks if check.rule.startswith(RULES[Kind.ROOM]))
    assert (result.status, room.place) == ("fails", "node 4")
    assert room.utilisation == pytest.approx((0.5 + 0.42) / (0.5 + 0.25), rel=1e-3)
    assert "e of 42." in room.rule and room.rule.endswith(" mm against 25.4 mm allowed")


def test_without_the_key_nothing_is_checked():
    tables = warren()
    del tables["joints"]
    result = analysed(tables)
    assert result.joints is None and {"connections", "bending"} <= set(result.not_covered)


def test_what_cannot_be_checked_is_refused():
    tables = warren(material={"young": 210e9, "tension": 355e6}, groups=[])
    del tables["units"]
    with pytest.raises(trusstopo.InputError, match=r"joints.rule: .* \[units\]"):
        analysed(tables, 1e-3)
    in_space = replace(truss_of(warren()).ground, nodes=np.zeros((7, 3)))
    with pytest.raises(trusstopo.InputError, match="joints.rule: .* plane truss"):
        RULE.require(in_space)


def test_the_tubes_of_a_family_are_checked():
    section = {"shape": "tube", "diameter_to_thickness": 20}
    areas = np.pi * 19 * np.repeat([0.006, 0.003], [5, 6]) ** 2
    joint = analysed(warren(groups=[], section=section), areas).joints[1]
    assert joint.gap == pytest.approx(0.12 * 1.5 / 1.3 - 0.06 * np.hypot(1.5, 1.3) / 1.3)
    assert analysed(warren(groups=[]), areas).joints[1].type == "not covered"


def test_american_tubes_have_their_design_walls():
    sections = ("HSS4X4X1/4", "HSS2-1/2X2-1/2X3/16")
    truss = truss_of(warren(rule="aisc360", sections=sections, material={"grade": "A500 C"}))
    assert Evaluation(Batch.of(truss)).faces.meeting.chord.t == pytest.approx(0.93 * 0.0254 / 4)
    assert not list(RULE.faults(truss))


def test_a_truss_with_no_braces_or_no_joints_to_check():
    tie = {"nodes": {"points": [[0, 0], [0, -2], [0, -4]]}, "bars": {"pairs": [[1, 2], [2, 3]]}}
    tie["groups"] = [{"bars": [1, 2], "section": "SHS 60x60x4"}]
    tie["loads"] = [{"nodes": [3], "force": [0, -1e4]}]
    for held, types in (([3], ["support", "splice", "support"]), ([2, 3], ["support"] * 3)):
        supports = [{"nodes": [1], "fix": "xy"}, {"nodes": held, "fix": "x"}]
        assert [joint.type for joint in analysed(warren(**tie, supports=supports)).joints] == types


def variants(rule, catalogue, count, seed):
    rng = np.random.default_rng(seed)
    tables = warren(rule=rule, groups=[], section={"catalogue": catalogue})
    tables["bars"]["pairs"] += [[1, 6], [3, 5]] * (seed % 2)
    layout = truss_of(tables)
    sections = layout.ground.sections.combined
    names = (
        ["SHS 100x100x5", "SHS 60x60x4"] if "SHS" in catalogue else ["CHS 114.3x5", "CHS 60.3x4"]
    )
    usual = np.where(np.arange(len(layout.bars)) < 5, *map(sections.row, names))
    others = rng.integers(len(sections.areas) // 3, size=(count, len(usual)))
    picks = np.where(rng.random(others.shape) < 0.1, others, usual)
    nodes = layout.nodes + rng.normal(0, 0.1, (count, *layout.nodes.shape))
    return Batch(layout, sections, nodes, picks, np.zeros(nodes.shape[:2], bool))


@pytest.mark.parametrize("rule", ["en1993", "aisc360"])
@pytest.mark.parametrize("catalogue, seed", [(["SHS"], 0), (["CHS"], 2), (MIXED, 4), (MIXED, 1)])
def test_the_screen_is_the_check(rule, catalogue, seed):
    batch = variants(rule, catalogue, 25, seed)
    with np.errstate(all="raise", under="ignore"):
        rows = RULE.bar_screen(batch)
    assert rows.shape == (25, len(Kind), len(batch.layout.bars))
    for k, (nodes, picks) in enumerate(zip(batch.nodes, batch.picks)):
        truss = replace(batch.layout, nodes=nodes, picks=picks, areas=batch.areas[k])
        truss = sizing.elastic(replace(truss, displacements=None))
        checked = {
            check.rule.partition(":")[0]: min(check.utilisation, MOST)
            for check in RULE.checks(truss)
        }
        expected = [checked.get(RULES[kind], 0.0) for kind in Kind]
        assert rows[k].max(axis=1) == pytest.approx(expected, rel=1e-6)
        assert (rows[k].max() > 1) == any(RULE.faults(truss))
        own = RULE.section_screen(batch.part([k]))[np.arange(len(picks)), picks]
        assert (own <= rows[k].max(axis=0) + 1e-12).all()
    assert seed % 2 or 0 < (rows.max(axis=(1, 2)) <= 1).sum() < 25


def test_finite_differences_see_the_same_rows():
    first = variants("en1993", MIXED, 1, 4).part(np.zeros(15, int))
    batch = replace(first, nodes=first.nodes + 1e-6 * np.eye(15, 14, -1).reshape(15, 7, 2))
    rows = RULE.bar_screen(replace(batch, is_local=True))
    assert rows == pytest.approx(RULE.bar_screen(batch), abs=1e-12)
    assert 1e-7 < np.abs(rows - rows[0]).max() < 1e-5
    others = variants("en1993", MIXED, 15, 4)
    assert np.array_equal(RULE.bar_screen(replace(others, is_local=True)), RULE.bar_screen(others))


@pytest.mark.parametrize("at_once", [1 << 16, 100])
def test_every_pattern_of_the_loads_is_checked(at_once, monkeypatch):
    monkeypatch.setattr("trusstopo.rules.joints.patterns.AT_ONCE", at_once)
    loads = [{"nodes": [2, 3, 4, 5, 6], "force": [0, -3e4], "placement": "any"}]
    loads += [{"nodes": [10], "force": [0, 5e4]}]
    tables = warren(6, sections=("SHS 120x120x5", "SHS 50x50x4"), loads=loads)
    truss = truss_of(tables)
    case = switched_cases(truss)[0]
    whole = Evaluation(Batch.of(case.with_patterns(every_pattern(5)))).screen()
    assert (
        whole[0, Kind.RESISTANCE].max() > RULE.bar_screen(Batch.of(truss))[0, Kind.RESISTANCE].max()
    )
    result = analysed(tables)
    for checks in (RULE.checks(truss), result.checks):
        found = {check.rule.partition(":")[0]: check.utilisation for check in checks}
        assert [found[RULES[kind]] for kind in Kind] == pytest.approx(whole.max(axis=(0, 2)))
    assert {joint.case for joint in result.joints} - {""} <= set(result.cases)


def test_a_sensitive_truss_says_that_its_joints_have_the_linear_forces():
    supports = [{"nodes": [1], "fix": "xy"}, {"nodes": [4], "stiffness": [0, 2e4]}]
    result = analysed(warren(supports=supports, loads=[{"nodes": [4], "force": [-5e4, 0]}]))
    assert "the joints under the forces of the deformed truss" in result.not_covered


@pytest.mark.parametrize(("degrees", "is_named"), [(20, True), (29.99, True), (30, False)])
def test_a_sharp_heel_at_a_support_is_named(degrees, is_named):
    tables = sideways.warren(None, 2, np.tan(np.radians(degrees)), joints={"rule": "en1993"})
    notes = [note for note in sideways.analysed(tables).notes if "plated detail" in note]
    words = f"supports at nodes 1, 3 two bars meet at only {int(10 * degrees) / 10:g}°, which"
    assert [words in note and "design.min_angle" in note for note in notes] == [True] * is_named


@pytest.mark.parametrize(("rule", "borrowed"), [("en1993", "AISC 360"), ("aisc360", "EN 1993-1-8")])
def test_the_notes_say_what_is_borrowed_and_when_codes_are_mixed(rule, borrowed):
    text = " ".join(analysed(warren(joints={"rule": rule})).notes)
    assert text.count("borrowed from") == text.count(borrowed) > 0
    assert ("are different codes" in text) == (rule == "aisc360")


def test_the_range_of_validity_names_its_limit():
    rules = [check.rule for check in analysed(warren()).checks]
    assert "joint's range of validity: yield stress" in rules


def test_two_braces_of_one_sign_that_face_a_third_load_a_box_as_one_brace_would():
    """At this portal's knees the independent judge finds 1.14, by EN 1993-1-8, table 7.15."""
    problem = trusstopo.Problem(**welded_design(6))
    result = trusstopo.analyse(problem, DATA / "portal_knee" / "bars.csv").result
    knee = result.joints[2]
    assert result.status == "fails" and knee.mode == "chord face under both braces"
    assert knee.utilisation >= 1.1399
