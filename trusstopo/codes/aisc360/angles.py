"""Sections E5 and E6: single angles that are connected by one leg, and double angles."""

import numpy as np

from trusstopo.arrays import Array

MOST_SLENDER = 200.0  # E5's limit on L_c / r [-]
LEG_RATIO = 1.7  # E5 covers the longer leg over the shorter below this [-]

# For a plane truss and a space truss: the two lines of L_c / r in L / r_a, which meet at 80 or 75,
# and for the shorter leg the factors on (b_l / b_s)² - 1 and on L / r_z.
_PLANE = ((72, 0.75), (32, 1.25), 4, 0.95)
_SPACE = ((60, 0.8), (45, 1.0), 6, 0.82)


def twists(ratio: Array, f_y: Array, young: Array) -> Array:
    """E4 holds for a single angle only if its longer leg has b / t = `ratio` > 0.71 √(E / F_y)."""
    return ratio > 0.71 * np.sqrt(young / f_y)


def effective_slenderness(about_a: Array, about_z: Array, legs: Array, in_plane: bool) -> Array:
    """Equations E5-1 and E5-2, or in a space truss E5-3 and E5-4: L_c / r [-].

    about_a  L / r_a, about the geometric axis parallel to the connected leg [-]
    about_z  L / r_z, about the minor principal axis [-]
    legs     the other leg over the connected one [-]
    """
    (a, b), (c, d), added, floor = _PLANE if in_plane else _SPACE
    plain = np.maximum(a + b * about_a, c + d * about_a)
    return np.where(legs > 1, np.maximum(plain + added * (legs**2 - 1), floor * about_z), plain)


def longest(r_a: Array, r_z: Array, legs: Array, in_plane: bool) -> Array:
    """Return the length [L] at which that reaches 200, for the radii r_a and r_z [L]."""
    _, (c, d), added, floor = _PLANE if in_plane else _SPACE
    by_shorter = np.minimum(
        r_a * (MOST_SLENDER - c - added * (legs**2 - 1)) / d, r_z * MOST_SLENDER / floor
    )
    return np.where(legs > 1, by_shorter, r_a * (MOST_SLENDER - c) / d)


def widest_spacing(slenderness: Array) -> Array:
    """E6.2: the connectors' a / r_i [-] is at most 3/4 of the member's governing slenderness."""
    return 0.75 * slenderness


def modified_slenderness(slenderness: Array, spacing: Array) -> Array:
    """Equations E6-2a and E6-2b: (L_c / r)_m [-] of two angles back to back, with K_i = 0.5, whose
    connectors are welded or pretensioned.

    slenderness  (L_c / r)_o of the two as one, about the axis between them [-]
    spacing      a / r_i, the connectors' distance over the least radius of one angle [-]
    """
    return np.where(spacing > 40, np.hypot(slenderness, 0.5 * spacing), slenderness)
