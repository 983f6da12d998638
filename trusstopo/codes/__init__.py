"""The formulae of the standards, as plain functions of numbers or arrays.

Units are any consistent set, written [F] for force, [L] for length and [-] for none.
"""
