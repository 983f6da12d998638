"""Predictor-corrector methods for convex programs over cones."""
