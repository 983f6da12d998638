"""Resistance factors, slender walls and existing bars, against the standards' worked examples."""

from pathlib import Path

import numpy as np
import pytest
from helpers import DATA, brief_design, check, girder
from verification.design_judge import design_faults

import trusstopo
from trusstopo.cli import main

# From the AISC Shapes Database v16.0, with the radii of gyration that the examples use.
SHAPES = """AISC_Manual_Label,W,A,d,bf,tw,tf,kdes,Ht,B,tdes,rx,ry
W14X99,99,29.1,14.2,14.6,0.485,0.78,1.38,–,–,–,6.17,3.71
W14X109,109,32.0,14.3,14.6,0.525,0.86,1.46,–,–,–,6.22,3.73
W14X120,120,35.3,14.5,14.7,0.59,0.94,1.54,–,–,–,6.24,3.74
W14X132,132,38.8,14.7,14.7,0.645,1.03,1.63,–,–,–,6.28,3.76
W14X145,145,42.7,14.8,15.5,0.68,1.09,1.69,–,–,–,6.33,3.98
W16X31,31,9.13,15.9,5.53,0.275,0.44,0.842,–,–,–,6.41,1.17
HSS12X8X3/16,24.73,6.76,–,–,–,–,–,12,8,0.174,4.56,3.35
"""
AMERICAN = {"units": {"length": "in", "force": "kip"}, "buckling": {"rule": "aisc360"}}
A992 = {"young": 29000, "tension": 50}
S355 = {"young": 210e3, "tension": 355}


def column(length, load, material=S355, **tables):
    """By default in N and mm, under the Eurocode."""
    Path("shapes.csv").write_text(SHAPES, encoding="utf-8")
    return {
        "units": {"length": "mm", "force": "N"},
        "nodes": {"points": [[0, 0], [0, length]]},
        "bars": {"pairs": [[1, 2]]},
        "material": material,
        "buckling": {"rule": "en1993"},
        "supports": [{"nodes": [1], "fix": "xy"}, {"nodes": [2], "fix": "x"}],
        "loads": [{"nodes": [2], "force": [0, -load]}],
        "design": {"keep": ["bars", "joints"]},
    } | tables


def existing(tables, **group):
    problem = trusstopo.Problem(**tables, groups=[{"bars": [1], **group}])
    return trusstopo.analyse(problem, problem._ground.properties.groups.area).result


def strut_of(tables, **group):
    return check(existing(tables, **group), "strut buckling")


@pytest.mark.parametrize(
    ("factor", "load", "available"),
    [({"safety_factor": 1.67}, 560, 594), ({"resistance_factor": 0.9}, 840, 893)],
)
def test_example_e1a_takes_a_w14x132(factor, load, available):
    tables = column(360, load, A992 | factor, section={"catalogue": "shapes.csv"}, **AMERICAN)
    result = brief_design(tables, 200)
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


@pytest.mark.parametrize("rule", ["en1993", "aisc360"])
def test_a_design_allows_for_slender_walls(rule):
    tables = column(3000, 3.2e6, section={"catalogue": "SHS"}, buckling={"rule": rule})
    tables["material"] = S355 | {"tension": 460, "resistance_factor": 0.9}
    assert design_faults(tables, brief_design(tables, 200)) == []
    tables["section"] = {"shape": "tube", "diameter_to_thickness": 90}
    result = brief_design(tables, 200)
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


def test_a_section_of_unknown_shape_is_said_to_be_unchecked():
    result = existing(column(3000, 1), area=1000, inertia=1e6)
    assert result.inertias[0] == 1e6 and "whose shape is not given" in " ".join(str(result).split())
    assert "local buckling" not in str(existing(column(3000, 1), section="CHS 88.9x4"))


def test_struts_may_have_a_factor_of_their_own():
    plain = existing(column(6000, 1), section="CHS 88.9x4")
    tables = column(6000, 1, S355 | {"safety_factor": 1.05})
    tables["buckling"] |= {"safety_factor": 1.1}
    result = existing(tables, section="CHS 88.9x4")
    for rule, factor in (("stress", 1.05), ("strut buckling", 1.1)):
        assert check(result, rule).capacity == pytest.approx(check(plain, rule).capacity / factor)
    result.save("d", "json")
    assert trusstopo.load_result("d").checks == result.checks


def test_the_ideal_truss_honours_the_materials_factor():
    volumes = [
        trusstopo.solve(
            trusstopo.Problem(**girder(material=own, design={"gravity": None})), "plastic"
        ).volume
        for own in ({}, {"resistance_factor": 0.8})
    ]
    assert volumes[1] == pytest.approx(volumes[0] / 0.8)


@pytest.mark.parametrize(
    ("factors", "message"),
    [
        ({"resistance_factor": 1.1}, "give γ or Ω as safety_factor"),
        ({"safety_factor": 0.9}, "give φ as resistance_factor"),
        ({"safety_factor": 1.67, "resistance_factor": 0.9}, "keep one"),
    ],
)
def test_a_factor_the_wrong_way_round_is_refused(factors, message):
    with pytest.raises(trusstopo.InputError, match=message):
        trusstopo.Problem(**column(100, 1, S355 | factors))


def test_aisc_without_a_factor_warns():
    result = existing(column(100, 1, A992, **AMERICAN), section="HSS 4.000x0.250")
    assert "resistance_factor = 0.9" in result.warnings[0]


def test_corroding_a_failing_tube_does_not_make_it_pass(capsys):
    assert main(["analyse", str(DATA / "checking/passes/corroded.toml"), "--write", "none"]) == 5
    assert "its inertia is not known" in " ".join(capsys.readouterr().out.split())
    tables = column(3000, 280e3, S355 | {"tension": 275}, section={"catalogue": "SHS"})
    sound, corroded = (
        existing(tables, section="SHS 70x70x6.3", **own) for own in ({}, {"area": 1520})
    )
    assert sound.status == corroded.status == "fails"
    assert 0.96 < corroded.inertias[0] / sound.inertias[0] < 1520 / sound.areas[0]
    with pytest.raises(trusstopo.InputError, match="more than the 1563 of SHS 70x70x6.3"):
        existing(tables, section="SHS 70x70x6.3", area=1700)


def test_a_design_keeps_its_existing_bars_and_is_checked_with_them():
    tables = column(3000, 1)
    tables |= {
        "nodes": {"points": [[0, 0], [0, 3000], [4000, 0], [0, -3000]]},
        "bars": {"pairs": [[1, 3], [2, 3], [4, 3]]},
        "section": {"catalogue": "CHS", "most_sections": 2},
        "supports": [{"where": {"x": 0}, "fix": "xy"}],
        "loads": [{"nodes": [3], "force": [0, -1e5]}],
        "groups": [
            {"bars": [1], "section": "SHS 50x50x4", "area": 600},
            {"bars": [3], "section": "CHS 114.3x5"},
        ],
    }
    result = brief_design(tables, 300)
    assert result.sections == ("SHS 50x50x4 (83.47% left)", "CHS 114.3x5", "CHS 114.3x5")
    result.save("d", "json,csv")
    for given in ("d", "d/bars.csv", result):
        again = trusstopo.analyse(trusstopo.Problem(**tables), given).result
        assert again.status == "passes" and np.allclose(again.inertias, result.inertias, 1e-12, 0)
