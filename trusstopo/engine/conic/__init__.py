"""The fast path: predictor-corrector steps for convex programs over cones."""
