"""Sideways buckling in `analyse`: its verdicts, its findings, and loads that are on or off."""

import numpy as np
import pytest
from helpers import assert_utilisation, check, faults
from shared.sideways import (
    AREA,
    BENDING,
    STEEL,
    WELDED,
    YOUNG,
    analysed,
    column,
    cubic_factor,
    reference_file,
    warren,
)

import trusstopo
from trusstopo.analysis.patterns import every_pattern

NAME = "sideways buckling"
EULER = np.pi**2 * BENDING / 4**2
SQUASH = 355e6 * AREA
DECK = {"where": {"y": 0}}
FRAMES = [DECK | {"twist": 2e4}]


def en1993(imperfection):
    slenderness = np.sqrt(SQUASH / EULER)
    phi = (1 + imperfection * (slenderness - 0.2) + slenderness**2) / 2
    return SQUASH / (phi + np.sqrt(phi**2 - slenderness**2))


@pytest.mark.parametrize("times", [0.999, 1.001])
@pytest.mark.parametrize(
    ("buckling", "resistance"),
    [
        ({"rule": "euler", "safety_factor": 2}, EULER / 2),
        ({"rule": "none"}, EULER),
        ({"rule": "en1993"}, en1993(0.21)),
        ({"rule": "en1993", "curve": "c", "safety_factor": 1.1}, en1993(0.49) / 1.1),
        ({"rule": "aisc360", "resistance_factor": 0.9}, 0.9 * 0.877 * EULER),
    ],
)
def test_a_pinned_column_has_its_rules_resistance_whatever_its_length_factor(
    buckling, resistance, times
):
    shortened = {} if buckling["rule"] == "none" else {"length_factor": 0.5}
    result = analysed(column([{}], push=times * resistance, buckling=buckling | shortened))
    assert result.lateral_stability == pytest.approx([EULER / times / resistance])
    assert_utilisation(result, NAME, times, 1e-6)


@pytest.mark.parametrize("name", WELDED)
def test_the_yardsticks_pass_and_are_near_their_limit(name):
    result = trusstopo.analyse(trusstopo.load(name), reference_file(name)).result
    assert 0.97 < check(result, NAME).utilisation <= 1
    assert not [text for text in result.warnings if "sideways" in text]


@pytest.mark.parametrize("depth", [1, -1])
def test_a_truss_that_can_turn_about_its_holds_fails_even_if_it_hangs_from_them(depth):
    result = analysed(warren([DECK], depth=depth, load=1.0))
    (fault,) = faults(result)
    assert "can turn about the line of its holds" in fault
    assert result.lateral_stability.tolist() == [0]


@pytest.mark.parametrize(("sag", "is_mechanism"), [(1e-3, True), (0.1, False)])
def test_a_hold_next_to_the_line_of_the_others_is_on_it(sag, is_mechanism):
    tables = warren([{"nodes": [3]}], load=1.0)
    tables["nodes"]["points"][2][1] = -sag
    assert len(faults(analysed(tables))) == is_mechanism


@pytest.mark.parametrize("holds", [[{"nodes": [1], "twist": 1e6}], [{"nodes": [2], "twist": 1e6}]])
def test_a_twist_about_x_does_not_stop_a_bracket_swinging_about_y(holds):
    tables = STEEL | {
        "nodes": {"points": [[0, 0], [0, 1], [2, 0]]},
        "bars": {"pairs": [[1, 3], [2, 3]]},
        "supports": [{"where": {"x": 0}, "fix": "xy"}],
        "loads": [{"nodes": [3], "force": [1e3, 0]}],
    }
    assert "mechanism" in faults(analysed(tables | {"lateral_supports": holds}))[0]
    assert not faults(analysed(tables | {"lateral_supports": [{"nodes": [3]}]}))


def test_each_separate_part_needs_its_own_holds():
    tables = STEEL | {
        "nodes": {"points": [[0, 0], [2, 0], [1, 1], [0, 3], [2, 3], [1, 4]]},
        "bars": {"pairs": [[1, 3], [2, 3], [4, 6], [5, 6]]},
        "supports": [{"nodes": [1, 2, 4, 5], "fix": "xy"}],
        "loads": [{"nodes": [3, 6], "force": [0, 1e3]}],
    }
    assert "mechanism" in faults(analysed(tables | {"lateral_supports": [{"nodes": [3]}]}))[0]
    assert not faults(analysed(tables | {"lateral_supports": [{"nodes": [3, 6]}]}))


def existing(holds, **group):
    """A Warren truss whose bars exist already."""
    return analysed(warren(holds, groups=[{"bars": list(range(1, 16)), **group}]), None)


@pytest.mark.parametrize("section", ["RHS 100x50x4", "IPE 100"])
def test_a_section_bends_as_it_stands_and_the_worse_way_if_that_is_not_known(section):
    upright, turned, unknown = (
        existing([{}], section=section, **stance)
        for stance in ({"turned": False}, {"turned": True}, {})
    )
    assert unknown.lateral_stability == pytest.approx(upright.lateral_stability)
    assert turned.lateral_stability > 2.5 * upright.lateral_stability
    assert any("warping" in note for note in upright.notes) == (section == "IPE 100")


def test_an_unknown_torsion_constant_is_none():
    result = existing(FRAMES, area=AREA, inertia=BENDING / YOUNG)
    expected = cubic_factor(result, BENDING, 1e-8 * BENDING)
    assert result.lateral_stability == pytest.approx([expected], 3e-4)
    assert expected < analysed(warren(FRAMES)).lateral_stability[0]
    assert any("unknown torsion constant" in note for note in result.notes)


def test_a_strut_known_only_by_its_area_cannot_be_checked():
    tables = column([{}], buckling={"rule": "none"}, section={"catalogue": "SHS"})
    found = faults(analysed(tables, 0.0123456))
    assert any(fault.startswith(f"{NAME} cannot be checked") for fault in found)


def test_each_bar_has_the_modulus_of_its_own_material():
    soft = {"materials": {"soft": {"young": YOUNG / 3, "tension": 2e8, "density": 2700}}}
    groups = [{"bars": [5, 6, 7], "material": "soft", "linked": False}]
    result = analysed(warren(FRAMES, groups=groups, **soft))
    bending = BENDING * result.moduli / YOUNG
    expected = cubic_factor(result, bending, 2 * bending / 2.6)
    assert result.lateral_stability == pytest.approx([expected], 3e-4)


def test_heat_buckles_a_strut_between_fixed_supports():
    tables = column([{}], supports=[{"nodes": [1, 2], "fix": "xy"}], loads=[{"temperature": 10}])
    tables["material"] = tables["material"] | {"expansion": 1e-5}
    assert analysed(tables).lateral_stability == pytest.approx([EULER / (YOUNG * AREA * 1e-4)])


def test_a_bar_must_still_pass_with_its_own_lateral_length_factor():
    result = analysed(column([{}], push=EULER / 2, buckling={"lateral_length_factor": 2}))
    assert_utilisation(result, "strut buckling", 2)


def test_a_hold_takes_1_percent_of_its_chord_and_a_cross_beam_that_of_the_other():
    held = analysed(warren([{}]))
    for hold in held.lateral_supports:
        forces = held.forces[(held.bars == hold.node).any(axis=1)]
        assert hold.force >= (1 - 1e-12) * max(-forces.min() / 100, forces.max() / 200) > 0
        assert hold.moment == 0
    framed = analysed(warren(FRAMES, depth=1.5))
    first, _, middle, *_ = framed.lateral_supports
    assert (first.kind, middle.kind, middle.twist) == ("support", "given", 2e4)
    assert middle.moment >= (1 - 1e-12) * 1.5 * -framed.forces.min() / 100


def test_a_stay_against_tipping_takes_more_the_shorter_its_lever():
    def force(sag):
        tables = warren([{"nodes": [3]}], load=100.0)
        tables["nodes"]["points"][2][1] = -sag
        return analysed(tables).lateral_supports[1].force

    assert force(0.05) > 3 * force(0.5) > 0


def test_a_table_that_holds_no_joint_is_named():
    result = analysed(warren([{}, {"at": [1, 0.5]}]))
    assert "No joint of this truss lies at lateral_supports[2]." in result.notes


@pytest.mark.parametrize("section", [STEEL["section"], {"inertia_factor": 0.5}])
def test_without_lateral_supports_every_joint_is_named_and_nothing_is_warned_of(section):
    result = analysed(warren(None, section=section))
    assert (result.status, result.warnings) == ("passes", ())
    kinds = [hold.kind for hold in result.lateral_supports]
    assert kinds == ["support", *["assumed"] * 3, "support", *["assumed"] * 4]
    assert result.lateral_supports[6].force >= -result.forces.min() / 100
    assert result.lateral_stability.tolist() == [0]
    assert "it is a mechanism sideways" in " ".join(str(result).split())


def test_without_lateral_supports_the_factor_is_that_with_the_loaded_joints_held():
    loads = [{"nodes": [6, 9], "force": [0, -1e4]}]
    result = analysed(warren(None, loads=loads))
    (factor,) = analysed(warren([{"nodes": [6, 9]}], loads=loads)).lateral_stability
    assert result.lateral_stability == pytest.approx([factor])
    assert " ".join(str(result).split()).count("buckles sideways at") == 1


@pytest.mark.parametrize("seed", range(3))
def test_every_pattern_of_the_loads_is_honoured(seed):
    sizes = np.random.default_rng(seed).uniform(0.5, 1, 4) * [-1, 1, -1, 1]
    holds = [{"nodes": [2, 3, 4, 5], "twist": 3e3}]

    def result(times, on, **placement):
        loads = [
            {"nodes": [node], "force": [0, times * size], **placement}
            for node, size in zip(np.arange(2, 6)[on].tolist(), sizes[on])
        ]
        return analysed(warren(holds, panels=5, loads=loads))

    worst = max(check(result(1e4, on), NAME).utilisation for on in every_pattern(4)[1:])
    all_on = np.ones(4, bool)
    assert check(result(1e4, all_on), NAME).utilisation < 0.9 * worst
    for times in (0.9999, 1.0001):
        found = result(1e4 * times / worst, all_on, placement="any")
        assert any(fault.startswith(NAME) for fault in faults(found)) == (times > 1)


def test_a_table_that_meets_only_supports_is_named_in_the_notes_and_the_fault():
    result = analysed(warren([{"line": [[0, 0], [4, 0.9], [8, 0]]}]))
    words = "No joint of this truss but its supports lies at lateral_supports[1]"
    assert f"{words}." in result.notes
    assert any("mechanism" in fault and words in fault for fault in faults(result))


@pytest.mark.parametrize(("table", "is_named"), [({}, True), (FRAMES[0], False)])
def test_a_table_that_holds_every_joint_for_nothing_is_named(table, is_named):
    result = analysed(warren([table]))
    assert any("holds every joint at no cost" in note for note in result.notes) == is_named
    assert not any("lateral_supports" in warning for warning in result.warnings)
