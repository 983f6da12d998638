from itertools import product
from pathlib import Path

import meshio
import numpy as np
import pytest
from helpers import cantilever
from shared.meshes import read

import trusstopo


@pytest.mark.parametrize("name", ["m.stl", "m.off", "m.ply"])
@pytest.mark.parametrize("binary", [False, True])
def test_a_surface_is_read_whole_or_not_at_all(name, binary):
    points = np.r_[np.zeros((1, 3)), np.eye(3)]
    faces = np.array([[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]], np.int32)
    meshio.Mesh(points, [("triangle", faces)]).write(
        name, **{} if "off" in name else {"binary": binary}
    )
    problem = read(name, axes=3)
    assert problem.nodes.tolist() == points.tolist() and "confined to that surface" in str(problem)
    data = Path(name).read_bytes()
    for end in range(0, len(data) - 3, 3):
        Path(name).write_bytes(data[:end])
        with pytest.raises(trusstopo.InputError):
            read(name, axes=3)


def test_a_closed_surface_is_a_solid_with_its_inside():
    """An L, whose ends are concave faces, against a box less a keep-out."""
    corners = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]
    lines = [f"v {x} {y} {z}" for y, (x, z) in product((0, 1), corners)]
    lines += ["f 1 2 3 4 5 6", "f 7 8 9 10 11 12"]
    lines += [f"f {k} {k % 6 + 1} {k % 6 + 7} {k + 6}" for k in range(1, 7)]
    Path("l.obj").write_text("\n".join(lines))
    tables = cantilever((4, 2, 4), (2, 1, 2))
    problem = trusstopo.Problem(**tables, domain={"solid": "l.obj"})
    boxed = trusstopo.Problem(
        **tables, domain={"keep_out": [{"min": [1, -1, 1], "max": [3, 2, 3]}]}
    )
    assert len(problem.nodes) == 63 and np.array_equal(problem.candidates(), boxed.candidates())
    Path("l.obj").write_text("\n".join(lines[:-1]))
    with pytest.raises(trusstopo.InputError, match="not closed: 4 edges"):
        trusstopo.Problem(**tables, domain={"solid": "l.obj"})
