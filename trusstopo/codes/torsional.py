"""Elastic buckling of a strut that twists: AISC 360, E4, and the N_cr of EN 1993-1-1, 6.3.1.4.

The axes are the principal ones. The equations are AISC's, in loads in place of stresses.
"""

import numpy as np

from trusstopo.arrays import Array

SHEAR = 1 / 2.6  # G / E [-]


def torsional_load(
    young: Array, torsion: Array, warping: Array, polar: Array, length: Array
) -> Array:
    """Equations E4-2 and E4-7: N_z = (π² E C_w / L² + G J) / r₀² [F].

    torsion  J [L⁴]
    warping  C_w [L⁶]
    polar    r₀² = x₀² + y₀² + (I_x + I_y) / A, about the shear centre [L²]
    """
    return young * (np.pi**2 * warping / length**2 + SHEAR * torsion) / polar


def monosymmetric_load(n_y: Array, n_z: Array, offset: Array) -> Array:
    """Equation E4-3: the lesser root of (N - N_y) (N - N_z) = N² y₀² / r₀² [F].

    n_y     the Euler load about the axis of symmetry [F]
    offset  y₀² / r₀² = 1 - H [-]
    """
    bending, twisting = 1 / n_y, 1 / n_z
    root = np.sqrt((bending - twisting) ** 2 + 4 * offset * bending * twisting)
    return 2 / (bending + twisting + root)


def unsymmetric_load(n_x: Array, n_y: Array, n_z: Array, x_offset: Array, y_offset: Array) -> Array:
    """Equation E4-4: the least root [F], for the offsets x₀² / r₀² and y₀² / r₀² [-], of

    (N - N_x) (N - N_y) (N - N_z) = N² (N - N_y) x₀² / r₀² + N² (N - N_x) y₀² / r₀²

    In 1 / N, less the mean of its three roots, that is a cubic for Viète's formula.
    """
    mean = (1 / n_x + 1 / n_y + 1 / n_z) / 3
    x, y, z = (1 / (load * mean) - 1 for load in (n_x, n_y, n_z))
    with_x, with_y = x_offset * (x + 1) * (z + 1), y_offset * (y + 1) * (z + 1)
    spread = np.sqrt((x**2 + y**2 + z**2 + 2 * (with_x + with_y)) / 6 + 1e-30)
    cosine = (x * y * z - with_x * y - with_y * x) / (2 * spread**3)
    return 1 / (mean * (1 + 2 * spread * np.cos(np.arccos(np.clip(cosine, -1, 1)) / 3)))
