"""Clause 6.3.1: flexural buckling of uniform members in compression."""

import numpy as np

from trusstopo.arrays import Array

CURVES = ("a0", "a", "b", "c", "d")
IMPERFECTIONS = np.array([0.13, 0.21, 0.34, 0.49, 0.76])  # α of each curve, table 6.1
PLATEAU = 0.2  # the λ̄ below which there is no reduction


def reduction_factor(slenderness: Array, alpha: Array) -> Array:
    """Equation 6.49: χ = 1 / (Φ + √(Φ² - λ̄²)) ≤ 1, with Φ = (1 + α (λ̄ - 0.2) + λ̄²) / 2.

    slenderness  λ̄, the non-dimensional slenderness [-]
    alpha        α, the imperfection factor [-]
    """
    phi = (1 + alpha * (slenderness - PLATEAU) + slenderness**2) / 2
    return np.minimum(1.0, 1 / (phi + np.sqrt(phi**2 - slenderness**2)))


def buckling_resistance(a_eff: Array, f_y: Array, n_cr: Array, alpha: Array) -> Array:
    """Equations 6.47 and 6.48 without γ_M1: χ A_eff f_y [F], with λ̄ = √(A_eff f_y / N_cr).

    a_eff  A_eff, the effective area, which is the gross one up to class 3 [L²]
    f_y    the yield strength [F/L²]
    n_cr   N_cr, the elastic critical force of the gross section [F]
    """
    return reduction_factor(np.sqrt(a_eff * f_y / n_cr), alpha) * a_eff * f_y


def angle_slenderness(about_v: Array, about_leg: Array) -> Array:
    """Annex BB.1.2: λ̄_eff [-] of an angle that is welded or has two bolts at each end, as the
    greater of 0.35 + 0.7 λ̄_v and 0.50 + 0.7 λ̄_y.

    about_v    λ̄_v, about the minor principal axis, for the system length [-]
    about_leg  the greater of λ̄_y and λ̄_z, about the axes parallel to the legs [-]
    """
    return np.maximum(0.35 + 0.7 * about_v, 0.50 + 0.7 * about_leg)
