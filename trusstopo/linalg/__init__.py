"""Factorisations of symmetric matrices, behind one interface for each kind."""
