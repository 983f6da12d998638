"""Hold a problem's nodes while it is read, and read the bars that it lists between them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from trusstopo import limits
from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.io.read import csv_tables
from trusstopo.io.read.labels import Labels
from trusstopo.io.read.meshes.contents import Contents
from trusstopo.io.read.tables import Table, Tables
from trusstopo.io.read.values import Faults, shown
from trusstopo.structure.domain import Domain
from trusstopo.structure.ground import node_text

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
    faces: dict[str | None, list[Array]] = field(default_factory=dict)  # by set; None has all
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

    def record_file(self, contents: Contents) -> None:
        self.files += [contents.path, *contents.included]
        self.report += contents.report()
        self.notes += contents.warnings


def read_bars(tables: Tables, geometry: Geometry) -> None:
    """Set the geometry's listed bars, or check those that its mesh gave."""
    nodes = geometry.nodes
    pairs = tables.values("bars").get("pairs")
    lines = None
    if isinstance(pairs, str):
        path = tables.folder / pairs
        geometry.files.append(path)
        numbers, lines, by_label, notes = csv_tables.read_bars(path, geometry.labels)
        if tables.given.get("groups"):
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
