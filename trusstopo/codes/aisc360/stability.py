"""Chapter C: the direct analysis method."""

REDUCED_STIFFNESS = 0.8  # C2.3 [-], the factor on every stiffness in a second-order analysis
ASD_LOADS = 1.6  # C2.1(d) [-], the factor on ASD combinations in that analysis
