import numpy as np
import pytest
from helpers import assert_utilisation, check
from shared.columns import S355, column, existing
from shared.steel import E, bracket, strut

import trusstopo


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
