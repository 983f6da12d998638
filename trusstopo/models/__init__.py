"""The design models: from a ground structure to a checked, optimal truss."""
