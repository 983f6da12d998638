from itertools import permutations, product

import numpy as np

from trusstopo.structure.solids import Solid


def test_a_solid_with_a_hollow_agrees_with_points_along_each_segment():
    """Between nodes, which graze its walls and edges, and between any points of it."""
    points = np.array(list(product(range(5), repeat=3)), float)
    cubes = [c for c in product(range(4), repeat=3) if not (c[0] in (1, 2) and c[1] == c[2] == 1)]
    paths = [
        np.cumsum([[0, 0, 0], *np.eye(3, dtype=int)[list(p)]], 0) for p in permutations(range(3))
    ]
    solid = Solid(
        points, np.array([(c + path) @ [25, 5, 1] for c in cubes for path in paths]), 1e-6
    )

    def is_hollow(p):
        return ((p > np.array([1, 1, 1]) + 1e-9) & (p < np.array([3, 2, 2]) - 1e-9)).all(axis=-1)

    rng = np.random.default_rng(0)
    ends = np.r_[points, rng.integers(0, 9, (100, 3)) / 2]
    a, b = ends[~is_hollow(ends)][rng.integers(0, (~is_hollow(ends)).sum(), (2, 3000))]
    a, b = a[(a != b).any(axis=1)], b[(a != b).any(axis=1)]
    along = a + np.linspace(0, 1, 400)[:, None, None] * (b - a)
    assert np.array_equal(solid.covers(a, b), ~is_hollow(along).any(axis=0))
