import csv

import numpy as np
import pytest
from helpers import DATA
from verification.joint_oracles import STEEL, star

from trusstopo.codes.en1993 import joints as en_7
from trusstopo.rules.joints.report import Report
from trusstopo.rules.joints.resistances import Meeting, on_box, on_round
from trusstopo.rules.joints.standards import Aisc360, En1993
from trusstopo.rules.joints.tubes import Tubes

with (DATA / "joint_examples.csv").open(encoding="utf-8") as file:
    EXAMPLES = {int(row["id"]): row for row in csv.DictReader(file)}
OVERLAPS = [k for k, row in EXAMPLES.items() if "overlap" in row["joint"]]


def sizes(name):
    return tuple(map(float, name.split()[1].split("x")))


def tubes(f_y, *names):
    """The examples' boxes are cold-formed."""
    rows = [(size[-2], size[0], size[-1], len(size) == 2) for size in map(sizes, names)]
    b, h, t, is_round = np.array(rows, float).T
    ones = np.ones(len(names))
    return Tubes(b, h, t, f_y * ones, 210e3 * ones, ones, ones, is_round, 0.49 * ones, ones)


def resistances(row, standard, is_pushed=True):
    """Return the joint's meeting and modes, in which the first brace is the compressed one."""
    names = list(filter(None, [row["brace1"], row["brace2"]]))
    f_y0 = float(row["fy0_MPa"])
    f_y = float(row["fyi_MPa"] or f_y0)
    sines = np.sin(np.radians([float(row[f"theta{k + 1}_deg"]) for k in range(len(names))]))
    chord = tubes(f_y0, *[row["chord"]] * len(names))
    is_crossed = np.array(row["joint"] == "X")
    meeting = Meeting(chord, tubes(f_y, *names), tubes(f_y, *names[::-1]), sines, is_crossed)
    gap, stress = float(row["gap_mm"] or 0), np.array(max(float(row["n"]), 0))
    on_chord = on_round if row["chord"].startswith("CHS") else on_box
    pushed = (np.arange(len(names)) == 0) & is_pushed
    return meeting, on_chord(standard, meeting, gap, stress, pushed)[len(names) == 1]


@pytest.mark.parametrize("number", sorted(EXAMPLES.keys() - OVERLAPS))
def test_the_worked_values(number):
    row = EXAMPLES[number]
    is_aisc = row["code"].startswith("AISC")
    meeting, modes = resistances(row, Aisc360() if is_aisc else En1993())
    scale = 1e-3 * (0.9 if row["fy0_MPa"] == "420" else 1.0)
    found = {"N1_Rd_kN": modes.least[0], "N2_Rd_kN": modes.least[-1]}
    found |= {"brace_failure_kN": np.ravel(modes.brace)[0], "punching_kN": modes.punching[0]}
    if number == 16:  # its source divides equation K3-1 by the sine once too often
        found["punching_kN"] /= meeting.sine[0]
    if row["chord_shear_kN"]:
        area = En1993().shear_areas(meeting.chord, float(row["gap_mm"]))[0]
        found["chord_shear_kN"] = area * meeting.chord.f_y[0] / en_7.ROOT_3 / meeting.sine[0]
    if not row["side_wall_kN"]:
        found["chord_face_kN"] = modes.chord[0]
    for column, value in found.items():
        if row[column]:
            assert scale * value == pytest.approx(float(row[column]), rel=2e-4), column


@pytest.mark.parametrize("number", OVERLAPS)
def test_the_worked_overlaps_are_not_covered(number):
    row = EXAMPLES[number]
    chord, one, other = (sizes(row[column]) for column in ("chord", "brace1", "brace2"))
    # At the examples' flat angles an eccentricity would open a gap, so they stand steeper.
    bars = [(0, chord, 0), (180, chord, 0), (55, one, -1e5), (125, other, 1e5)]
    assert any("the braces overlap" in fault for fault in Report(star(bars)).faults())


def test_side_walls_in_tension_yield():
    walls = resistances(EXAMPLES[10], En1993(), is_pushed=False)[1].chord
    assert walls == pytest.approx(355 * 6 * (2 * 150 + 10 * 6))


@pytest.mark.parametrize(
    "number, is_pushed, expected",
    [
        (9, True, 355 * 36 * (2 * 0.6 / 0.866025 + 4 * 0.4**0.5) / 0.4 / 0.866025),
        (10, False, 2 * 355 * 6 * (45 + 150)),
        (10, True, 2 * 355 * 6 * (45 + 150)),  # crippling would take 1645 kN
        (13, True, 0.9 * 0.6 * 355 * 2 * 132 * 6),  # shear; the walls buckle at 610 kN
    ],
)
def test_one_brace_on_a_box_to_aisc(number, is_pushed, expected):
    found = resistances(EXAMPLES[number], Aisc360(), is_pushed)[1].chord
    assert found == pytest.approx(expected, rel=1e-5)


def test_thin_side_walls_buckle_to_aisc():
    row = EXAMPLES[13] | {"chord": "RHS 150x150x4.3"}
    expected = 0.9 * 48 * 4.3**3 / 137.1 * (210e3 * 355) ** 0.5
    assert resistances(row, Aisc360())[1].chord == pytest.approx(expected)


def utilisation(rule, **material):
    chord = (200, 8)
    bars = [(0, chord, 0), (180, chord, 0), (90, (100, 5), 1e5)]
    return Report(star(bars, rule, material=STEEL | material)).faces.shares.item()


def test_the_code_has_its_own_factors_unless_the_loads_have_none():
    en, nominal = (355 * 64 * 12.5**0.2 * each for each in (2.8 + 14.2 / 4, 3.1 + 15.6 / 4))
    assert utilisation("en1993", safety_factor=1.1) == pytest.approx(1e5 / en)
    assert utilisation("en1993", safety_factor=1.6) == pytest.approx(1.6e5 / en)
    assert utilisation("en1993", tension=420) == pytest.approx(1e5 / (0.9 * en * 420 / 355))
    assert utilisation("en1993", compression=200) == pytest.approx(1e5 / (en * 200 / 355))
    assert utilisation("aisc360") == pytest.approx(1e5 / (0.9 * nominal))
    assert utilisation("aisc360", safety_factor=1.5) == pytest.approx(1.67e5 / nominal)
    assert utilisation("aisc360", safety_factor=2.5) == pytest.approx(2.5e5 / nominal)
