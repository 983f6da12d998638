"""Clause 6.3.3 with annex B: a tube of class 1 or 2 in compression, bent by its end moments."""

import numpy as np

from trusstopo.arrays import Array


def interaction(axial: Array, slenderness: Array, greater: Array, lesser: Array) -> Array:
    """Equation 6.61: n + k_yy M / M_Rd [-], with k_yy = C_my (1 + min(λ̄ - 0.2, 0.8) n) of table
    B.1, and C_my = 0.6 + 0.4 ψ ≥ 0.4 of table B.3.

    axial            n = N_Ed / N_b,Rd [-]
    slenderness      λ̄ [-]
    greater, lesser  the end moments over M_pl,Rd; the lesser is negative in double curvature [-]
    """
    growth = np.minimum(np.maximum(slenderness - 0.2, 0.0), 0.8)
    return axial + (1 + growth * axial) * np.maximum(0.6 * greater + 0.4 * lesser, 0.4 * greater)
