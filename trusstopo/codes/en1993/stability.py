"""Clauses 5.2 and 5.3: when a structure is analysed as deformed, and with what imperfection."""

FIRST_ORDER_FACTOR = 10.0  # α_cr of 5.2.1(3) [-], from which a first-order analysis will do
SWAY = 1 / 200  # φ₀ of 5.3.2(3) [-], without the reductions for height and number of columns
