"""Clause 6.2.3: members in tension."""

GAMMA_M2 = 1.25  # the recommended value of 6.1 [-]


def ultimate_resistance(a_net: float, f_u: float) -> float:
    """Equation 6.7: N_u,Rd = 0.9 A_net f_u / γ_M2 [F].

    a_net  A_net, the net area [L²]
    f_u    the ultimate strength [F/L²]
    """
    return 0.9 * a_net * f_u / GAMMA_M2
