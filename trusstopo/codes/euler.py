"""Elastic buckling of a straight strut, on which every standard builds."""

import numpy as np

from trusstopo.arrays import Array


def euler_loads(young: Array, inertias: Array, lengths: Array) -> Array:
    """N_cr = π² E I / L² [F], for the modulus [F/L²], inertia [L⁴] and buckling length [L]."""
    return np.pi**2 * young * inertias / lengths**2
