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
