"""Trusses and the space that they may take: geometry, operators, symmetry and analysis."""
