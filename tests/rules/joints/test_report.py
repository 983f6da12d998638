"""Each limit fails by itself, with its cause and its place."""

import pytest
from verification.joint_oracles import STEEL, star

from trusstopo.rules.batch import Batch
from trusstopo.rules.joints.records import joints_of
from trusstopo.rules.joints.report import Report
from trusstopo.rules.welded_joints import WeldedJoints
from trusstopo.structure import shapes

BOX, ROUND, PIPE, SMALL = (150, 150, 6), (200, 8), (100, 5), (90, 90, 4)


def on(chord, *braces, force=0):
    return [(0, chord, force), (180, chord, force), *braces]


def k_on(chord, one, other):
    return on(chord, (60, one, 1e3), (120, other, -1e3))


EN, AISC = {"rule": "en1993"}, {"rule": "aisc360"}
OUT_OF_RANGE = [
    (on(ROUND, (28, PIPE, 1)), EN, 30 / 28, "brace angle to the chord"),
    (on(ROUND, (30, (42, 3), 1), (55, (42, 3), 1)), EN, 30 / 25, "angle between braces"),
    (on(ROUND, (45, PIPE, 1), (90, PIPE, 1), (135, PIPE, 1)), EN, 2, "KT joint"),
    (on(ROUND, (90, PIPE, 1)), EN | {"length": 1100.0}, 12 / 11, "six widths"),
    ([(0, ROUND, 0), (170, PIPE, 0)], EN, 3, "brace angle to the chord"),
    (on(ROUND, (90, SMALL, 1)), EN, 2, "rectangular brace on a round chord"),
    (on(ROUND, (90, (60, 30), 1)), EN, 2, "no hollow section"),
    (on(BOX, (90, shapes.angle(80, 80, 8), 1)), EN, 2, "no hollow section"),
    (on(ROUND, (90, shapes.unknown("", 1500, 1.7e6), 1)), EN, 2, "no hollow section"),
    (on(shapes.i_section(200, 200, 9, 15), (90, PIPE, 1)), EN, 2, "no hollow section"),
    (on(ROUND, (90, (60, 2), 1)), EN, 1.25, "wall"),
    (on((300, 28), (90, PIPE, 1)), EN, 28 / 25, "chord wall"),
    (on((200, 22), (90, PIPE, 1)), EN, 1.1, "chord diameter over wall"),
    (on((220, 4), (90, PIPE, 1)), EN, 1.1, "width over wall"),
    (on((220, 5), (90, PIPE, 1)), EN | {"loaded": True}, 1.1, "width over wall"),
    (on((240, 5), (90, PIPE, 1), force=-1e4), EN, 48 * 355 / 70 / 235, "for class 2"),
    (on((138, 138, 4), (90, SMALL, 1)), EN, 31.5 / 38 * (355 / 235) ** 0.5, "for class 2"),
    (on(BOX, (90, (108, 108, 3), 1)), EN, 36 / 35, "width over wall"),
    (on(BOX, (90, (108, 3), -1e3)), EN, 36 * 355 / 50 / 235, "for class 1"),
    (on(BOX, (90, (110, 50, 4), 1)), EN, 1.1, "longer side over shorter"),
    (on(ROUND, (90, (36, 3), 1)), EN, 40 / 36, "brace width"),
    (on(BOX, (90, (30, 30, 3), 1)), EN, 1.25, "brace width"),
    (on(BOX, (90, (50, 3), 1)), EN, 1.2, "brace width"),
    (on(BOX, (90, (132, 5), 1)), EN, 1.1, "brace width"),
    (k_on(BOX, (45, 45, 3), (120, 120, 5)), EN, 0.35 / 0.3, "brace width"),
    (on(ROUND, (60, (180, 5), 1), (120, (180, 5), 1)), EN, 1.25774, "the braces overlap"),
    (on(ROUND, (90, PIPE, 1)), EN | {"material": STEEL | {"tension": 506}}, 1.1, "yield stress"),
    (on(ROUND, (90, PIPE, 1)), AISC | {"material": STEEL | {"tension": 396}}, 1.1, "yield stress"),
    (
        on(ROUND, (90, PIPE, 1)),
        AISC | {"material": STEEL | {"ultimate": 400}},
        355 / 320,
        "tensile",
    ),
    (on(ROUND, (90, (108, 3), -1e3)), AISC, 36 * 355 / 10500, "in compression"),
    (on(BOX, (90, (96, 96, 3), -1e3)), AISC, 32 / 1.25 * (355 / 210e3) ** 0.5, "in compression"),
    (k_on(ROUND, (60, 3), PIPE), AISC, 0.4 / 0.3, "brace width"),
    (k_on(BOX, (70, 70, 3), (120, 120, 5)), AISC, 0.63 * 12 / 7, "brace width"),
]


@pytest.mark.parametrize("bars, options, share, cause", OUT_OF_RANGE)
def test_what_the_code_does_not_cover_fails(bars, options, share, cause):
    truss = star(bars, **options)
    report = Report(truss)
    assert any(cause in fault for fault in report.faults())
    joint = joints_of(report)[0]
    assert (joint.type, joint.utilisation) == ("not covered", None) and joint.mode
    rows = WeldedJoints().bar_screen(Batch.of(truss))
    assert pytest.approx(share, rel=1e-5) in rows.max(axis=(0, 2)).tolist()


@pytest.mark.parametrize("rule", ["en1993", "aisc360"])
@pytest.mark.parametrize(
    "bars, mode",
    [
        (on(ROUND, (90, PIPE, 3e5)), "chord face"),
        (on(BOX, (90, (150, 150, 8), -9e5)), "chord side walls"),
        (on(BOX, (90, (130, 130, 4), 9e5)), "chord side walls"),
        (on((150, 150, 10), (90, (150, 150, 4.5), 1e6)), "brace failure"),
        (on((200, 20), (90, (40, 10), 6e5)), "punching shear"),
        (on((100, 200, 10), (30, (100, 100, 10), 1e6), (150, (100, 100, 10), -1e6)), "chord shear"),
    ],
)
def test_an_overloaded_joint_names_its_mode(bars, mode, rule):
    report = Report(star(bars, rule))
    assert any("at node 1" in fault and mode in fault for fault in report.faults())


def test_a_bar_in_tension_needs_no_class():
    assert not list(Report(star(on((240, 5), (90, (144, 3), 1e3), force=1e4))).faults())


def test_a_brace_of_a_stronger_steel_has_less_of_its_width_effective():
    bars = on(BOX, (90, (150, 150, 5), 1e5))
    groups = [{"bars": [1, 2], "material": "mild"}]
    tables = {"materials": {"mild": STEEL | {"tension": 235}}, "groups": groups}
    modes = Report(star(bars, **tables)).faces.as_y
    assert modes.brace == pytest.approx(355 * 5 * (280 + 2 * 150 * 0.4 * 235 * 6 / (355 * 5)))


def test_a_rectangular_tube_stands_as_its_group_says():
    def width(**group):
        bars = on((150, 100, 6), (90, (80, 80, 4), 1))
        return Report(star(bars, groups=[{"bars": [1, 2]} | group])).faces.meeting.chord.b

    assert (width(turned=False), width(turned=True), width()) == (100, 150, 150)
