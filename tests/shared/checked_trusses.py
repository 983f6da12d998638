"""A plane truss and a tower that have been checked, for the writers."""

from functools import cache

import numpy as np
from helpers import HOSTILE, given

WARREN = [[0, 0], [2, 1.5], [4, 0], [6, 1.5], [8, 0]]
WEB = [[1, 2], [2, 3], [3, 4], [4, 5], [1, 3], [3, 5], [2, 4]]


@cache
def plane(origin=(0, 0), catalogue=None):
    """On an inclined roller, under self-weight, with three combinations."""
    areas = [1e-3] * 4 + [5e-4] * 2 + [2e-3]
    return given(
        np.add(WARREN, origin),
        WEB,
        1.8732e-3 if catalogue else areas,
        name=HOSTILE,
        supports=[{"nodes": [1], "fix": "xy"}, {"nodes": [5], "normal": [-1, 2]}],
        loads=[
            {"nodes": [3], "force": [0, -5e4]},
            {"nodes": [2], "force": [2e4, 0], "case": "wind"},
        ],
        combinations={HOSTILE: {"main": 1.5, "self_weight": 1.35}, "both": {"main": 1, "wind": 1}},
        service={"usual": {"main": 1}},
        design={"gravity": [0, -9.81]},
        **({"section": {"catalogue": catalogue}} if catalogue else {}),
    )


@cache
def space():
    """A tower of six storeys, with a redundant diagonal in each."""
    points = [[x, y, 2 * k] for k in range(7) for x, y in ((0, 0), (1.5, 0), (0.7, 1.3))]
    pairs = [
        pair
        for k in range(0, 18, 3)
        for i, j in ((1, 2), (2, 3), (3, 1))
        for pair in ([k + i, k + i + 3], [k + i, k + j + 3], [k + i + 3, k + j + 3])
    ] + [[k + 2, k + 4] for k in range(0, 18, 3)]
    return given(
        points,
        pairs,
        np.resize([1e-3, 4e-4, 3e-4], len(pairs)),
        supports=[{"nodes": [1, 2, 3], "fix": "xyz"}],
        loads=[{"nodes": [19], "force": [3e3, 1e3, -2e4]}],
        design={"crossings": True},
    )
