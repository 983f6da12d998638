import numpy as np
import pytest

from trusstopo.codes.aisc360.compression import (
    effective_share,
    effective_tube,
    effective_width,
    nominal_strength,
    nominal_stress,
)
from trusstopo.codes.elements import Element

F_Y, YOUNG = 50, 20_000  # so that √(E / F_y) = 20


@pytest.mark.parametrize(
    ("f_e", "f_n"), [(50, 32.9), (25, 21.6482), (22.3, 19.5616), (22.2, 19.4694), (10, 8.77)]
)
def test_the_stress_changes_its_formula_at_a_ratio_of_2_25(f_e, f_n):
    """The first three are 0.658^(50 / F_e) × 50, and the others 0.877 F_e."""
    assert nominal_stress(F_Y, f_e) == pytest.approx(f_n, abs=2e-4)


def test_the_strength_of_the_column_of_example_e1a():
    """A W14X132 of 30 ft has A = 38.8 in² and r = 3.76 in, and φ P_n = 893 kip."""
    f_e = np.pi**2 * 29_000 / (360 / 3.76) ** 2
    assert 0.9 * nominal_strength(38.8, 50, f_e) == pytest.approx(893, abs=1)


@pytest.mark.parametrize(
    ("element", "limit", "share"),
    [
        (Element.BOX_WALL, 28, (1 - 0.20 * 0.69) * 0.69),
        (Element.WEB, 29.8, (1 - 0.18 * 0.655) * 0.655),
        (Element.FLANGE, 11.2, (1 - 0.22 * 0.745) * 0.745),
        (Element.LEG, 9, (1 - 0.22 * 0.745) * 0.745),
        (Element.STEM, 15, (1 - 0.22 * 0.745) * 0.745),
    ],
)
@pytest.mark.parametrize(("f_n", "times"), [(50, 1), (12.5, 2)])
def test_a_flat_element_loses_width_beyond_its_limit(element, limit, share, f_n, times):
    """At twice the limit √(F_el / F_n) = c₂ / 2. A quarter of the stress doubles the limit."""
    ratios = times * limit * np.array([0.5, 0.999, 2])
    assert effective_width(element, ratios, F_Y, f_n, YOUNG) == pytest.approx([1, 1, share])


def test_a_tube_loses_area_beyond_its_limit_until_it_is_not_covered():
    """The limits are D / t = 44 and 180, and between them A_e / A_g = 15.2 / (D / t) + 2/3."""
    found = effective_tube(np.array([20, 44, 45, 76, 179, 181]), F_Y, YOUNG)
    assert found == pytest.approx([1, 1, 1, 0.86667, 0.75158, 0], abs=5e-6)


def test_each_element_takes_its_own_formula():
    elements = np.array([Element.NONE, Element.ROUND_WALL, Element.BOX_WALL])
    found = effective_share(elements, np.array([0, 76, 56]), F_Y, F_Y, YOUNG)
    assert found == pytest.approx([1, 0.86667, 0.59478], abs=5e-6)
