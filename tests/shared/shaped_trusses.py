"""Checked trusses that have a bar of every shape."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from helpers import HOSTILE

import trusstopo

POINTS = [[0, 0], [3, 0], [6, 0], [9, 0], [1.5, 1.6], [4.5, 1.6], [7.5, 1.6]]
PAIRS = [[1, 2], [2, 3], [4, 3], [5, 6], [7, 6], [1, 5], [5, 2], [2, 6], [6, 3], [3, 7], [7, 4]]
TABLE = """name,area (cm2),inertia (cm4),h (mm),b (mm),tw (mm),tf (mm),r (mm)
PFC 150x75,22.8,131,150,75,5.5,10,12
FL 100x20,20,6.667,100,20,,,
"""
# Each bar's section, with its shape.
SECTIONS = {
    "IPE 200": "I",
    "HE 140 A": "I",
    "WT4X9": "tee",
    "2L4X3X1/4LLBB": "double angle",
    "RHS 150x100x5": "rectangular",
    "L6X4X1/2": "angle",
    "CHS 88.9x4": "round",
    "SHS 80x80x4": "square",
    "PFC 150x75": "channel",
    "FL 100x20": "flat",
}


def tables(folder, axes=2):
    """Bar 2 is turned in a plane truss, bar 7 is of another material, and bar 11 has no shape."""
    (path := Path(folder) / "sections.csv").write_text(TABLE)
    groups = [{"bars": [k], "section": name} for k, name in enumerate(SECTIONS, 1)]
    groups.append({"bars": [11], "area": 1e-3, "inertia": 1e-6})
    groups[6]["material"] = HOSTILE
    supports = [{"nodes": [1], "fix": "xy"}, {"nodes": [4], "stiffness": [1e6, 1e7]}]
    if axes == 2:
        for k in (0, 1, 4):
            groups[k]["turned"] = k == 1
    else:
        supports = [{"nodes": [1, 4], "fix": "xz"}, {"nodes": list(range(1, 8)), "fix": "y"}]
    return {
        "units": {"length": "m", "force": "N"},
        "nodes": {"points": POINTS if axes == 2 else [[x, x / 4, z] for x, z in POINTS]},
        "bars": {"pairs": PAIRS},
        "material": {"young": 210e9, "tension": 275e6, "density": 7850},
        "materials": {HOSTILE: {"young": 70e9, "tension": 150e6, "density": 2700}},
        "section": {"catalogue": [str(path), "CHS"]},
        "groups": groups,
        "supports": supports,
        "loads": [{"nodes": [2], "force": [0] * (axes - 1) + [-1e3]}],
    }


def checked(problem):
    return trusstopo.analyse(problem, problem._ground.properties.groups.area).result


@cache
def sampler(axes=2):
    with TemporaryDirectory() as folder:
        return checked(trusstopo.Problem(**tables(folder, axes)))
