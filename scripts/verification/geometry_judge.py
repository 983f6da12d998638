"""The rules on where a design's bars and joints may lie."""

import math
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray
from verification.stated_loads import to_segment
from verification.structure import Structure


def _cross(a: NDArray, b: NDArray, c: NDArray, d: NDArray, margin: float) -> bool:
    matrix = np.array([b - a, c - d]).T
    shares, _, rank, _ = np.linalg.lstsq(matrix, c - a, rcond=1e-9)
    return (
        rank == 2
        and min(shares) > 0
        and max(shares) < 1
        and math.dist(matrix @ shares, c - a) < margin
    )


def geometry(s: Structure) -> dict[str, float]:
    design = s.tables.get("design", {})
    shares = {"bars": len(s.bars) / design.get("most_bars", np.inf), "angle": 0.0}
    may_cross = design.get("crossings", "bars" in design.get("keep", ()))
    for one, other in combinations(map(set, s.bars.tolist()), 2):
        if joint := one & other:
            u, v = (s.nodes[min(own - joint)] - s.nodes[min(joint)] for own in (one, other))
            angle = math.degrees(math.acos(np.clip(u @ v / math.hypot(*u) / math.hypot(*v), -1, 1)))
            shares["angle"] = max(shares["angle"], design.get("min_angle", 1e-3) / max(angle, 1e-9))
        elif not may_cross and _cross(*s.nodes[[*one, *other]], s.margin / 2):
            shares["crossing"] = np.inf
    for bar in s.bars:
        if any(
            to_segment(p, *s.nodes[bar]) < s.margin / 2 for p in np.delete(s.nodes, bar, axis=0)
        ):
            shares["overlap"] = np.inf
    for plane in design.get("symmetry", []):
        ((letter, position),) = plane.items()
        flip = s.directions(letter)[0]
        middles = s.nodes[s.bars].mean(axis=1)
        for middle, area in zip(middles + 2 * flip * (position - middles @ flip)[:, None], s.areas):
            twins = np.linalg.norm(middles - middle, axis=1) < s.margin
            if not np.isclose(s.areas[twins], area, 1e-9, 0).any():
                shares["symmetry"] = np.inf
    for chord in s.tables.get("chords", []):
        pieces = list(pairwise(np.array(chord["line"], float)))
        on = [
            any(max(to_segment(p, *ends) for p in s.nodes[bar]) < s.margin for ends in pieces)
            for bar in s.bars
        ]
        whole = np.isclose(s.lengths[on].sum(), sum(math.dist(*ends) for ends in pieces), 1e-5)
        shares["chord"] = (
            shares.get("chord", 0.0) if whole and len(set(s.areas[on])) == 1 else np.inf
        )
    return shares


def domain(s: Structure) -> dict[str, float]:
    from matplotlib.path import Path

    steps = np.linspace(0, 1, 41)[:, None, None]
    points = (s.nodes[s.bars[:, 0]] * steps + s.nodes[s.bars[:, 1]] * (1 - steps)).reshape(
        -1, s.axes
    )
    good = (
        np.abs(points - points.clip(s.given.min(axis=0), s.given.max(axis=0))).max(axis=1)
        < s.margin
    )
    domain = s.tables.get("domain", {})
    if "outline" in domain:
        path = Path(np.array([*domain["outline"], domain["outline"][0]], float), closed=True)
        good &= path.contains_points(points, radius=4 * s.margin) | path.contains_points(
            points, radius=-4 * s.margin
        )
    for shape in domain.get("keep_out", []):
        if "radius" in shape:
            good &= np.linalg.norm(points - shape["center"], axis=1) > shape["radius"] - s.margin
        else:
            good &= np.minimum(points - shape["min"], shape["max"] - points).min(axis=1) < s.margin
    if "joints" in s.tables.get("design", {}).get("keep", ()):
        good &= all(np.linalg.norm(s.given - point, axis=1).min() < s.margin for point in s.nodes)
    return {"domain": 0.0 if good.all() else np.inf}
