import numpy as np
import pytest
from scipy.linalg import eigh

from trusstopo.codes.torsional import monosymmetric_load, torsional_load, unsymmetric_load


def test_a_tee_by_hand():
    """A WT7x34 of 20 ft has A = 10 in², J = 1.5 in⁴, r₀² = 10.2 in², H = 0.916 and F_ey = 30.1 ksi.
    So F_ez = 11,154 × 1.5 / 102 = 164 ksi, and E4-3 gives 29.55 ksi."""
    n_z = torsional_load(29000, 1.5, 0, 10.2, 240)
    assert n_z == pytest.approx(1640.3, 1e-4)
    assert monosymmetric_load(301, n_z, 1 - 0.916) == pytest.approx(295.5, 1e-3)


def test_warping_adds_to_the_torsional_load():
    assert torsional_load(2.6, 3, 5, 2, np.pi) == pytest.approx((2.6 * 5 + 3) / 2)


def test_the_cubic_gives_the_least_eigenvalue_of_the_coupled_equations():
    rng = np.random.default_rng(0)
    for loads, (x, y) in zip(np.exp(rng.uniform(-6, 6, (200, 3))), rng.uniform(0, 0.65, (200, 2))):
        least = eigh(np.diag(loads), [[1, 0, x], [0, 1, y], [x, y, 1]], eigvals_only=True)[0]
        assert unsymmetric_load(*loads, x**2, y**2) == pytest.approx(least, 1e-8)
    assert unsymmetric_load(2.0, 2.0, 2.0, 0, 0) == pytest.approx(2)
