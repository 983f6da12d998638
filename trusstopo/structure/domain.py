"""The domain is where bars may go: inside every region and outside every keep-out."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from trusstopo.arrays import Array
from trusstopo.structure.keep_outs import KeepOut

if TYPE_CHECKING:
    from trusstopo.structure.polygons import Polygons
    from trusstopo.structure.solids import Enclosure, Shell, Solid, SolidWithShell

MATCH = 1e-6  # coordinates match within this share of the model's size


def model_size(nodes: Array) -> float:
    return float(np.ptp(nodes, axis=0).max())


def model_centre(nodes: Array) -> Array:
    return (nodes.min(axis=0) + nodes.max(axis=0)) / 2


@dataclass(frozen=True)
class Domain:
    margin: float
    regions: "tuple[Polygons | Solid | Shell | Enclosure | SolidWithShell, ...]" = ()
    keep_outs: tuple[KeepOut, ...] = ()

    @property
    def is_free(self) -> bool:
        return not (self.regions or self.keep_outs)

    def contains(self, points: Array) -> Array:
        inside = np.ones(len(points), bool)
        for region in self.regions:
            inside &= region.contains(points)
        for shape in self.keep_outs:
            inside &= ~shape.enters(points, points, self.margin)
        return inside

    def covers(self, starts: Array, ends: Array) -> Array:
        """Return whether each segment stays in the domain, given that its ends lie in it."""
        inside = np.ones(len(starts), bool)
        for shape in self.keep_outs:
            inside &= ~shape.enters(starts, ends, self.margin)
        for region in self.regions:
            inside[inside] = region.covers(starts[inside], ends[inside])
        return inside

    def holds(self, nodes: Array, bars: Array) -> Array:
        """Return whether each bar lies wholly in the domain."""
        inside = np.logical_and(*self.contains(nodes)[bars.T])
        inside[inside] = self.covers(nodes[bars[inside, 0]], nodes[bars[inside, 1]])
        return inside

    def outlines(self) -> list[Array]:
        """Return the polylines that show the domain in a drawing."""
        return [line for part in (*self.regions, *self.keep_outs) for line in part.outlines()]
