"""The response of a truss: statics, buckling, vibration and large displacements."""
