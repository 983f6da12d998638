import pytest
from helpers import cantilever
from shared.domains import assert_candidates, in_l, l_mesh


@pytest.mark.parametrize(
    ("kind", "axes"),
    [("triangle", 2), ("quad", 2), ("quad", 3), ("tetra", 3), ("wedge", 3), ("hexahedron", 3)],
)
def test_concave_meshes(kind, axes):
    l_mesh(kind).write("shape.vtu")
    assert_candidates(
        cantilever((1,) * axes, (2, 1, 1)[:axes], nodes={"mesh": "shape.vtu"}), inside=in_l
    )
