import numpy as np
import pytest

from trusstopo.codes.elements import Element
from trusstopo.codes.en1993.local_buckling import (
    effective_share,
    epsilon,
    plate_reduction,
    tube_reduction,
)


@pytest.mark.parametrize("megapascal", [1, 1e6])
def test_epsilon_has_the_values_of_table_5_2_in_any_unit(megapascal):
    grades = np.array([235, 275, 355, 420, 460]) * megapascal
    found = epsilon(grades, 210e3 * megapascal)
    assert found == pytest.approx([1, 0.92, 0.81, 0.75, 0.71], abs=5e-3)


@pytest.mark.parametrize("eps", [1, 0.5])
def test_an_internal_part_loses_width_beyond_42_epsilon(eps):
    """λ_p = c / t / (56.8 ε) is 0.75, 1 and 2 for the last three."""
    found = plate_reduction(eps * np.array([0, 42, 42.6, 56.8, 113.6]), eps, True)
    assert found == pytest.approx([1, 1, 0.53 / 0.75**2, 0.78, 1.78 / 4])


@pytest.mark.parametrize("eps", [1, 0.5])
def test_an_outstand_loses_width_beyond_14_epsilon(eps):
    """λ_p = c / t / (18.623 ε) is 0.8, 1 and 2 for the last three."""
    found = plate_reduction(eps * np.array([0, 11.5, 13.9, 14.898, 18.623, 37.246]), eps, False)
    assert found == pytest.approx([1, 1, 1, 0.612 / 0.8**2, 0.812, 1.812 / 4], 1e-4)


@pytest.mark.parametrize("eps", [1, 0.5])
def test_a_tube_loses_area_beyond_class_3_until_it_is_a_shell(eps):
    found = tube_reduction(eps**2 * np.array([0, 90, 160, 240, 241]), eps)
    assert found == pytest.approx([1, 1, 0.75, np.sqrt(3 / 8), 0])


@pytest.mark.parametrize(
    ("element", "ratio", "share"),
    [
        (Element.NONE, 0, 1),
        (Element.ROUND_WALL, 160, 0.75),
        (Element.BOX_WALL, 56.8, 0.78),
        (Element.WEB, 56.8, 0.78),
        (Element.FLANGE, 18.623, 0.812),
        (Element.LEG, 18.623, 0.812),
        (Element.STEM, 18.623, 0.812),
    ],
)
def test_each_element_takes_its_own_formula(element, ratio, share):
    assert effective_share(element, ratio, 235, 210e3) == pytest.approx(share, 1e-4)
