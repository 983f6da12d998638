import numpy as np
import pytest
from helpers import cantilever, solve
from shared.domains import in_l, l_mesh
from shared.refinement import along_bars, assert_sound


@pytest.mark.parametrize("size", [(2, 1), (2, 1, 1)])
def test_bars_stay_out_of_a_keep_out(size):
    centre = np.array([1.2, 0.3, 0.4][: len(size)])
    tables = cantilever(
        (6, 3, 2)[: len(size)], size, domain={"keep_out": [{"center": centre, "radius": 0.45}]}
    )
    refined = solve(tables, refine=True)
    assert_sound(refined, solve(tables), 1e-3)
    assert np.linalg.norm(along_bars(refined) - centre, axis=1).min() >= 0.45 - 2e-6


def test_bars_stay_in_a_concave_solid():
    l_mesh("hexahedron").write("shape.vtu")
    tables = cantilever(
        (1, 1, 1),
        (2, 1, 1),
        nodes={"mesh": "shape.vtu"},
        loads=[{"at": [2, 0.5, 0.5], "force": [0, -1, -0.4]}],
    )
    refined = solve(tables, refine=True)
    assert_sound(refined, solve(tables), 1e-3)
    assert in_l(along_bars(refined) - 2e-6).all()
