"""Clauses 5.2 and 5.3: when a structure is analysed as deformed, and with what imperfection."""

FIRST_ORDER_FACTOR = 10.0  # α_cr of 5.2.1(3) [-], from which a first-order analysis will do
SWAY = 1 / 200  # φ₀ of 5.3.2(3) [-], without the reductions for height and number of columns
BOW = 1 / 500  # e₀ / L of 5.3.3(1) [-], for the members that a bracing system restrains
RESTRAINT = 1 / 100  # of a restrained member's compression [-], the local force of 5.3.3(4)
