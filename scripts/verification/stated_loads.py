"""A problem's loads worked out again from its tables, with every position and pattern listed."""

import math
from collections.abc import Iterator
from itertools import compress, pairwise, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Tables = dict[str, Any]


class Case(NamedTuple):
    loads: NDArray
    self_weight: float
    name: str
    settlements: NDArray
    warmings: list[tuple[float, Any]]  # each rise, with its listed bars or None for all


def node_at(nodes: NDArray, point: NDArray) -> int:
    distances = np.linalg.norm(nodes - point, axis=1)
    assert distances.min() < 1e-5, f"there is no node at {point}"
    return int(distances.argmin())


def images(nodes: NDArray, plane: Tables) -> tuple[int, list[int]]:
    ((letter, position),) = plane.items()
    axis = "xyz".index(letter)
    mirrored = nodes.copy()
    mirrored[:, axis] = 2 * position - nodes[:, axis]
    return axis, [node_at(nodes, point) for point in mirrored]


def to_segment(point: NDArray, a: NDArray, b: NDArray) -> float:
    share = min(1, max(0, (point - a) @ (b - a) / ((b - a) @ (b - a))))
    return float(np.linalg.norm(point - a - share * (b - a)))


def depth_in(point: NDArray, polygon: Any) -> float:
    """The distance from the edge of a plane polygon, which is negative outside it."""
    corners = np.array(polygon, float)
    edges = list(zip(corners, np.roll(corners, 1, axis=0)))
    x, y = point
    crossed = sum(
        x < a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1])
        for a, b in edges
        if (a[1] > y) != (b[1] > y)
    )
    return min(to_segment(point, *edge) for edge in edges) * (1 if crossed % 2 else -1)


def division_points(entry: Tables) -> list[NDArray]:
    """Those of a line or a parallelogram, with repeats."""
    return [corner for corners, _ in _pieces(entry, np.zeros((0, 0))) for corner in corners]


def selected(entry: Tables, nodes: NDArray, given: NDArray) -> list[int]:
    """Those of `nodes` that an entry selects. Its numbers are those of the `given` nodes."""
    margin = 2e-6 * np.ptp(given, axis=0).max()
    if "where" in entry:
        ranges = {"xyz".index(axis): np.atleast_1d(own) for axis, own in entry["where"].items()}
        return [
            k
            for k, point in enumerate(nodes)
            if all(r[0] - margin <= point[a] <= r[-1] + margin for a, r in ranges.items())
        ]
    if "divisions" in entry:
        points = division_points(entry)
    elif "line" in entry:
        pieces = list(pairwise(np.array(entry["line"], float)))
        return [k for k, p in enumerate(nodes) if any(to_segment(p, *e) < margin for e in pieces)]
    elif "polygon" in entry:
        return [k for k, p in enumerate(nodes) if depth_in(p, entry["polygon"]) > -margin]
    elif "at" in entry or "nodes" in entry:
        points = [entry["at"]] if "at" in entry else given[np.array(entry["nodes"]) - 1]
    else:
        return list(range(len(nodes)))
    return [k for k, own in enumerate(nodes) if min(math.dist(own, p) for p in points) < margin]


def _pieces(entry: Tables, nodes: NDArray) -> Iterator[tuple[list[NDArray], NDArray]]:
    """A line piece by piece, or a parallelogram cell by cell: the corners and the sides."""
    parts = entry.get("divisions")
    if "polygon" in entry:
        a, b, _, d = np.array(entry["polygon"], float)
        u, v = (b - a) / parts, (d - a) / parts
        for i, j in product(range(parts), repeat=2):
            yield [a + (i + s) * u + (j + t) * v for s in (0, 1) for t in (0, 1)], np.array([u, v])
        return
    for a, b in pairwise(np.array(entry["line"], float)):
        on = [point for point in nodes if to_segment(point, a, b) < 1e-6 * math.dist(a, b)]
        points = np.linspace(a, b, parts + 1) if parts else sorted(on, key=lambda p: p @ (b - a))
        for start, end in pairwise(points):
            yield [start, end], np.array([end - start])


def _on_piece(entry: Tables, sides: NDArray) -> NDArray:
    seen = sides[:, :-1] if entry.get("projected") else sides
    size = np.sqrt(np.linalg.det(seen @ seen.T))
    if "pressure" not in entry:
        return size * np.array(entry.get("per_length", entry.get("per_area")))
    up = np.eye(sides.shape[1])[-1]
    normal = up - sides.T @ np.linalg.solve(sides @ sides.T, sides @ up)
    return -entry["pressure"] * size * normal / np.linalg.norm(normal)


def _vectors(entry: Tables, nodes: NDArray) -> dict[int, NDArray]:
    if "line" not in entry and "polygon" not in entry:
        vector = np.array(entry.get("force", entry.get("displacement")))
        return dict.fromkeys(selected(entry, nodes, nodes), vector)
    vectors: dict[int, NDArray] = {}
    for corners, sides in _pieces(entry, nodes):
        for node in (node_at(nodes, corner) for corner in corners):
            vectors[node] = vectors.get(node, 0.0) + _on_piece(entry, sides) / len(corners)
    return vectors


def _placements(entry: Tables, nodes: NDArray) -> list[NDArray]:
    """Each as the loads and the settlements."""
    nothing = np.zeros((2, *nodes.shape))
    singles = []
    for node, vector in _vectors(entry, nodes).items():
        singles.append(nothing.copy())
        singles[-1][int("displacement" in entry), node] = vector
    if entry.get("placement") == "each":
        return singles
    switches = (0, 1) if entry.get("placement") == "any" else (1,)
    return [sum(compress(singles, on), nothing) for on in product(switches, repeat=len(singles))]


def combined(tables: Tables, nodes: NDArray, name: str, factors: Tables) -> Iterator[Case]:
    """One combination, in every position and pattern."""
    choices = [[np.zeros((2, *nodes.shape))]]
    warmings = []
    for entry in tables.get("loads", []):
        factor = factors.get(entry.get("case", "main"))
        if factor is not None and "temperature" in entry:
            warmings.append((factor * entry["temperature"], entry.get("bars")))
        elif factor is not None:
            choices.append([factor * own for own in _placements(entry, nodes)])
    for loads, settlements in map(sum, product(*choices)):
        yield Case(loads, factors.get("self_weight", 1.0), name, settlements, warmings)


def listed_out(tables: Tables, nodes: NDArray, table: str = "combinations") -> list[Case]:
    """The cases for strength, or those of the table "service"."""
    names = [entry.get("case", "main") for entry in tables.get("loads", [])]
    plain = {name: {name: 1.0} for name in names}
    cases = [
        case
        for name, factors in tables.get(table, plain if table == "combinations" else {}).items()
        for case in combined(tables, nodes, name, factors)
    ]
    design = tables.get("design", {})
    for plane in design["symmetry"] if design.get("mirror_loads") else ():
        assert all(bars is None for case in cases for _, bars in case.warmings)
        axis, image = images(nodes, plane)
        flip = np.where(np.arange(nodes.shape[1]) == axis, -1, 1)
        cases += [
            case._replace(
                loads=case.loads[image] * flip, settlements=case.settlements[image] * flip
            )
            for case in cases
        ]
    return cases
