"""Section H1 and appendix 8: a member in compression, bent by its end moments."""

import numpy as np

from trusstopo.arrays import Array

PHI, OMEGA = 0.90, 1.67  # for flexure, F1
COMPACT_BOX, COMPACT_ROUND = 1.12, 0.07  # b / t over √(E / F_y), D / t over E / F_y; table B4.1b


def interaction(axial: Array, euler: Array, greater: Array, lesser: Array) -> Array:
    """Equations H1-1a and H1-1b [-]. The moment is raised by B₁ = C_m / (1 - α P_r / P_e1) ≥ 1 of
    A-8-3, with C_m = 0.6 + 0.4 M₁ / M₂ for moments that bend the member one way.

    axial            P_r / P_c [-]
    euler            α P_r / P_e1 [-]
    greater, lesser  the end moments over M_c, both positive [-]
    """
    bending = np.maximum(greater, (0.6 * greater + 0.4 * lesser) / np.maximum(1 - euler, 1e-3))
    return np.where(axial >= 0.2, axial + 8 / 9 * bending, axial / 2 + bending)
