"""Open sections against AISC's Design Examples v16.0, and against pyaisc360 0.1.1 by Ahmed Ali."""

from pathlib import Path

import numpy as np
import pytest
from helpers import check, faults
from shared.columns import S355, american, column, existing, strut_of

from trusstopo.codes.en1993.compression import buckling_resistance


@pytest.mark.parametrize(
    ("name", "length", "factor", "available", "words"),
    [
        ("2L4X3-1/2X3/8LLBB", 96, 1.244 / 1.25, 157, "E3, flexural about the weak axis"),
        ("WT7X34", 240, 1, 128, "E3, flexural about the weak axis"),
        ("WT7X15", 240, 1, 36.6, "E4, flexural-torsional"),
        ("HSS12X10X3/8", 240, 0.8, 556, "E3, flexural about the weak axis"),
    ],
)
def test_examples_e5_e7_e8_and_e9(name, length, factor, available, words):
    """E.5 rounds r_x = 1.244 in up to 1.25, which the factor undoes."""
    strut = strut_of(american(length), section=name, length_factor=factor)
    assert strut.capacity == pytest.approx(available, 5e-3) and words in strut.source


@pytest.mark.parametrize(
    ("name", "length", "factor", "available", "words"),
    [("W8X31", 120, 2, 287.37, "E4, torsional"), ("WT5X11", 60, 1, 109.37, "E4")],
)
def test_values_of_pyaisc360(name, length, factor, available, words):
    group = {"length_factor": factor, "lateral_length_factor": 1, "turned": False}
    strut = strut_of(american(length), section=name, **group)
    assert strut.capacity == pytest.approx(available, 2e-3) and words in strut.source


def test_a_tee_fails_by_twisting_where_it_would_not_bend():
    """Flexure alone gives a WT7x15 of 20 ft 38.5 kips."""
    result = existing(american(240, 37.5), section="WT7X15")
    assert len(faults(result)) == 1 and "torsional" not in " ".join(result.not_covered)


def test_an_i_section_twists_over_its_longer_length():
    """The W14x90 of example E.1D has F_ez = (π² E 16,000 / 360² + 4.06 G) / 1361 = 59.2 ksi."""
    group = {"section": "W14X90", "lateral_length_factor": 0.5, "turned": False}
    strut = strut_of(american(360), **group)
    assert strut.capacity == pytest.approx(0.9 * 26.5 * 50 * 0.658 ** (50 / 59.24), 1e-3)
    assert "E4, torsional" in strut.source


@pytest.mark.parametrize(
    ("lateral", "stated", "inertia", "alpha", "words"),
    [
        (1, {}, 603.8e4, 0.34, "weak axis, curve b"),
        (5, {}, 8356e4 / 25, 0.21, "strong axis, out of the plane, curve a"),
        (5, {"curve": "d"}, 8356e4 / 25, 0.76, "strong axis, out of the plane, curve d"),
    ],
)
def test_each_axis_of_an_ipe_300_has_its_own_curve(lateral, stated, inertia, alpha, words):
    buckling = {"rule": "en1993", "lateral_length_factor": lateral, **stated}
    tables = column(6000, 1, S355 | {"tension": 235}, buckling=buckling)
    strut = strut_of(tables, section="IPE 300", turned=True)
    n_cr = np.pi**2 * 210e3 * inertia / 6000**2
    assert strut.capacity == pytest.approx(buckling_resistance(5381, 235, n_cr, alpha), 1e-3)
    assert strut.source.endswith(words)


@pytest.mark.parametrize("rule", ["en1993", "euler"])
def test_a_tee_twists_under_the_other_rules(rule):
    """A WT7x34 has I_y = 60.7, I_x = 32.6 and J = 1.5 in⁴, and y₀ = 0.93 in. Over 20 ft, E4-3 gives
    296 kips, and flexure in the plane over 10 ft gives 648."""
    tables = american(240, buckling={"rule": rule}) | {"material": {"young": 29000, "tension": 22}}
    tables["material"]["tension"] = 22 if rule == "en1993" else 50
    group = {"length_factor": 0.5, "lateral_length_factor": 1, "turned": False}
    strut = strut_of(tables, section="WT7X34", **group)
    expected = buckling_resistance(10, 22, 296, 0.49) if rule == "en1993" else 296
    assert strut.capacity == pytest.approx(expected, 2e-3) and "flexural-torsional" in strut.source


def test_a_channel_twists_with_flexure_about_its_axis_of_symmetry():
    """A C10x20 has I_x = 78.9 and J = 0.368 in⁴, C_w = 56.9 in⁶, r₀ = 3.93 in and H = 0.9. Over
    10 ft E4-3 gives 330 kips. Its flanges taper, which the table does not say."""
    Path("c.csv").write_text(
        "name,A (in2),Iy (in4),d (in),bf (in),tw (in),tf (in)\nC10X20,5.87,2.8,10,2.74,.379,.436"
    )
    tables = american(120, buckling={"rule": "euler"}, section={"catalogue": "c.csv"})
    tables["material"] = {"young": 29000, "tension": 100}
    group = {"lateral_length_factor": 0.2, "turned": False}
    strut = strut_of(tables, section="C10X20", **group)
    assert 0.85 * 330 < strut.capacity < 330 and "flexural-torsional" in strut.source


def test_a_class_4_tee_fails_by_name_under_the_eurocode():
    result = existing(column(1000, 1), section="WT7X15")
    assert "WT7X15: it is of class 4" in faults(result)[0]
    assert existing(column(1000, -1), section="WT7X15").status == "passes"
    assert check(existing(column(1000, 1), section="WT4X33.5"), "strut buckling").capacity > 0
