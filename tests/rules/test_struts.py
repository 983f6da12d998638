from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_utilisation, check, faults, short_design
from shared.columns import S355, american, column, existing
from shared.steel import E, bracket, strut

import trusstopo
from trusstopo.rules.struts import Struts
from trusstopo.structure.truss import Truss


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


def test_euler_with_a_length_factor_and_a_limit_on_slenderness():
    result = strut(1, 7e4, length_factor=2, max_slenderness=150)
    assert check(result, "strut buckling").capacity == pytest.approx(275e3 / 4)
    assert check(result, "slenderness").demand == pytest.approx(2 * np.pi * np.sqrt(E / 275e6))
    assert result.status == "fails" and len(result.warnings) == 2
    assert strut(1, 6e4, length_factor=2).status == "passes"


@pytest.mark.parametrize(("area", "utilisation"), [(5.5e-4, 1.0208), (5.6e-4, 0.9847)])
def test_a_strut_fails_beyond_its_euler_load(area, utilisation):
    """π² × 210 GPa × A² / (4 m)² is 39.19 or 40.62 kN, against 40 kN."""
    assert_utilisation(bracket([area, 1e-3]), "strut buckling", utilisation)


@pytest.mark.parametrize(("rule", "resistance"), [("en1993", 0.6656), ("aisc360", 0.658)])
@pytest.mark.parametrize("utilisation", [1.01, 0.99])
def test_a_strut_fails_beyond_the_resistance_of_its_code(rule, resistance, utilisation):
    """At λ = 1 it resists χ of curve a, or 0.658, times its squash load."""
    result = strut(1, utilisation * resistance * 275e3, rule=rule)
    assert_utilisation(result, "strut buckling", utilisation)


def two_columns(material, **tables):
    """The second is in a group of another material."""
    tables = column(3000, 1, S355 | {"safety_factor": 1.05}) | tables
    return tables | {
        "nodes": {"points": [[0, 0], [0, 3000], [500, 0], [500, 3000]]},
        "bars": {"pairs": [[1, 2], [3, 4]]},
        "supports": [{"nodes": [1, 3], "fix": "xy"}, {"nodes": [2, 4], "fix": "x"}],
        "loads": [{"nodes": [2, 4], "force": [0, -1e4]}],
        "materials": {"other": material},
        "groups": [{"bars": [2], "material": "other"}],
    }


def test_a_check_names_the_factor_of_its_own_bar():
    problem = trusstopo.Problem(**two_columns(S355 | {"safety_factor": 1.3}))
    result = trusstopo.analyse(problem, 2000).result
    for rule in ("stress", "strut buckling", "overall buckling"):
        assert check(result, rule).factor == "safety factor 1.3"
    assert check(result, "overall buckling").demand == pytest.approx(1.3)


def test_a_group_has_its_own_buckling_length():
    tables = two_columns(S355, buckling={"max_slenderness": 900})
    tables["groups"][0]["length_factor"] = 2
    result = short_design(tables, 50)
    assert result.areas[1] == pytest.approx(2 * result.areas[0], 1e-5)
    tables["buckling"]["max_slenderness"] = 100
    result = short_design(tables, 50)
    assert result.areas[1] == pytest.approx(4 * result.areas[0], 1e-5)


@pytest.mark.parametrize("units", [{"length": "mm", "force": "N"}, {}])
def test_a_code_does_not_cover_aluminium(units):
    def not_covered(young):
        tables = two_columns({"young": young, "tension": 240}, units=units)
        return " ".join(trusstopo.analyse(trusstopo.Problem(**tables), 2000).result.not_covered)

    assert "not of steel" in not_covered(70e3) and "not of steel" not in not_covered(200e3)


def test_an_open_section_without_a_torsion_constant_fails_by_name():
    problem = trusstopo.Problem(**column(1000, 1), groups=[{"bars": [1], "section": "IPE 100"}])
    existing_sections = problem._ground.sections.existing
    existing_sections.axes[0, 2] = np.nan
    found = faults(trusstopo.analyse(problem, existing_sections.areas).result)
    assert "IPE 100: its torsion constant is not known" in found[0]


@pytest.mark.parametrize(("catalogue", "rule"), [("L", "aisc360"), ("WT", "en1993")])
def test_a_design_takes_the_lightest_open_section_that_passes(catalogue, rule):
    tables = column(2500, 1.5e5, section={"catalogue": catalogue}, buckling={"rule": rule})
    ground = trusstopo.Problem(**tables)._ground
    sections, steel = ground.sections.catalogue, ground.properties.materials_of(np.zeros(1, int))
    passes = Struts().resistances(ground, steel, sections, np.full(1, 2500.0))[1] >= 1.5e5
    assert short_design(tables, 100).areas[0] == sections.areas[passes].min()


def test_a_tee_that_twists_is_overrated_by_the_rows_of_a_stocky_one():
    ground = trusstopo.Problem(**american(60, section={"catalogue": "WT"}))._ground
    tees = ground.sections.catalogue
    stocky, thin = tees.row("WT4X20"), tees.row("WT9X20")
    for own, other in ((stocky, thin), (thin, stocky)):
        truss = Truss.of_candidates(ground, np.zeros(1, int), tees.areas[[own]])
        found = Struts().overrated(replace(truss, picks=np.array([own])), tees)
        assert found[0, other] == (other == thin) and not found[0, own]


def test_a_design_gives_no_refused_section_to_a_bar_that_only_braces():
    """The lightest double angle is of class 4, and bar 2 takes no force from the loads."""
    top = [[0, 1.6], [1.7, 1.9], [3.4, 1.6]]
    pairs = [[1, 2], [2, 3], [4, 5], [5, 6], [1, 4], [2, 5], [3, 6], [4, 2], [2, 6], [1, 5]]
    tables = {
        "units": {"length": "m", "force": "kN"},
        "nodes": {"points": [[0, 0], [1.7, 0], [3.4, 0], *top]},
        "bars": {"pairs": pairs},
        "material": {"grade": "S355"},
        "section": {"catalogue": "2L"},
        "buckling": {"rule": "en1993"},
        "supports": [{"nodes": [1], "fix": "xy"}, {"nodes": [3], "fix": "y"}],
        "loads": [{"line": top, "per_length": [0, -12]}],
        "design": {"keep": ["bars", "joints"]},
    }
    assert short_design(tables).sections[:2] == ("2L2X2X1/8", "2L2X2X3/16")
