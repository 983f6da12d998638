"""Table 5.2 and EN 1993-1-5, 4.4: the effective parts of a class 4 section in compression."""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.codes.elements import Element


def epsilon(f_y: Array, young: Array) -> Array:
    """Table 5.2: ε = √(235 MPa / f_y) [-]. Steel's E = 210 GPa gives the unit of both [F/L²]."""
    return np.sqrt(235 / 210_000 / (f_y / young))


def plate_reduction(ratio: Array, eps: Array, is_internal: Array) -> Array:
    """EN 1993-1-5, equations 4.2 and 4.3 with ψ = 1: ρ [-] of a flat part of c / t = `ratio`.

    λ̄_p = (c / t) / (28.4 ε √k_σ)
    internal   k_σ = 4      ρ = (λ̄_p - 0.22) / λ̄_p²    class 4 beyond c / t = 42 ε
    outstand   k_σ = 0.43   ρ = (λ̄_p - 0.188) / λ̄_p²   beyond 11.5 ε, the limit for an angle
    """
    k_sigma = np.where(is_internal, 4.0, 0.43)
    slenderness = np.maximum(ratio / (28.4 * eps * np.sqrt(k_sigma)), 0.5)
    rho = (slenderness - np.where(is_internal, 0.22, 0.188)) / slenderness**2
    return np.where(ratio > np.where(is_internal, 42, 11.5) * eps, np.minimum(1.0, rho), 1.0)


def tube_reduction(ratio: Array, eps: Array) -> Array:
    """EN 1993-1-1:2022: A_eff / A = √(90 ε² / (d / t)) ≤ 1 [-], for d / t = `ratio`.

    Beyond d / t = 240 ε² the tube is a shell, which this does not cover, and it gets 0.
    """
    share = np.sqrt(90.0 * eps**2 / np.maximum(ratio, 90.0 * eps**2))
    return np.where(ratio <= 240.0 * eps**2, share, 0.0)


def effective_share(element: Array, ratio: Array, f_y: Array, young: Array) -> Array:
    """Return the share of each `Element` that bears in compression [-]."""
    eps = epsilon(f_y, young)
    flat = plate_reduction(ratio, eps, (element == Element.BOX_WALL) | (element == Element.WEB))
    return np.where(element == Element.ROUND_WALL, tube_reduction(ratio, eps), flat)
