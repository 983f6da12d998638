"""Every mesh reader returns what its file holds in the one form defined here."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

import numpy as np

from trusstopo import limits
from trusstopo.arrays import Array, ranges
from trusstopo.errors import InputError
from trusstopo.io.read.values import LARGEST, TOO_LARGE


class Kind(IntEnum):
    """A cell of any kind lists its corners first, and then any higher-order nodes."""

    POINTS = 0  # which only join sets
    LINE = 1
    TRIANGLE = 2
    QUAD = 3
    POLYGON = 4
    TETRA = 5
    PYRAMID = 6
    WEDGE = 7
    HEXAHEDRON = 8


CORNERS = np.array([0, 2, 3, 4, 3, 4, 5, 6, 8])  # the fewest, for each kind
MOST_NAMED = 12  # sets or files in a report


class Place(NamedTuple):
    path: Path
    line: int

    def __str__(self) -> str:
        return f"{self.path}, line {self.line}"

    def fault(self, text: str) -> InputError:
        return InputError(f"{self}: {text}")


def unreadable(path: Path, cause: str) -> InputError:
    return InputError(f"{path}: not a readable mesh ({cause})")


def cut_short(path: Path, where: str) -> InputError:
    return unreadable(path, f"it is cut short {where}; copy it again whole")


@dataclass
class Cells:
    """Cell k has `sizes[k]` of the `nodes`, after those of the cells before it."""

    kinds: Array = field(default_factory=lambda: np.zeros(0, int))
    sizes: Array = field(default_factory=lambda: np.zeros(0, int))
    nodes: Array = field(default_factory=lambda: np.zeros(0, int))

    @classmethod
    def listed(cls, cells: Sequence[tuple[int, Sequence[int]]]) -> "Cells":
        return cls(
            np.array([kind for kind, _ in cells], int),
            np.array([len(nodes) for _, nodes in cells], int),
            np.array([node for _, nodes in cells for node in nodes], int),
        )

    @classmethod
    def block(cls, kind: int, nodes: Array) -> "Cells":
        count, size = nodes.shape
        return cls(np.full(count, kind), np.full(count, size), nodes.ravel().astype(int))

    @classmethod
    def joined(cls, parts: Sequence["Cells"]) -> "Cells":
        columns = zip(*((part.kinds, part.sizes, part.nodes) for part in (cls(), *parts)))
        return cls(*map(np.concatenate, columns))

    @property
    def starts(self) -> Array:
        return np.cumsum(self.sizes) - self.sizes

    def part(self, chosen: Array) -> "Cells":
        slots = ranges(self.starts[chosen], self.sizes[chosen])[1]
        return Cells(self.kinds[chosen], self.sizes[chosen], self.nodes[slots])

    def corners(self, kind: Kind) -> list[Array]:
        """Return the corners of the cells of one kind, in a block for each number of corners."""
        chosen = np.flatnonzero(self.kinds == kind)
        counts = self.sizes[chosen] if kind == Kind.POLYGON else np.full(len(chosen), CORNERS[kind])
        starts = self.starts[chosen]
        return [self.nodes[starts[counts == n, None] + np.arange(n)] for n in np.unique(counts)]


@dataclass
class Contents:
    path: Path
    format: str
    points: Array = field(default_factory=lambda: np.zeros((0, 3)))
    cells: Cells = field(default_factory=Cells)
    labels: list[str] | None = None
    node_sets: dict[str, Array] = field(default_factory=dict)
    cell_sets: dict[str, Array] = field(default_factory=dict)
    broken_sets: dict[str, str] = field(default_factory=dict)  # why each may not be used
    passed_over: Counter[str] = field(default_factory=Counter)
    remarks: list[str] = field(default_factory=list)  # for `check`
    warnings: list[str] = field(default_factory=list)
    included: list[Path] = field(default_factory=list)
    has_members: bool = False  # its lines are structural members, and never a mesher's marks
    repeats_points: bool = False  # as a matter of course

    def require_valid(self) -> None:
        path, cells = self.path, self.cells
        limits.at_most(len(self.points), limits.MESH_POINTS, "points", f"coarsen {path.name}")
        if len(self.points) < 2:
            raise unreadable(path, f"it has no nodes in the form of {self.format}")
        if not (is_finite := np.isfinite(self.points).all(axis=1)).all():
            raise unreadable(path, f"point {is_finite.argmin() + 1} is not finite")
        owner = np.repeat(np.arange(len(cells.sizes)), cells.sizes)
        if len(broken := owner[(cells.nodes < 0) | (cells.nodes >= len(self.points))]):
            raise unreadable(path, f"cell {broken[0] + 1} names a point that is missing")
        if (is_short := cells.sizes < CORNERS[cells.kinds]).any():
            raise unreadable(path, f"cell {is_short.argmax() + 1} has too few points")
        if (is_huge := (np.abs(self.points) >= LARGEST).any(axis=1)).any():
            raise InputError(f"{path}: point {is_huge.argmax() + 1} {TOO_LARGE}")

    def pass_over_link(self, name: str, place: Place, count: int = 1) -> None:
        if name not in self.passed_over:
            warning = f"{place}: {name} joins nodes but is no bar, so it is passed over."
            self.warnings.append(warning)
        self.passed_over[name] += count

    def report(self) -> list[tuple[str, str]]:
        """Return rows for `check` that say what was read and what was passed over."""

        def listed(names: list[str]) -> str:
            more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
            return ", ".join(names[:MOST_NAMED]) + more

        skipped = [f"{name} ({n:,})" if n > 1 else name for name, n in self.passed_over.items()]
        rows = [
            ("read", f"{self.path.name}, as {self.format}: {', '.join(self.remarks)}"),
            ("included", listed([file.name for file in self.included])),
            ("sets", listed(list(self.node_sets | self.cell_sets))),
            ("passed over", ", ".join(skipped)),
        ]
        return [row for row in rows if row[1]]


class Element(NamedTuple):
    kind: Kind
    nodes: list[int]  # by their labels
    place: Place


class Elements(dict[int, Element]):
    """The elements of a deck are keyed by their labels."""

    def add(self, label: int, kind: Kind, nodes: list[int], place: Place) -> None:
        if self.setdefault(label, Element(kind, nodes, place))[:2] != (kind, nodes):
            raise place.fault(f"element {label} is defined above too; keep one")

    def indexed(self, index: dict[int, int]) -> Iterator[tuple[Kind, list[int]]]:
        """Yield each element's kind, and the indices of its nodes in place of their labels."""
        for label, (kind, nodes, place) in self.items():
            if missing := [node for node in nodes if node not in index]:
                raise place.fault(f"element {label} names node {missing[0]}, which is not defined")
            yield kind, [index[node] for node in nodes]
