import numpy as np
import pytest
from helpers import girder, short_design


@pytest.mark.long
def test_the_truss_does_not_depend_on_the_cores():
    masses = []
    one = short_design(girder(), progress=lambda now: masses.append(now.objective))
    two = short_design(girder(), cores=2)
    assert np.array_equal(one.nodes, two.nodes) and np.array_equal(one.areas, two.areas)
    assert masses == sorted(masses, reverse=True) and masses[0] > masses[-1] == one.objective
