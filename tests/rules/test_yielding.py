"""S355 yields at 355 MPa up to 40 mm and at 335 MPa up to 80 mm, and ruptures at 490 and 470."""

import numpy as np
import pytest
from helpers import assert_utilisation, check, faults, short_design
from shared.columns import column, existing, strut_of

import trusstopo

GRADE = {"grade": "S355"}
THICK = "HE 500 M"  # its flanges have exactly 40 mm
THICKER = "W14X257"  # and these have 48 mm


@pytest.mark.parametrize(("name", "stress"), [(THICK, 355), (THICKER, 335)])
@pytest.mark.parametrize("utilisation", [0.99, 1.01])
def test_a_section_goes_by_its_thickest_part(name, stress, utilisation):
    area = existing(column(100, -1, GRADE), section=name).areas[0]
    result = existing(column(100, -utilisation * stress * area, GRADE), section=name)
    assert_utilisation(result, "stress", utilisation)
    assert result.utilisation.max() == pytest.approx(utilisation)


def test_struts_and_net_sections_lose_strength_too():
    weaker = {"young": 210e3, "tension": 335, "ultimate": 470}
    for load, rule in ((1, "strut buckling"), (-1, "net section")):
        graded, plain = (
            check(existing(column(5000, load, material), section=THICKER, net_factor=0.8), rule)
            for material in (GRADE, weaker)
        )
        assert graded.capacity == pytest.approx(plain.capacity) and "thickness" in graded.source


@pytest.mark.parametrize(
    ("force", "net_factor", "stress"),
    [(4e5, None, 355), (4.5e5, None, 335), (2.3e5, 0.5, 0.5 * 0.72 * 470), (-4.5e5, None, 335)],
)
def test_a_solid_bar_is_sized_for_its_own_diameter(force, net_factor, stress):
    """A bar of 40 mm yields at 446 kN, and half of it ruptures at 222 kN."""
    section = {"net_factor": net_factor} if net_factor else {}
    result = short_design(column(50, -force, GRADE, section=section), 50)
    assert result.areas[0] == pytest.approx(abs(force) / stress, 1e-5)


def test_a_slender_solid_strut_is_sized_for_its_own_diameter():
    result = short_design(column(700, 3e5, GRADE), 50)
    strut = check(result, "strut buckling")
    assert strut.utilisation == pytest.approx(1, 1e-5) and "thickness" in strut.source


def test_a_part_beyond_the_grade_fails_by_name():
    result = existing(column(100, -1, GRADE), section="W14X730")
    assert "W14X730 is thicker than the grade S355 covers" in faults(result)[0]
    assert strut_of(column(100, 1, GRADE), section="W14X730").capacity == 0
    assert np.isfinite(result.utilisation).all()


@pytest.mark.long
def test_no_design_has_a_part_beyond_the_grade():
    with pytest.raises(trusstopo.SolveError, match="thicker than the grade"):
        short_design(column(100, -2e6, GRADE), 50)


def test_a_shape_that_is_not_given_is_said_to_keep_its_strength():
    result = existing(column(100, -1, GRADE), area=1e4, inertia=1e7)
    assert "thick parts" in " ".join(result.not_covered)
