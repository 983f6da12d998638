"""EN 1993-1-8:2005, chapter 7: welded joints of hollow sections in one plane, without γ_M5.

Each resistance is an axial force in the brace [F], unless it says otherwise.

    0, i        the chord and the brace
    d, b, h, t  a diameter, a width across the plane, a depth in it, and a wall [L]
    f_y         the yield strength [F/L²]
    sine        sin θ_i, of the angle between the brace and the chord [-]
    beta        β, the brace's width over the chord's; in a K joint of boxes, the mean of the
                braces' widths and depths over it [-]
    gamma       γ = d_0 / 2 t_0 or b_0 / 2 t_0 [-]
    gap         g, between the toes of two braces [L]
"""

import numpy as np

from trusstopo.arrays import Array

GAMMA_M5 = 1.0
LEAST_ANGLE = 30.0  # degrees, 7.1.2(3)
LEAST_LENGTH = 6.0  # of a bar over its depth, for secondary moments to be neglected, 5.1.5(3)
ECCENTRICITY = 0.25  # the most, of the chord's depth, 5.1.5(5). No gap joint reaches the least.
THINNEST, THICKEST = 2.5e-3, 25e-3  # metres: of any wall, and of a chord's, 7.1.1(5) and (6)
FULL_STRENGTH, STRONGEST = 355e6, 460e6  # pascals, 7.1.1(4)
STRONG_STEEL = 0.9  # on all resistances, between those two
WIDE = 0.85  # the β from which a box's side walls take over from its face
ROUND_BRACE = np.pi / 4  # on the resistances of a box chord, with b_i = h_i = d_i
ROOT_3 = np.sqrt(3)


# Round chords, table 7.2.


def round_stress_factor(n_p: Array) -> Array:
    """k_p = 1 - 0.3 n_p (1 + n_p) [-], for the compression n_p = σ_p / f_y0 ≥ 0 on the chord's
    less compressed side. It multiplies the three resistances of the face."""
    return 1 - 0.3 * n_p * (1 + n_p)


def gap_factor(gamma: Array, gap: Array, t_0: Array) -> Array:
    """k_g = γ^0.2 (1 + 0.024 γ^1.2 / (1 + exp(0.5 g / t_0 - 1.33))) [-]."""
    root = gamma**0.2
    return root * (1 + 0.024 * gamma * root / (1 + np.exp(np.minimum(0.5 * gap / t_0 - 1.33, 50))))


def round_y_face(f_y0: Array, t_0: Array, beta: Array, gamma: Array, sine: Array) -> Array:
    """Chord face failure of a T or Y joint: γ^0.2 f_y0 t_0² (2.8 + 14.2 β²) / sin θ."""
    return gamma**0.2 * f_y0 * t_0**2 * (2.8 + 14.2 * beta**2) / sine


def round_x_face(f_y0: Array, t_0: Array, beta: Array, sine: Array) -> Array:
    """That of an X joint: f_y0 t_0² 5.2 / ((1 - 0.81 β) sin θ)."""
    return f_y0 * t_0**2 * 5.2 / ((1 - 0.81 * beta) * sine)


def round_k_face(f_y0: Array, t_0: Array, beta: Array, k_g: Array, sine: Array) -> Array:
    """That of a K or N joint: k_g f_y0 t_0² (1.8 + 10.2 β) / sin θ, with the compressed β."""
    return k_g * f_y0 * t_0**2 / sine * (1.8 + 10.2 * beta)


def round_punching(f_y0: Array, t_0: Array, d_i: Array, sine: Array) -> Array:
    """Punching shear, if d_i ≤ d_0 - 2 t_0: f_y0 t_0 π d_i (1 + sin θ) / (2 √3 sin² θ)."""
    return np.pi / (2 * ROOT_3) * f_y0 * t_0 * d_i * (1 + sine) / sine**2


# Square and rectangular chords, tables 7.11 and 7.12.


def box_stress_factor(n: Array, beta: Array | float) -> Array:
    """k_n = 1.3 - 0.4 n / β ≤ 1 [-], for the compression n = σ_0 / f_y0 ≥ 0 on the chord's more
    compressed side. It multiplies the resistances of the face and of the side walls."""
    return np.minimum(1.0, 1.3 - 0.4 / beta * n)


def box_y_face(f_y0: Array, t_0: Array, beta: Array, eta: Array, sine: Array) -> Array:
    """Chord face failure of a T, Y or X joint, up to β = 0.85, with η = h_i / b_0:
    f_y0 t_0² (2 η / sin θ + 4 √(1 - β)) / ((1 - β) sin θ)."""
    return f_y0 * t_0**2 * (2 * eta / sine + 4 * np.sqrt(1 - beta)) / ((1 - beta) * sine)


def wall_slenderness(f_y0: Array, young: Array, h_0: Array, t_0: Array, sine: Array) -> Array:
    """λ̄ = 3.46 (h_0 / t_0 - 2) √(1 / sin θ) / (π √(E / f_y0)) [-] of a side wall."""
    return 3.46 / np.pi * (h_0 / t_0 - 2) * np.sqrt(f_y0 / (young * sine))


def side_walls(f_b: Array, t_0: Array, h_i: Array, sine: Array) -> Array:
    """Side wall failure at β = 1: f_b t_0 (2 h_i / sin θ + 10 t_0) / sin θ.

    f_b  f_y0 in tension; in compression χ f_y0, or 0.8 χ f_y0 sin θ in an X joint [F/L²]
    """
    return f_b * t_0 * (2 * h_i / sine + 10 * t_0) / sine


def box_k_face(f_y0: Array, t_0: Array, beta: Array, gamma: Array, sine: Array) -> Array:
    """Chord face failure of a K or N joint with a gap: 8.9 f_y0 t_0² √γ β / sin θ."""
    return 8.9 * f_y0 * t_0**2 * np.sqrt(gamma) * beta / sine


def effective_width(b_i: Array, gamma: Array, strengths: Array | float = 1.0) -> Array:
    """b_eff = 10 / (b_0 / t_0) · f_y0 t_0 / (f_yi t_i) · b_i ≤ b_i [L]. `strengths` is the second
    factor; without it, this is b_e,p for punching."""
    return b_i * np.minimum(1.0, 5 / gamma * strengths)


def brace_failure(f_yi: Array, t_i: Array, h_i: Array, widths: Array) -> Array:
    """f_yi t_i (2 h_i - 4 t_i + widths), where `widths` is b_i + b_eff in a K joint, and 2 b_eff
    in a T, Y or X joint from β = 0.85."""
    return f_yi * t_i * (2 * h_i - 4 * t_i + widths)


def box_punching(f_y0: Array, t_0: Array, h_i: Array, widths: Array, sine: Array) -> Array:
    """Up to β = 1 - 1 / γ: f_y0 t_0 (2 h_i / sin θ + widths) / (√3 sin θ), where `widths` is
    b_i + b_e,p in a K joint, and 2 b_e,p in a T, Y or X joint from β = 0.85."""
    return f_y0 * t_0 * (2 * h_i / sine + widths) / (ROOT_3 * sine)


def shear_area(h_0: Array, b_0: Array, t_0: Array, gap: Array) -> Array:
    """A_v = (2 h_0 + α b_0) t_0 [L²], with α = 1 / √(1 + 4 g² / 3 t_0²). Round braces have α = 0,
    as an infinite gap has."""
    return (2 * h_0 + b_0 / np.sqrt(1 + 4 / 3 * (gap / t_0) ** 2)) * t_0


def gap_share(shear_share: Array, shear: Array) -> Array:
    """N_0,Rd / A_0 f_y0 = 1 - (A_v / A_0) (1 - √(1 - (V / V_pl)²)) [-], of the chord in the gap.

    shear_share  A_v / A_0 [-]
    shear        V / V_pl, with V_pl = f_y0 A_v / √3 [-]
    """
    return 1 - shear_share * (1 - np.sqrt(np.maximum(1 - shear**2, 0.0)))


def full_strength_throat(f_y: Array) -> Array:
    """Return a fillet's throat over the wall that it makes fully effective [-], for f_y in pascals.
    It is √2 β_w γ_M2 f_y / f_u by 4.5.3.2, with the strengths of S235, S275, S355, S420, S460."""
    grades = np.searchsorted([236e6, 276e6, 356e6, 421e6], f_y)
    return np.array([0.92, 0.96, 1.11, 1.49, 1.54])[grades]
