"""A problem's nodes, from a grid or a list, in the order in which they are numbered."""

import math
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray
from verification.stated_loads import depth_in, division_points

Tables = dict[str, Any]
SELECTING = ("supports", "lateral_supports", "loads", "displacement_limits", "masses")


def _is_in(point: NDArray, domain: Tables, margin: float) -> bool:
    depths = [depth_in(point, domain["outline"])] if "outline" in domain else []
    depths += [-depth_in(point, hole) for hole in domain.get("holes", [])]
    for shape in domain.get("keep_out", []):
        if "radius" in shape:
            depths.append(math.dist(point, shape["center"]) - shape["radius"])
        else:
            depths.append(np.maximum(shape["min"] - point, point - shape["max"]).max())
    return min(depths, default=0) > -margin


def _grid(tables: Tables) -> list[NDArray]:
    grid = tables["nodes"]["grid"]
    ticks = [np.linspace(0, size, n + 1) for size, n in zip(grid["size"], grid["divisions"])]
    points = np.array(list(product(*ticks))) + grid.get("origin", 0)
    return [p for p in points if _is_in(p, tables.get("domain", {}), 1e-6 * max(grid["size"]))]


def given_nodes(tables: Tables) -> NDArray:
    stated = tables["nodes"]
    nodes = np.array(_grid(tables) if "grid" in stated else stated["points"], float)
    margin = 1e-6 * np.ptp(nodes, axis=0).max()
    added = [
        point
        for table, entries in tables.items()
        if table in SELECTING
        for entry in entries
        if "divisions" in entry
        for point in division_points(entry)
    ]
    for plane in tables["design"].get("symmetry", []):
        ((letter, position),) = plane.items()
        is_across = np.arange(nodes.shape[1]) == "xyz".index(letter)
        added += [np.where(is_across, 2 * position - point, point) for point in added]
    for point in [*stated.get("extra", []), *added]:
        if np.linalg.norm(nodes - point, axis=1).min() > margin:
            nodes = np.vstack([nodes, point])
    return nodes
