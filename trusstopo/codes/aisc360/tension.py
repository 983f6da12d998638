"""Chapter D: members in tension."""

PHI = 0.75  # φ_t for rupture [-]
OMEGA = 2.0  # Ω_t for rupture [-]


def rupture_strength(a_e: float, f_u: float, is_asd: bool) -> float:
    """Equation D2-2 with its factor: φ_t F_u A_e, or under ASD F_u A_e / Ω_t [F].

    a_e  A_e = U A_n, the effective net area [L²]
    f_u  F_u, the tensile strength [F/L²]
    """
    return f_u * a_e * (1 / OMEGA if is_asd else PHI)
