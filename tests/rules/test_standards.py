"""Struts against the standards' tables and worked examples."""

import numpy as np
import pytest
from helpers import check, long, short_design
from shared.columns import A992, AMERICAN, S355, column, existing, strut_of
from shared.steel import strut
from verification.design_judge import design_faults


@pytest.mark.parametrize(
    ("factor", "load", "available"),
    [({"safety_factor": 1.67}, 560, 594), ({"resistance_factor": 0.9}, 840, 893)],
)
def test_example_e1a_takes_a_w14x132(factor, load, available):
    tables = column(360, load, A992 | factor, section={"catalogue": "shapes.csv"}, **AMERICAN)
    result = short_design(tables, 200)
    strut = check(result, "strut buckling")
    assert result.sections == ("W14X132",) and not result.warnings
    assert strut.capacity == pytest.approx(available, abs=1)
    ((key, value),) = factor.items()
    words = f"{key.replace('_', ' ')} {value}"
    assert words in strut.source and words in check(result, "stress").source
    assert str(result).count(words) >= 2


@pytest.mark.parametrize(
    ("name", "length", "available"),
    [("W16X31", 60, 314), ("W16X31", 120, 190), ("W16X31", 180, 87.1), ("HSS12X8X3/16", 288, 151)],
)
def test_examples_e1e_and_e10_have_slender_elements(name, length, available):
    material = A992 | {"resistance_factor": 0.9}
    tables = column(length, 1, material, section={"catalogue": "shapes.csv"}, **AMERICAN)
    assert strut_of(tables, section=name).capacity == pytest.approx(available, 6e-3)


def test_a_slender_round_tube_under_both_codes():
    ratio, area = 20 / (0.93 * 0.25), np.pi * (20 - 0.2325) * 0.2325
    american = strut_of(column(1, 1, A992, **AMERICAN), section="HSS 20x0.250")
    assert american.capacity == pytest.approx(50 * area * (0.038 * 580 / ratio + 2 / 3), 1e-5)
    european = strut_of(column(25, 1), section="HSS 20.000x0.250")
    assert european.capacity == pytest.approx(
        355 * area * 25.4**2 * np.sqrt(90 * 235 / 355 / ratio)
    )
    assert "curve c, with 83.2% of the area" in european.source


def test_a_square_tube_of_class_4_loses_the_middle_of_its_walls():
    """SHS 300x8 has c / t = 34.5, over 42 ε = 34.2, so λ = 0.7465 and ρ = 0.9448."""
    result = existing(column(100, 1), section="SHS 300x300x8")
    lost = 4 * (1 - 0.9448) * 276 * 8
    assert check(result, "strut buckling").capacity == pytest.approx(
        355 * (result.areas[0] - lost), 1e-4
    )
    milder = existing(column(100, 1, S355 | {"tension": 275}), section="SHS 300x300x8")
    assert check(milder, "strut buckling").capacity == pytest.approx(275 * result.areas[0])


@pytest.mark.parametrize("rule", [long("en1993"), "aisc360"])
def test_a_design_allows_for_slender_walls(rule):
    tables = column(3000, 3.2e6, section={"catalogue": "SHS"}, buckling={"rule": rule})
    tables["material"] = S355 | {"tension": 460, "resistance_factor": 0.9}
    assert design_faults(tables, short_design(tables, 200)) == []
    tables["section"] = {"shape": "tube", "diameter_to_thickness": 90}
    result = short_design(tables, 200)
    assert (
        design_faults(tables, result) == []
        and "of the area" in check(result, "strut buckling").source
    )
    assert check(result, "strut buckling").utilisation == pytest.approx(1, abs=1e-6)


def test_a_wall_that_no_code_covers_never_passes():
    tables = column(1000, 1, section={"shape": "tube", "diameter_to_thickness": 170})
    result = existing(tables, area=5000)
    assert result.status == "fails" and "thinner than EN 1993-1-1 covers" in result.warnings[0]
    result.save("d", "json,csv,utilisation")


@pytest.mark.parametrize(
    ("section", "curve", "given"),
    [
        ("HSS 4.000x0.250", "c", {}),
        ("HSS 4.000x0.250", "a", {"curve": "a"}),
        ("CHS 88.9x4", "a", {}),
    ],
)
def test_cold_formed_tubes_take_curve_c_unless_the_file_says_otherwise(section, curve, given):
    tables = column(3000, 1, buckling={"rule": "en1993", **given})
    assert strut_of(tables, section=section).source.endswith(f"curve {curve}")


@pytest.mark.parametrize(
    ("curve", "factors"),
    [
        ("a0", [0.9513, 0.7253, 0.2323]),
        ("a", [0.9243, 0.6656, 0.2229]),
        ("b", [0.8842, 0.5970, 0.2095]),
        ("c", [0.8430, 0.5399, 0.1962]),
        ("d", [0.7793, 0.4671, 0.1766]),
    ],
)
def test_the_european_curves_have_their_tabulated_values(curve, factors):
    struts = [strut(slenderness, rule="en1993", curve=curve) for slenderness in (0.15, 0.5, 1, 2)]
    found = [check(result, "strut buckling").capacity / 275e3 for result in struts]
    assert found == pytest.approx([1, *factors], abs=6e-5)


@pytest.mark.parametrize(("ratio", "ksi"), [(50, 37.5), (100, 21.7), (150, 10.0), (200, 5.65)])
def test_the_american_curve_has_its_tabulated_values(ratio, ksi):
    """The design stresses of the AISC Manual for Fy = 50 ksi, which include a factor of 0.9."""
    result = strut(ratio / np.pi * np.sqrt(50 / 29000), rule="aisc360")
    assert 0.9 * 50 * check(result, "strut buckling").capacity / 275e3 == pytest.approx(ksi, 5e-3)
