"""The symbols for sections and springs, which the pictures, the drawing and the report share."""

from typing import NamedTuple

import numpy as np
from matplotlib.path import Path

from trusstopo.arrays import Array
from trusstopo.io.write.figures import shortened
from trusstopo.io.write.outlines import outline, rings
from trusstopo.io.write.profiles import QUARTER_TURN, profiles, section_names, turned
from trusstopo.solution import Solution

SMOOTH = 48  # sides of a circle
# Along the spring and across it, for a length of 1: a stem, the coils, a stem and the ground.
_COILS = [(0.26 + 0.12 * k, 0.16 * (-1) ** k) for k in range(5)]
SPRING = np.array([(0, 0), (0.2, 0), *_COILS, (0.8, 0), (1, 0), (1, 0.28), (1, -0.28)])


def spring_lines(nodes: Array, springs: Array, length: float) -> Array:
    """Return a zigzag for each spring, which hangs down, or else points away from the middle."""
    node, axis = np.nonzero(springs)
    up = nodes.shape[1] - 1
    unit = np.eye(up + 1)
    is_beyond = nodes[node, axis] > nodes.mean(axis=0)[axis]
    along = unit[axis] * np.where(is_beyond & (axis != up), 1, -1)[:, None]
    across = unit[np.where(axis == up, 0, up)]
    return nodes[node, None] + length * SPRING @ np.stack([along, across], axis=1)


class SectionSymbol(NamedTuple):
    """It shows a section from a bar's end, with the plane of a plane truss upright."""

    name: str
    remarks: list[str]
    edges: list[Array]  # within a square of side 1 about the origin
    bars: Array

    def label(self, most: int) -> str:
        return ", ".join([shortened(self.name, most), *self.remarks])

    @property
    def path(self) -> Path:
        return Path.make_compound_path(*(Path(edge, closed=True) for edge in self.edges))


def section_symbols(solution: Solution, most: int) -> list[SectionSymbol]:
    """Return a symbol for each section and way that it stands, those of most volume first."""
    sections = profiles(solution)
    names = np.array(section_names(solution))
    is_turned = turned(solution)
    kinds = np.unique(np.rec.fromarrays([names, is_turned]), return_inverse=True)[1]
    symbols = []
    for kind in np.argsort(-np.bincount(kinds, solution.volumes), kind="stable")[:most]:
        bars = np.flatnonzero(kinds == kind)
        bar = bars[0]
        figure = outline(*sections.of(bar), solution.areas[bar], SMOOTH)
        low, high = np.reshape(figure.bounds, (2, 2))
        edges = [(edge - (low + high) / 2) / (high - low).max() for edge in rings(figure)]
        remarks = ["equivalent tube"] if sections.are_equivalent[bar] else []
        if is_turned[bar]:
            remarks.append("turned")
            edges = [edge @ QUARTER_TURN for edge in edges]
        symbols.append(SectionSymbol(str(names[bar]), remarks, edges, bars))
    return symbols
