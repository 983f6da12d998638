"""Chapter K: welded truss connections of HSS in one plane, as nominal strengths P_n [F].

Tables K3.1 and K3.2 are those of 360-22. It leaves rectangular T, Y and cross connections to
chapter J, and they have here the forms that 360-10 gave them in its table K2.2. Q_f, Q_g, B_e, the
yielding of a branch and the plastification of a rectangular face under one branch have the forms
of `en1993.joints`.

    t, height  the chord's design wall, and its height H in the plane [L]
    f_y        F_y, of the chord [F/L²]
    sine       sin θ, of the angle between the branch and the chord [-]
    beta       β, the branch's width over the chord's, or β_eff in a rectangular K connection [-]
    gamma      γ = D / 2 t or B / 2 t [-]
    bearing    l_b = H_b / sin θ [L]
"""

import numpy as np

from trusstopo.arrays import Array

# φ and Ω of each limit state.
PLASTIFICATION = (0.90, 1.67)  # but for a rectangular face under one branch
YIELD_LINES = (1.00, 1.50)  # for that, and the yielding of side walls
PUNCHING = BRANCH_YIELDING = (0.95, 1.58)
CRIPPLING = (0.75, 2.00)
WALL_BUCKLING = SHEAR = (0.90, 1.67)

ASD_STRESS = 0.6  # F_c / F_y, in the chord's utilisation U
STRONGEST = 360e6  # pascals
YIELD_RATIO = 0.8  # the most F_y / F_u, but for ASTM A500 grade C
CORNER = 1.5  # k / t


def round_y_face(f_y: Array, t: Array, beta: Array, gamma: Array, sine: Array) -> Array:
    """Equation K3-2 without Q_f: F_y t² (3.1 + 15.6 β²) γ^0.2 / sin θ."""
    return f_y * t**2 * (3.1 + 15.6 * beta**2) * gamma**0.2 / sine


def round_x_face(f_y: Array, t: Array, beta: Array, sine: Array) -> Array:
    """Equation K3-3 without Q_f: F_y t² 5.7 / ((1 - 0.81 β) sin θ)."""
    return f_y * t**2 * 5.7 / ((1 - 0.81 * beta) * sine)


def round_k_face(f_y: Array, t: Array, beta: Array, q_g: Array, sine: Array) -> Array:
    """Equations K3-4 and K3-5 without Q_f: F_y t² (2.0 + 11.33 β) Q_g / sin θ, with the β of the
    compressed branch."""
    return q_g * f_y * t**2 / sine * (2.0 + 11.33 * beta)


def round_punching(f_y: Array, t: Array, d_b: Array, sine: Array) -> Array:
    """Equation K3-1, if D_b < D - 2 t: 0.6 F_y t π D_b (1 + sin θ) / (2 sin² θ)."""
    return 0.3 * np.pi * f_y * t * d_b * (1 + sine) / sine**2


def box_k_face(f_y: Array, t: Array, beta: Array, gamma: Array, sine: Array) -> Array:
    """Equation K3-7 without Q_f: 9.8 F_y t² β_eff √γ / sin θ."""
    return 9.8 * f_y * t**2 * beta * np.sqrt(gamma) / sine


def box_punching(f_y: Array, t: Array, h_b: Array, widths: Array, sine: Array) -> Array:
    """Equation K3-8: 0.6 F_y t (2 H_b / sin θ + widths) / sin θ, where `widths` is B_b + B_ep in a
    K connection and 2 B_ep in the others."""
    return 0.6 * f_y * t * (2 * h_b / sine + widths) / sine


def wall_yielding(f_y: Array, t: Array, bearing: Array, sine: Array) -> Array:
    """Equation J10-2 for two walls, at β = 1: 2 F_y t (5 k + l_b) / sin θ."""
    return 2 * f_y * t * (5 * CORNER * t + bearing) / sine


def wall_crippling(
    f_y: Array, young: Array, t: Array, height: Array, bearing: Array, sine: Array
) -> Array:
    """Equation J10-4 likewise, without Q_f: 1.6 t² (1 + 3 l_b / (H - 3 t)) √(E F_y) / sin θ."""
    return 1.6 * t**2 * (1 + 3 * bearing / _flat(height, t)) * np.sqrt(young * f_y) / sine


def wall_buckling(f_y: Array, young: Array, t: Array, height: Array, sine: Array) -> Array:
    """Equation J10-8 likewise, in a cross connection: 48 t³ √(E F_y) / ((H - 3 t) sin θ)."""
    return 48 * t**2 * t * np.sqrt(young * f_y) / (_flat(height, t) * sine)


def shear_area(height: Array, t: Array) -> Array:
    """Section G4: A_w = 2 (H - 3 t) t [L²], for V_n = 0.6 F_y A_w. Up to H / t = 35, C_v2 = 1."""
    return 2 * _flat(height, t) * t


def _flat(height: Array, t: Array) -> Array:
    return np.maximum(height - 2 * CORNER * t, t)
