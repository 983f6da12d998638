import meshio
import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from shared.checked_trusses import plane, space
from shared.shaped_trusses import sampler


@pytest.mark.parametrize("make", [space, sampler, lambda: plane((500_000, 4_600_000))])
def test_the_body_is_one_closed_solid_wherever_it_stands(make):
    for path in make().save(".", "stl,body"):
        mesh = meshio.read(path)
        a, b, c = mesh.points[mesh.cells[0].data].astype(float).swapaxes(0, 1)
        assert np.linalg.norm(np.cross(b - a, c - a), axis=1).min() > 0
        assert np.abs(mesh.points).max() < 20
    triangles = mesh.cells[0].data
    edges = coo_array(
        (np.ones(triangles.size), (triangles.ravel(), np.roll(triangles, 1, 1).ravel()))
    )
    assert edges.tocsr().max() == 1 and abs(edges - edges.T).max() == 0
    assert connected_components(edges)[0] == 1 and (np.cross(a, b) * c).sum() > 0
    assert (b"Origin at (50000" in path.read_bytes()[:80]) == (make not in (space, sampler))
