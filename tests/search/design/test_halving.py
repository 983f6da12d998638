import numpy as np
import pytest
from helpers import brief_design, girder


@pytest.mark.long
def test_the_truss_does_not_depend_on_the_cores():
    masses = []
    one = brief_design(girder(), progress=lambda now: masses.append(now.objective))
    two = brief_design(girder(), cores=2)
    assert np.array_equal(one.nodes, two.nodes) and np.array_equal(one.areas, two.areas)
    assert masses == sorted(masses, reverse=True) and masses[0] > masses[-1] == one.objective
