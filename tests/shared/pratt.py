"""A Pratt truss that is saved, edited and checked again."""

import numpy as np
from helpers import DATA

import trusstopo

PASSES = DATA / "checking" / "passes"
PRATT = [[0, 0], [3, 0], [6, 0], [9, 0], [3, 2], [6, 2]]
CHS = {"section": {"catalogue": "CHS"}, "area": np.pi * 0.0849 * 0.004}  # CHS 88.9x4


def saved(name):
    return trusstopo.analyse(
        trusstopo.load(PASSES / name / "problem.toml"), PASSES / name / "bars.csv"
    ).result


def pratt(area=1.1e-3, **changes):
    """Saves a valid truss in the folder d."""
    tables = {
        "units": {"length": "m", "force": "kN"},
        "nodes": {"points": PRATT},
        "bars": {"pairs": [[1, 2], [2, 3], [3, 4], [1, 5], [5, 6], [6, 4], [2, 5], [3, 6], [2, 6]]},
        "material": {"young": 210e6, "tension": 235e3},
        "section": {"shape": "tube", "diameter_to_thickness": 20},
        "supports": [{"nodes": [1], "fix": "xy"}, {"nodes": [4], "fix": "y"}],
        "loads": [{"nodes": [2, 3], "force": [0, -50]}],
    } | changes
    problem = trusstopo.Problem(**tables)
    trusstopo.analyse(problem, area).result.save("d", "json,csv")
    return problem


def again(problem):
    return trusstopo.analyse(problem, "d/bars.csv").result
