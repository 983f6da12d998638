import numpy as np
from shared.members import screens_of, warren, welded


def test_variants_with_one_geometry_fare_as_they_do_when_each_is_solved():
    limits = [{"directions": "y", "limit": 0.03}]
    screens = screens_of(welded(displacement_limits=limits, design={"gravity": True}))
    design = warren(screens)
    picks = np.random.default_rng(0).integers(10, 40, (6, 15))
    still = screens.batch(design, picks=picks)
    moving = screens.batch(design, picks=picks, nodes=still.nodes)
    assert still.is_still and not moving.is_still
    assert np.allclose(screens.whole(still).rows, screens.whole(moving).rows, 1e-6)
