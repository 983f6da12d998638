import numpy as np
import pytest
from helpers import solve
from shared.frames import arch, frame

import trusstopo


@pytest.mark.parametrize("model", ["plastic", "stress"])
def test_an_inclined_roller_pushes_along_its_normal_and_slides_across_it(model):
    result = solve(arch(), model)
    assert result.volume == pytest.approx(4) and len(result.bars) == 2
    assert result.reactions[0, :2] == pytest.approx(np.array([[5, 5], [-5, 5]]))
    steep = trusstopo.Problem(**arch()).replace({"supports[2].normal": [-1, 2]})
    result = trusstopo.solve(steep, model)
    assert result.volume == pytest.approx(5)
    assert result.displacements[0, 1] == pytest.approx([0.04, 0.02])
    result.save("out", "json")
    assert trusstopo.load_result("out").normals == pytest.approx(np.array([[-1, 2]]) / 5**0.5)


def test_a_displacement_limit_on_an_inclined_roller():
    tables = arch(displacement_limits=[{"nodes": [2], "directions": "y", "limit": 0.01}])
    tables["supports"][1]["normal"] = [-1, 2]
    assert solve(tables, "stress").areas[0] == pytest.approx(0.5)


def test_a_roller_in_space_with_a_second_restraint():
    supports = [{"nodes": [1], "fix": "xyz"}, {"nodes": [2], "normal": [0, 1, 1]}]
    supports.append({"nodes": [2], "fix": "x"})
    loads = [{"nodes": [2], "force": [3, 0, -8]}]
    result = solve(
        frame([[0, 0, 0], [0, 2, 0]], [[1, 2]], supports=supports, loads=loads), "plastic"
    )
    assert result.forces[0] == pytest.approx([8]) and result.reactions[0, 1] == pytest.approx(
        [-3, 8, 8]
    )
