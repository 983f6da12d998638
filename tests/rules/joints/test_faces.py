"""Gaps, eccentricities and the sharing of forces, each against arithmetic by hand."""

import numpy as np
import pytest
from verification.joint_oracles import star, tube

from trusstopo.rules.joints.records import joints_of
from trusstopo.rules.joints.report import Report

BOX, ROUND = (150, 150, 6), (200, 8)
SINE = 0.5**0.5


def joint(bars, **options):
    return joints_of(Report(star(bars, **options)))[0]


def k_joint(chord, brace, angle, forces, chord_forces=(0, 0)):
    bars = [(0, chord, chord_forces[0]), (180, chord, chord_forces[1])]
    return [*bars, (angle, brace, forces[0]), (180 - angle, brace, forces[1])]


def test_a_joint_with_room_has_no_eccentricity():
    found = joint(k_joint(ROUND, (100, 5), 45, (1e5, -1e5)))
    assert (found.type, found.eccentricity) == ("K", 0)
    assert found.gap == pytest.approx(200 - 100 / SINE)


def test_the_least_eccentricity_opens_the_least_gap():
    found = joint(k_joint(BOX, (90, 90, 4), 45, (1e5, -1e5)))
    assert found.gap == pytest.approx(0.5 * 0.4 * 150)
    assert found.eccentricity == pytest.approx((30 + 90 / SINE) / 2 - 75)
    assert found.utilisation == pytest.approx(1e5 * SINE / (8.9 * 355 * 36 * 12.5**0.5 * 0.6))


def test_a_wide_gap_makes_two_y_joints_or_is_closed_if_they_fail():
    as_y = 355 * 36 * (2 * 0.6 / np.sin(np.radians(30)) + 4 * 0.4**0.5) / 0.4 * 2
    deep = (200, 150, 6)
    light, heavy = (joint(k_joint(deep, (90, 90, 4), 30, (n, -n))) for n in (3e5, 3.3e5))
    assert (light.type, light.eccentricity) == ("Y", 0)
    assert light.utilisation == pytest.approx(3e5 / as_y)
    assert (heavy.type, heavy.gap) == ("K", pytest.approx(1.5 * 0.4 * 150))
    assert heavy.eccentricity == pytest.approx((90 + 180) / 2 / 3**0.5 - 100)
    assert heavy.utilisation < 1 < 3.3e5 / as_y


@pytest.mark.parametrize("loaded", [False, True])
def test_what_is_not_balanced_is_a_y_or_an_x(loaded):
    face = 355 * 64 / SINE
    k_g = 12.5**0.2 * (1 + 0.024 * 12.5**1.2 / (1 + np.exp((200 - 100 / SINE) / 16 - 1.33)))
    as_k = face * k_g * (1.8 + 10.2 * 0.5)
    rest = face * (5.2 / (1 - 0.81 * 0.5) if loaded else 12.5**0.2 * (2.8 + 14.2 / 4))
    found = joint(k_joint(ROUND, (100, 5), 45, (1e5, -1.5e5)), loaded=loaded)
    assert found.utilisation == pytest.approx(1e5 / as_k + 0.5e5 / rest)


def test_braces_of_one_sign_load_the_face_together():
    found = joint(k_joint(ROUND, (100, 5), 45, (1e5, 1e5)), loaded=True)
    assert found.mode == "chord face under both braces"
    assert found.utilisation == pytest.approx(2e5 * SINE / (355 * 64 * 5.2 / (1 - 0.405)))
    footprint = 2 * 90 / SINE + 30
    resisted = 355 * 36 * (2 * footprint / 150 + 4 * 0.4**0.5) / 0.4
    found = joint(k_joint(BOX, (90, 90, 4), 45, (1e5, 1e5)))
    assert found.utilisation == pytest.approx(2e5 * SINE / resisted)


def test_the_chords_stress_has_the_eccentricitys_moment():
    section, change = tube(*BOX), 2e5 * SINE
    moment = ((30 + 90 / SINE) / 2 - 75) * change
    as_k = 8.9 * 355 * 36 * 12.5**0.5 * 0.6 / SINE
    for forces, share in (((-8e5, change - 8e5), 0.5), ((-8e5, 1e5), 1.0)):
        n = (8e5 / section.area + share * moment * 75 / section.inertia) / 355
        shares = Report(star(k_joint(BOX, (90, 90, 4), 45, (1e5, -1e5), forces))).faces.shares
        assert shares[0, 0] == pytest.approx(1e5 / as_k / (1.3 - 0.4 * n / 0.6))


def test_a_round_chord_takes_the_stress_of_its_less_compressed_side():
    n = 4e5 / tube(*ROUND).area / 355
    bars = [(0, ROUND, -4e5), (180, ROUND, -9e5), (60, (100, 5), 1e5)]
    free = joint([(0, ROUND, 0), (180, ROUND, 0), bars[2]]).utilisation
    assert joint(bars).utilisation == pytest.approx(free / (1 - 0.3 * n * (1 + n)))
    assert joint(bars[1:]).utilisation == pytest.approx(free)


def test_the_force_in_the_gap_meets_its_shear():
    area, change = tube(*BOX).area, 4e5 * SINE
    shear_area = (300 + 150 / (1 + 4 * 900 / 108) ** 0.5) * 6
    shear = 2e5 * SINE / (355 * shear_area / 3**0.5)
    resisted = 355 * (area - shear_area + shear_area * (1 - shear**2) ** 0.5)
    found = joint(k_joint(BOX, (90, 90, 4), 45, (2e5, -2e5), (9e5, 9e5 + change)))
    assert found.mode == "chord force in the gap"
    assert found.utilisation == pytest.approx((9e5 + change / 2) / resisted)


def test_the_gap_at_a_kink_is_measured_along_both_faces():
    bars = [(10, ROUND, 0), (170, ROUND, 0), (55, (60, 4), 1e4), (125, (60, 4), -1e4)]
    from_mitre = 100 - 100 * np.tan(np.radians(10)) - 30 / SINE
    assert joint(bars).gap == pytest.approx(2 * from_mitre)


def test_a_chord_of_two_walls_is_checked_with_the_thinner():
    brace = (90, (100, 5), 1e5)
    thin = joint([(0, (200, 6), 0), (180, (200, 6), 0), brace])
    assert joint([(0, ROUND, 0), (180, (200, 6), 0), brace]).utilisation == thin.utilisation


@pytest.mark.parametrize("rule", ["en1993", "aisc360"])
def test_a_compressed_chord_takes_the_moment_as_a_member(rule):
    section, change = tube(*BOX), 2e5 * SINE
    moment = ((30 + 90 / SINE) / 2 - 75) * change / 2
    plastic = 355 * (150**3 - 138**3) / 4
    bars = k_joint(BOX, (90, 90, 4), 45, (1e5, -1e5), (-8e5, change - 8e5))
    checks = Report(star(bars, rule, length=5000.0)).checks()
    found = next(check for check in checks if check.rule == "chord at its joints")
    euler = np.pi**2 * 210e3 * section.inertia / 5000**2
    squared = section.area * 355 / euler
    if rule == "en1993":
        phi = (1 + 0.21 * (squared**0.5 - 0.2) + squared) / 2
        axial = 8e5 * (phi + (phi**2 - squared) ** 0.5) / (section.area * 355)
        growth = 1 + min(squared**0.5 - 0.2, 0.8) * axial
        expected = axial + 0.6 * growth * moment / plastic  # none is carried over to a last end
    else:
        axial = 8e5 / (0.658**squared * section.area * 355)
        expected = axial + 8 / 9 * moment / (0.9 * plastic) * max(1, 0.6 / (1 - 8e5 / euler))
    assert (found.place, found.utilisation) == ("bar 1", pytest.approx(expected))


@pytest.mark.parametrize(
    "angles, expected",
    [
        ((90,), "T"),
        ((50,), "Y"),
        ((50, 230), "X"),
        ((90, 140), "N"),
        ((45, 135, 270), "K"),
        ((), "splice"),
    ],
)
def test_the_types(angles, expected):
    braces = [(angle, (60, 4), 1e3) for angle in angles]
    found = joint([(0, ROUND, 0), (180, ROUND, 0), *braces])
    assert (found.type, found.chord) == (expected, (0, 1))


def test_a_tie_for_the_chord_goes_to_a_pair_and_then_to_the_thicker_wall():
    assert joint([(90, (200, 10), 0), (0, ROUND, 0), (170, ROUND, 0)]).chord == (1, 2)
    assert joint([(90, (200, 10), 0), (0, ROUND, 0), (140, ROUND, 0)]).chord == (0,)
    assert joint([(90, (210, 6), 0), (0, ROUND, 0), (180, ROUND, 0)]).chord == (0,)
