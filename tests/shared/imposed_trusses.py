"""Redundant trusses of two materials, with springs, settlement, temperature and pressure."""

from functools import cache

from helpers import HOSTILE, given

STEEL = {"young": 210e9, "tension": 275e6, "density": 7850, "expansion": 12e-6}
ALLOY = {"young": 70e9, "tension": 150e6, "density": 2700, "expansion": 23e-6}
COMBINATIONS = {
    "all": {"main": 1.5, "self_weight": 1.35, "sun": 1, "frost": 0.5, "sinking": 1, "snow": 1},
    "sun alone": {"sun": 1, "self_weight": 0},
    "sinking alone": {"sinking": -2, "self_weight": 0},
    "loads alone": {"main": 1, "snow": 1.5, "self_weight": 1},
}


def _given(points, pairs, light, **tables):
    return given(
        points,
        pairs,
        [1e-3 * (1 + k % 3) for k in range(len(pairs))],
        material=STEEL,
        materials={HOSTILE: ALLOY},
        groups=[{"bars": light, "material": HOSTILE, "linked": False}],
        combinations=COMBINATIONS,
        service={"winter": {"frost": 1, "sinking": 0.5}},
        design={"gravity": [0] * (len(points[0]) - 1) + [-9.81], "crossings": True},
        **tables,
    )


@cache
def girder():
    """Three braced panels on a pin, a spring, an inclined roller and one with springs too."""
    points = [[x, y] for x in (0, 3, 6, 9) for y in (0, 2)]
    pairs = [[k + i, k + j] for k in (1, 3, 5) for i, j in ((0, 2), (1, 3), (0, 3), (1, 2))]
    return _given(
        points,
        [*pairs, [1, 2], [3, 4], [5, 6], [7, 8]],
        [3, 4, 6, 14],
        supports=[
            {"nodes": [1], "fix": "xy"},
            {"nodes": [3], "stiffness": [0, 4e7]},
            {"nodes": [5], "normal": [1, 3]},
            {"nodes": [7], "normal": [-1, 2], "stiffness": [2e7, 1e7]},
        ],
        loads=[
            {"nodes": [4, 7], "force": [1e4, -5e4]},
            {"line": [[0, 2], [9, 2]], "pressure": 4e3, "case": "snow"},
            {"temperature": 35, "bars": [2, 3, 6, 10], "case": "sun"},
            {"temperature": -20, "case": "frost"},
            {"nodes": [1], "displacement": [1e-3, -2e-3], "case": "sinking"},
            {"nodes": [3], "displacement": [0, -4e-3], "case": "sinking"},
            {"nodes": [5, 7], "displacement": [1e-3, -3e-3], "case": "sinking"},
        ],
    )


@cache
def table():
    """A braced box whose four feet are each held in another way."""
    points = [[x, y, z] for z in (0, 2) for x, y in ((0, 0), (3, 0), (3, 2.5), (0, 2.5))]
    sides = [(1, 2), (2, 3), (3, 4), (4, 1)]
    pairs = [
        pair
        for i, j in sides
        for pair in ([i, j], [i + 4, j + 4], [i, i + 4], [i, j + 4], [j, i + 4])
    ]
    return _given(
        points,
        [*pairs, [1, 3], [5, 7]],
        [2, 4, 9, 22],
        supports=[
            {"nodes": [1], "fix": "xyz"},
            {"nodes": [2], "fix": "y"},
            {"nodes": [2], "normal": [1, 1, 3]},
            {"nodes": [3], "stiffness": [1e7, 2e7, 5e7]},
            {"nodes": [4], "normal": [1, -1, 2], "stiffness": [3e7, 0, 1e7]},
        ],
        loads=[
            {"nodes": [6, 3], "force": [1e4, 2e4, -5e4]},
            {"polygon": points[4:], "pressure": 4e3, "case": "snow"},
            {"temperature": 35, "bars": [2, 4, 7, 8, 22], "case": "sun"},
            {"temperature": -20, "case": "frost"},
            {"nodes": [1], "displacement": [1e-3, 0, -2e-3], "case": "sinking"},
            {"nodes": [2, 3, 4], "displacement": [1e-3, 2e-3, -3e-3], "case": "sinking"},
        ],
    )


@cache
def warmed():
    """A triangle that is free to expand, so it has no loads, forces or reactions."""
    return given(
        [[0, 0], [4, 0], [2, 2]],
        [[1, 2], [1, 3], [2, 3]],
        1e-3,
        material=STEEL,
        supports=[{"nodes": [1], "fix": "xy"}, {"nodes": [2], "stiffness": [0, 1e6]}],
        loads=[{"temperature": 30}],
    )
