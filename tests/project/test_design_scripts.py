"""The scripts in scripts/designs, against their known optima."""

import numpy as np
import pytest
from designs import half_wheel, obstacle, torsion_tube
from designs.obstacle import Membrane
from shared.derivatives import differences


def test_the_membrane():
    membrane = Membrane(7)
    x = membrane.problem()["x0"]
    assert membrane.gradient(x) == pytest.approx(differences(x, membrane.area), abs=1e-6)
    assert np.abs(membrane.hessian(x) - differences(x, membrane.gradient)).max() < 1e-6


@pytest.mark.parametrize(("script", "within"), [(half_wheel, 0.006), (torsion_tube, 0.009)])
def test_closed_forms_are_approached_from_above(script, within):
    excess = np.array(script.main()) / script.EXACT - 1
    assert (np.diff(excess) < 0).all() and 0 < excess[-1] < within


def test_the_obstacle_script(tmp_path):
    assert obstacle.main(22, tmp_path).fun == pytest.approx(2.429547, abs=1e-6)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["surface.png", "surface.vtu"]
