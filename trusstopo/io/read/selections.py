"""Select the nodes to which a support, a load or a displacement limit applies."""

from collections.abc import Iterable

import numpy as np
from scipy.spatial import KDTree

from trusstopo import limits
from trusstopo.arrays import Array, norms
from trusstopo.errors import InputError, suggestion
from trusstopo.io.read.geometry import Geometry, one_of, vector
from trusstopo.io.read.schema import SELECTORS
from trusstopo.io.read.tables import Table
from trusstopo.structure import tributary
from trusstopo.structure.ground import AXES, Support, node_text, point_text

BETWEEN_NODES = (
    ". A truss is loaded and held only at its nodes: add this point to nodes.extra, or share a "
    "load between the nodes on either side of it"
)


def axis_mask(word: str, axes: int) -> Array:
    if "z" in word and axes == 2:
        raise InputError(f"'{word}' names z, but the problem is 2D; use only x and y")
    return np.array([axis in word for axis in AXES[:axes]])


def outside(geometry: Geometry, point: Array) -> str | None:
    domain = geometry.domain
    for k, shape in enumerate(domain.keep_outs):
        if shape.enters(point[None], point[None], domain.margin)[0]:
            return f"inside domain.keep_out[{k + 1}]"
    return None if domain.contains(point[None])[0] else "outside the domain"


def _in_box(geometry: Geometry, low: Array, high: Array, asked: str) -> Array:
    nodes = geometry.nodes
    gaps = nodes - nodes.clip(low, high)
    chosen = np.flatnonzero((np.abs(gaps) <= geometry.domain.margin).all(axis=1))
    if len(chosen) == 0:
        place = outside(geometry, low) if (low == high).all() else None
        mend = BETWEEN_NODES if (low == high).all() and not place else ""
        raise InputError(
            f"{asked} {f'lies {place}' if place else 'matches no node'}; "
            f"the nearest is {node_text(nodes, int(np.argmin(norms(gaps))))}{mend}"
        )
    return chosen


def _spellings(name: str, known: Iterable[str]) -> list[str]:
    return [spelt for spelt in known if spelt.strip().casefold() == name.casefold()]


def set_name(geometry: Geometry, name: str) -> str:
    """Return the name of a set as the mesh spells it."""
    if broken := _spellings(name, geometry.broken_sets):
        raise InputError(f"the set '{broken[0]}' cannot be used: {geometry.broken_sets[broken[0]]}")
    if not geometry.sets:
        raise InputError(f"set '{name}': there are no named sets; they come from a mesh file")
    alike = _spellings(name, geometry.sets)
    if name not in geometry.sets and len(alike) != 1:
        raise InputError(f"the mesh has no set '{name}'; {suggestion(name, geometry.sets)}")
    return name if name in geometry.sets else alike[0]


def _listed(table: Table, geometry: Geometry, kind: str) -> Array:
    given = numbers = table[kind]
    if kind == "labels":
        if geometry.labels is None:
            cause = "the nodes have no labels, which come from a mesh or a table"
            raise InputError(f"{cause}; use nodes")
        numbers = np.array([geometry.labels.number(name) for name in given])
    chosen = geometry.by_number(numbers)
    if (is_repeated := np.bincount(chosen)[chosen] > 1).any():
        k = is_repeated.argmax()
        name = f"the label {given[k]}" if kind == "labels" else f"node {given[k]:.0f}"
        raise InputError(f"{name} is listed twice, or with a node at its place; list it once")
    return chosen


def corners_of(table: Table, key: str, geometry: Geometry) -> Array:
    corners = table[key]
    if corners.shape[1] != geometry.axes:
        raise InputError(
            f"the points of {key} have {corners.shape[1]} coordinates; "
            f"the problem is {geometry.axes}D, so give {geometry.axes}"
        )
    if key == "polygon" and (corners[0] == corners[-1]).all():
        corners = corners[:-1]
    repeated = norms(np.diff(corners, axis=0)) <= geometry.domain.margin
    if key != "extra" and repeated.any():
        twice = point_text(corners[repeated.argmax()])
        raise InputError(f"{key} has the point {twice} twice in a row; remove one")
    return corners


def divided(table: Table, geometry: Geometry) -> Array:
    """Return the points that `divisions` asks for."""
    kind = one_of(table, *SELECTORS)
    parts = table["divisions"]
    if kind not in ("line", "polygon"):
        raise InputError("divisions goes with line or polygon; remove it")
    corners = corners_of(table, kind, geometry)
    points = parts * (len(corners) - 1) if kind == "line" else parts**2
    limits.at_most(points, limits.NODES, "nodes", "use fewer divisions")
    if kind == "line":
        return tributary.divided_line(corners, parts)
    tributary.Patch(corners, geometry.domain.margin)  # which refuses one that is warped
    return tributary.divided_polygon(corners, parts)


def line_visits(table: Table, geometry: Geometry) -> tuple[Array, Array]:
    """Return the nodes on a line in order, and their places as in `tributary.along_line`."""
    if "divisions" in table:
        points = divided(table, geometry)
        places = np.arange(len(points)) / table["divisions"]
        return KDTree(geometry.nodes).query(points)[1], places
    corners = corners_of(table, "line", geometry)
    return tributary.along_line(corners, geometry.nodes, geometry.domain.margin)


def _on_shape(table: Table, geometry: Geometry, kind: str) -> Array:
    if kind == "line":
        chosen = line_visits(table, geometry)[0]
    elif "divisions" in table:
        chosen = KDTree(geometry.nodes).query(divided(table, geometry))[1]
    else:
        patch = tributary.Patch(corners_of(table, kind, geometry), geometry.domain.margin)
        chosen = patch.holds(geometry.nodes)
    if len(chosen) == 0:
        raise InputError(f"no node lies on the {kind}; give divisions, which adds nodes on it")
    return chosen[np.sort(np.unique(chosen, return_index=True)[1])]


def box_of(ranges: Table, axes: int) -> Array:
    """Return the low and the high corner of a `where`."""
    if not axis_mask("".join(ranges), axes).any():
        raise InputError("where is empty; give a value or a range for an axis")
    return np.array([ranges.get(axis, [-np.inf, np.inf]) for axis in AXES[:axes]]).T


def select(table: Table, geometry: Geometry) -> Support:
    """Return the selected nodes, and the box that the selection covers: NaN for single nodes."""
    kind = one_of(table, *SELECTORS)
    axes = geometry.axes
    low, high = np.full((2, axes), np.nan)
    if kind in ("nodes", "labels"):
        chosen = _listed(table, geometry, kind)
    elif kind == "set":
        chosen = geometry.sets[set_name(geometry, table["set"])]
        if len(chosen) == 0:
            raise InputError(f"the mesh's set '{table['set']}' is empty; choose another")
    elif kind in ("line", "polygon"):
        chosen = _on_shape(table, geometry, kind)
    elif kind == "at":
        point = vector(table, "at", axes)
        chosen = _in_box(geometry, point, point, f"at = {point_text(point)}")
    else:
        ranges = table["where"]
        low, high = box_of(ranges, axes)
        spans = (f"{a:g} to {b:g}" if a < b else f"{a:g}" for a, b in ranges.values())
        asked = ", ".join(f"{axis} = {span}" for axis, span in zip(ranges, spans))
        chosen = _in_box(geometry, low, high, f"where {asked}")
    return Support(chosen, low, high)


def select_inside(table: Table, geometry: Geometry) -> Array:
    """Select nodes for a load, which would be lost at a node outside the domain."""
    chosen = select(table, geometry).nodes
    lost = chosen[~geometry.domain.contains(geometry.nodes[chosen])]
    if len(lost):
        place = outside(geometry, geometry.nodes[lost[0]])
        raise InputError(f"{node_text(geometry.nodes, lost[0])} lies {place}; move the load")
    return chosen
