"""A steel strut and a king-post truss."""

import numpy as np
from helpers import given

import trusstopo
from trusstopo.structure.shapes import tube_factor

E, RHO = 210e9, 7850
KING_POST = [[0, 0], [4, 0], [8, 0], [4, 3]]


def strut(slenderness, load=1.0, **buckling):
    """Of this relative slenderness, with a squash load of 275 kN."""
    area = 1e-3
    length = slenderness * np.pi * np.sqrt(E * tube_factor(20) * area / 275e6)
    return given(
        [[0, 0], [length, 0]],
        [[1, 2]],
        area,
        supports=[{"nodes": [1], "fix": "xy"}, {"nodes": [2], "fix": "y"}],
        loads=[{"nodes": [2], "force": [-load, 0]}],
        buckling=buckling,
    )


def king_post(**changes):
    tables = {
        "units": {"length": "m", "force": "N"},
        "nodes": {"points": KING_POST},
        "bars": {"pairs": [[1, 2], [2, 3], [1, 4], [3, 4], [2, 4]]},
        "material": {"young": 210e9, "tension": 275e6},
        "section": {"shape": "tube", "diameter_to_thickness": 20},
        "supports": [{"nodes": [1], "fix": "xy"}, {"nodes": [3], "fix": "y"}],
        "loads": [{"nodes": [2], "force": [0, -60e3]}],
    }
    problem = trusstopo.Problem(**tables | changes)
    trusstopo.analyse(problem, 1e-3).result.save("d", "json,csv")
    return problem


def bracket(areas=1e-3, **changes):
    """Check a bracket whose bar 1 is a strut of 4 m with 40 kN, and bar 2 a tie of 5 m with 50 kN.

    Its sections have I = A².
    """
    tables = {
        "section": {"inertia_factor": 1},
        "supports": [{"nodes": [1, 2], "fix": "xy"}],
        "loads": [{"nodes": [3], "force": [0, -30e3]}],
    }
    return given([[0, 0], [0, 3], [4, 0]], [[1, 3], [2, 3]], areas, **tables | changes)


def propped_column(areas, **changes):
    """Check a column of 3 m under 100 kN, whose head is held by bar 2, a level prop of 2 m."""
    tables = {
        "section": {"inertia_factor": 1},
        "supports": [{"nodes": [1, 3], "fix": "xy"}],
        "loads": [{"nodes": [2], "force": [0, -1e5]}],
    }
    return given([[0, 0], [0, 3], [2, 3]], [[1, 2], [2, 3]], areas, **tables | changes)


def panel(diagonals, **changes):
    """Check a panel 4 m long and 3 m deep, pulled away from a wall that holds nodes 1 and 2."""
    tables = {
        "supports": [{"nodes": [1, 2], "fix": "xy"}],
        "loads": [{"nodes": [3], "force": [1e3, 0]}],
    }
    pairs = [[1, 3], [2, 4], [3, 4], *diagonals]
    return given([[0, 0], [0, 3], [4, 0], [4, 3]], pairs, 1e-3, **tables | changes)


def gable(areas=1e-3, pairs=([1, 2], [2, 3], [1, 4], [3, 4], [2, 4]), **changes):
    """Check a king-post truss whose bars 1 and 2 are its lower chord, and 3 and 4 its rafters."""
    tables = {
        "supports": [{"nodes": [1, 3], "fix": "xy"}],
        "loads": [{"nodes": [4], "force": [0, -6e3]}],
    }
    return given(KING_POST, list(pairs), areas, **tables | changes)
