"""Chapter E: members in compression."""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.codes.elements import Element

INELASTIC = 0.658
ELASTIC = 0.877

# For flat elements: λ_r / √(E / F_y) of table B4.1a, and c₁ and c₂ of table E7.1.
_FLAT = {
    Element.BOX_WALL: (1.40, 0.20, 1.38),
    Element.WEB: (1.49, 0.18, 1.31),
    Element.FLANGE: (0.56, 0.22, 1.49),
    Element.LEG: (0.45, 0.22, 1.49),
    Element.STEM: (0.75, 0.22, 1.49),
}
_CONSTANTS = np.array([_FLAT.get(element, _FLAT[Element.WEB]) for element in Element]).T


def nominal_stress(f_y: Array, f_e: Array) -> Array:
    """Equations E3-2 and E3-3: F_n = 0.658^(F_y / F_e) F_y up to F_y / F_e = 2.25, then 0.877 F_e.

    f_y  F_y, the yield stress [F/L²]
    f_e  F_e = π² E / (L_c / r)², the elastic buckling stress of E3-4 [F/L²]
    """
    return np.where(f_y / f_e <= 2.25, INELASTIC ** (f_y / f_e) * f_y, ELASTIC * f_e)


def nominal_strength(a_e: Array, f_y: Array, f_e: Array) -> Array:
    """Equations E3-1 and E7-1: P_n = F_n A_e [F], for the effective area `a_e` [L²]."""
    return nominal_stress(f_y, f_e) * a_e


def effective_width(element: Array, ratio: Array, f_y: Array, f_n: Array, young: Array) -> Array:
    """Equation E7-3: b_e / b = (1 - c₁ √(F_el / F_n)) √(F_el / F_n) [-], or 1 up to the limit.

    ratio  λ = b / t [-], whose limit is λ_r √(F_y / F_n); F_el = (c₂ λ_r / λ)² F_y is E7-5
    young  E, the modulus [F/L²]
    """
    constant, c1, c2 = _CONSTANTS[:, element]
    limit = constant * np.sqrt(young / f_y) * np.sqrt(f_y / f_n)
    root = c2 * limit / ratio
    return np.where(ratio > limit, np.minimum(1.0, (1 - c1 * root) * root), 1.0)


def effective_tube(ratio: Array, f_y: Array, young: Array) -> Array:
    """Equation E7-7: A_e / A_g = 0.038 E / (F_y D / t) + 2/3 [-], for D / t = `ratio`.

    It is 1 up to D / t = 0.11 E / F_y. From 0.45 E / F_y the tube is not covered, and gets 0.
    """
    thinness = ratio * (f_y / young)
    share = np.where(thinness <= 0.11, 1.0, np.minimum(1.0, 0.038 / thinness + 2 / 3))
    return np.where(thinness < 0.45, share, 0.0)


def effective_share(element: Array, ratio: Array, f_y: Array, f_n: Array, young: Array) -> Array:
    """Return the share of each `Element` that bears in compression [-]."""
    ratio = np.maximum(ratio, 1.0)
    flat = effective_width(element, ratio, f_y, f_n, young)
    return np.where(element == Element.ROUND_WALL, effective_tube(ratio, f_y, young), flat)
