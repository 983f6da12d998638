"""Read the nodes and listed bars that a problem's tables describe."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from trusstopo import limits
from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.io.read import csv_tables
from trusstopo.io.read.labels import Labels
from trusstopo.io.read.tables import Table, Tables
from trusstopo.io.read.values import Faults, shown
from trusstopo.structure.domain import MATCH, Domain, model_size
from trusstopo.structure.ground import node_text, point_text

MOST_LISTED = 5  # faults of one kind


def one_of(table: Table, *keys: str) -> str:
    given = [key for key in keys if key in table]
    if len(given) != 1:
        found = f"has {' and '.join(given)}; keep" if given else "needs"
        raise InputError(f"{found} one of {', '.join(keys)}")
    return given[0]


def require(table: Table, *keys: str) -> None:
    if missing := [key for key in keys if key not in table]:
        pronoun = "it" if len(missing) == 1 else "them"
        raise InputError(f"{' and '.join(missing)} missing; add {pronoun}")


def vector(table: Table, key: str, axes: int) -> Array:
    if len(table[key]) != axes:
        raise InputError(
            f"{key} = {shown(table[key])} has {len(table[key])} components; "
            f"the problem is {axes}D, so give {axes}"
        )
    return np.array(table[key], float)


def numbered(numbers: Array, count: int, what: str) -> Array:
    """Convert numbers that count from 1 to indices that count from 0."""
    if (wrong := (numbers < 1) | (numbers > count)).any():
        raise InputError(
            f"there is no {what} {numbers[wrong][0]:.0f}; {what}s are numbered from 1 to {count}"
        )
    return numbers.astype(np.int64) - 1


@dataclass
class Geometry:
    nodes: Array
    lattice: Array | None = None
    bars: Array | None = None
    sets: dict[str, Array] = field(default_factory=dict)
    faces: dict[str | None, list[Array]] = field(default_factory=dict)  # as a mesh has them
    domain: Domain = Domain(0.0)
    files: list[Path] = field(default_factory=list)
    labels: Labels | None = None
    places: Array = field(default_factory=lambda: np.zeros(0, int))  # of a mesh's points, or -1
    broken_sets: dict[str, str] = field(default_factory=dict)  # why each may not be used
    report: list[tuple[str, str]] = field(default_factory=list)  # on what was read
    notes: list[str] = field(default_factory=list)
    fills_space: bool = False  # as a grid or a mesh of faces or solids does
    added: int = 0  # the last nodes, which lines and extra points brought

    @property
    def axes(self) -> int:
        return self.nodes.shape[1]

    @property
    def order(self) -> Array:
        """Return the node for each number: first the file's points, which may share a node, and
        then the added nodes."""
        return np.r_[self.places, np.arange(self.places.max(initial=-1) + 1, len(self.nodes))]

    def by_number(self, numbers: Array) -> Array:
        order = self.order
        nodes = order[numbered(numbers, len(order), "node")]
        if len(off_plane := numbers[nodes < 0]):
            raise InputError(f"node {off_plane[0]:.0f} lies off the plane of this 2D problem")
        return nodes

    def warn_of_labels(self, numbers: Array, key: str, mend: str = "") -> None:
        if self.labels and (text := self.labels.warning(numbers, key)):
            self.notes.append(f"{text} {mend}".strip())

    @property
    def node_labels(self) -> Array | None:
        """Return each node's label, which is empty for a node that has none."""
        if self.labels is None or self.labels.is_counter:
            return None
        names = np.full(len(self.nodes) + 1, "", object)
        names[self.order[: len(self.labels.names)][::-1]] = self.labels.shown[::-1]
        return names[:-1]

    def record_file(self, contents: Any, path: Path) -> None:
        from trusstopo.io.read.meshes.mesh import report

        self.files += [path, *contents.included]
        self.report += report(contents, path)
        self.notes += contents.warnings


def _grid(table: Table) -> Geometry:
    require(table, "size", "divisions")
    axes = len(table["size"])
    size = vector(table, "size", axes)
    divisions = vector(table, "divisions", axes)
    origin = vector(table, "origin", axes) if "origin" in table else np.zeros(axes)
    if ((divisions > 0) != (size > 0)).any() or divisions.min() < 0 or not size.any():
        raise InputError(
            f"size {shown(table['size'])} with divisions {shown(table['divisions'])}; "
            "give each axis a positive size and at least one division"
        )
    counts = [count + 1 for count in table["divisions"]]
    limits.at_most(math.prod(counts), limits.NODES, "nodes", "use fewer divisions")
    lattice = np.indices(counts, dtype=np.int32).reshape(axes, -1).T
    return Geometry(origin + size * lattice / divisions.clip(min=1), lattice, fills_space=True)


def _from_mesh(tables: Tables, axes: int | None) -> Geometry:
    from trusstopo.io.read.meshes import dxf, mesh

    table = tables.values("nodes")
    path = tables.folder / table["mesh"]
    if path.suffix.lower() == ".dxf":
        outline = tables.values("domain").get("outline")
        is_both = isinstance(outline, str) and tables.folder / outline == path
        unit = tables.values("units").get("length")
        contents = dxf.read_bars(path, table.get("tolerance"), unit, is_both)
    else:
        contents = mesh.read_contents(path)
    read = mesh.as_mesh(contents, path, axes)
    geometry = Geometry(read.nodes, bars=read.bars, sets=read.sets, faces=read.faces)
    geometry.places = read.places
    geometry.broken_sets = contents.broken_sets
    geometry.labels = Labels(contents.labels, path.name) if contents.labels else None
    if read.region is not None:
        geometry.domain = Domain(0.0, (read.region,))
        geometry.fills_space = True
    geometry.record_file(contents, path)
    return geometry


def read_nodes(tables: Tables, axes: int | None) -> Geometry:
    table = tables.values("nodes")
    kind = one_of(table, "grid", "points", "mesh")
    value = table[kind]
    if "tolerance" in table and not (kind == "mesh" and value.lower().endswith(".dxf")):
        raise InputError("tolerance goes with a DXF drawing as the mesh; remove it")
    if kind == "grid":
        geometry = _grid(value)
    elif kind == "mesh":
        geometry = _from_mesh(tables, axes)
    elif isinstance(value, str):
        path = tables.folder / value
        unit = tables.values("units").get("length")
        points, labels, notes = csv_tables.read_nodes(path, axes, unit)
        geometry = Geometry(points, labels=labels, files=[path], notes=notes)
    else:
        geometry = Geometry(value)
    nodes = geometry.nodes
    limits.at_most(len(nodes), limits.NODES, "nodes", "use fewer")
    if len(nodes) < 2:
        raise InputError("there is only one node; give at least two")
    distances, near = KDTree(nodes).query(nodes, 2)
    twins = near[distances[:, 1] <= MATCH * model_size(nodes)]
    faults = Faults("")
    for a, b in np.unique(np.sort(twins), axis=0)[:MOST_LISTED]:
        cause = f"{a + 1} and {b + 1} are both at {point_text(nodes[a])}"
        faults.add("duplicate nodes", f"{cause}; merge them")
    faults.raise_any()
    return geometry


def read_bars(
    pairs: Array | str | None, geometry: Geometry, folder: Path, has_groups: bool
) -> None:
    """Set the geometry's listed bars, or check those that its mesh gave."""
    nodes = geometry.nodes
    lines = None
    if isinstance(pairs, str):
        path = folder / pairs
        geometry.files.append(path)
        numbers, lines, by_label, notes = csv_tables.read_bars(path, geometry.labels)
        if has_groups:
            geometry.notes += notes
        if not by_label:
            geometry.warn_of_labels(numbers, "bars.pairs")
    elif pairs is not None:
        numbers = pairs
        geometry.warn_of_labels(numbers, "bars.pairs")
    elif geometry.bars is not None:
        known, first = np.unique(geometry.order, return_index=True)
        numbers = first[known >= 0][geometry.bars] + 1
    else:
        return

    def listed(is_wrong: Array | np.bool_) -> Iterator[tuple[int, str]]:
        for k in np.flatnonzero(is_wrong)[:MOST_LISTED].tolist():
            yield k, f"bar {k + 1}" if lines is None else f"{path}, line {lines[k]}"

    mend = "list fewer, or let them be generated"
    limits.at_most(len(numbers), limits.LISTED_BARS, "listed bars", mend)
    faults = Faults("")
    for k, place in listed(((numbers < 1) | (numbers > len(geometry.order))).any(axis=1)):
        with faults.at(place):
            geometry.by_number(numbers[k])
    for k, place in listed(numbers[:, 0] == numbers[:, 1]):
        faults.add(place, f"zero length: both its ends are node {numbers[k, 0]:.0f}; remove it")
    faults.raise_any()
    bars = geometry.by_number(numbers)
    for _, place in listed(bars[:, 0] == bars[:, 1]):
        faults.add(place, "zero length: its ends coincide; remove it")
    for k, place in listed(~geometry.domain.holds(nodes, bars)):
        ends = " to ".join(node_text(nodes, node) for node in bars[k])
        faults.add(place, f"from {ends} it leaves the domain; remove it")
    faults.raise_any()
    geometry.bars = bars
