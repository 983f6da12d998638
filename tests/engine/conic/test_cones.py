import numpy as np
import pytest
from shared.newton_systems import interior

from trusstopo.engine.conic.cones import Cone, Scaling


def test_the_scaling_of_a_cone():
    rng, cone = np.random.default_rng(0), Cone(3, 20)
    x, z, change = interior(cone, rng), interior(cone, rng), rng.normal(size=63)
    scaling = Scaling(cone, x, z)
    assert scaling.apply(z) == pytest.approx(x)
    assert scaling.product(scaling.lift(change), z) == pytest.approx(change)
    assert scaling.product(x, cone.inverse(x)) @ cone.identity() == pytest.approx(cone.degree)
    scalars, (a, b, c) = cone.split(x + cone.longest_step(x, change) * change)
    assert min(scalars.min(), (a * c - b * b / 2).min()) == pytest.approx(0, abs=1e-12)
