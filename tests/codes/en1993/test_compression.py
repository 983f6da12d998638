import numpy as np
import pytest

from trusstopo.codes.en1993.compression import (
    CURVES,
    IMPERFECTIONS,
    buckling_resistance,
    reduction_factor,
)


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
def test_each_curve_has_its_plateau_and_its_tabulated_values(curve, factors):
    found = reduction_factor(np.array([0, 0.1, 0.2, 0.5, 1, 2]), IMPERFECTIONS[CURVES.index(curve)])
    assert found == pytest.approx([1, 1, 1, *factors], abs=5e-5)


@pytest.mark.parametrize(("area", "factor"), [(250, 0.8842), (1000, 0.5970), (4000, 0.2095)])
def test_the_effective_area_sets_both_the_slenderness_and_the_squash_load(area, factor):
    """With f_y = 355 MPa and N_cr = 355 kN, λ is 0.5, 1 and 2, on curve b."""
    found = buckling_resistance(area, 355, 355e3, 0.34)
    assert found / (area * 355) == pytest.approx(factor, abs=5e-5)
