"""Candidates found by brute force, and a concave mesh to find them in."""

from itertools import combinations

import meshio
import numpy as np

import trusstopo

STEPS = np.linspace(0, 1, 2001)[:, None]


def brute_force(problem, inside=lambda points: True, reach=np.inf, overlaps=False):
    nodes, found = problem.nodes, []
    for a, b in combinations(range(len(nodes)), 2):
        length = np.linalg.norm(nodes[a] - nodes[b])
        detours = (
            np.linalg.norm(nodes - nodes[a], axis=1)
            + np.linalg.norm(nodes - nodes[b], axis=1)
            - length
        )
        allowed = (
            not problem.fixed[[a, b]].all()
            and length <= reach
            and (overlaps or (detours < 1e-12).sum() == 2)
        )
        if allowed and np.all(inside(nodes[a] + STEPS * (nodes[b] - nodes[a]))):
            found.append([a, b])
    return found


def assert_candidates(tables, **rules):
    problem = trusstopo.Problem(**tables)
    expected = brute_force(problem, **rules)
    assert problem.candidates().tolist() == expected and problem._ground.candidates.count == len(
        expected
    )


def l_mesh(kind):
    """The box 2 × 1 (× 1) without its part beyond x = 1 and y = 0.5."""
    solid = kind in ("hexahedron", "tetra", "wedge")
    shape = (5, 3, 3) if solid else (5, 3, 1)
    points, n = np.indices(shape).reshape(3, -1).T / 2, np.arange(np.prod(shape)).reshape(shape)
    quads = np.stack([n[:-1, :-1], n[1:, :-1], n[1:, 1:], n[:-1, 1:]], axis=-1)
    cells = (
        np.concatenate([quads[:, :, :-1], quads[:, :, 1:]], axis=-1).reshape(-1, 8)
        if solid
        else quads.reshape(-1, 4)
    )
    cells = cells[(points[cells].mean(axis=1)[:, :2] < [1, 0.5]).any(axis=1)]
    parts = {
        "triangle": [[0, 1, 2], [0, 2, 3]],
        "wedge": [[0, 1, 2, 4, 5, 6], [0, 2, 3, 4, 6, 7]],
        "tetra": [[0, 1, 3, 4], [1, 2, 3, 6], [1, 4, 5, 6], [3, 4, 6, 7], [1, 3, 4, 6]],
    }.get(kind)
    used, cells = np.unique(cells if parts is None else cells[:, parts], return_inverse=True)
    return meshio.Mesh(
        points[used], [(kind, cells.reshape(-1, len(parts[0]) if parts else 8 if solid else 4))]
    )


def in_l(points):
    return (points[:, :2] <= np.array([1, 0.5]) + 1e-9).any(axis=1)
