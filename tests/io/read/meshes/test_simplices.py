import meshio
import numpy as np
import pytest
from helpers import cantilever
from shared.meshes import read

import trusstopo


def test_a_concave_polygon_cell():
    corners = [[2.0, 0, 0], [2, 1, 0], [1, 1, 0], [1, 2, 0], [0, 2, 0], [0, 0, 0]]
    meshio.Mesh(corners, [("polygon", [range(6)])]).write("cell.vtu")
    bars = trusstopo.Problem(**cantilever(nodes={"mesh": "cell.vtu"})).candidates().tolist()
    assert [1, 5] in bars and [2, 4] in bars and not any(pair in bars for pair in ([1, 3], [0, 3]))


@pytest.mark.parametrize("lift", [0.01, -0.01])
def test_a_warped_face_of_a_solid_keeps_both_diagonals(lift):
    points = np.array(
        [[x, y, z] for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))], float
    )
    points[6, 2] += lift
    meshio.Mesh(points, [("hexahedron", [range(8)])]).write("m.vtu")
    assert len(read("m.vtu", axes=3).candidates()) == 28
