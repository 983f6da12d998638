"""A truss whose joints may move, and the rules that its problem sets for them."""

from dataclasses import dataclass, replace

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.errors import InputError
from trusstopo.models import sizing
from trusstopo.models.kinds import PLASTIC
from trusstopo.search.space import DesignSpace
from trusstopo.structure.candidates import ListedBars
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.symmetry import declared_mirror
from trusstopo.structure.truss import Truss, spans


@dataclass(frozen=True)
class Frame:
    """In scaled units. `source` is the problem's node whose supports and loads a joint has, or -1.
    `ids` are the candidates that the bars began as, which matters only for groups."""

    nodes: Array
    source: Array
    bars: Array
    ids: Array
    areas: Array
    forces: Array

    @classmethod
    def of(cls, truss: Truss) -> "Frame":
        nodes = truss.ground.nodes
        return cls(
            nodes, np.arange(len(nodes)), truss.bars, truss.ids, truss.areas, truss.forces
        ).trimmed()

    @property
    def lengths(self) -> Array:
        return norms(spans(self.nodes, self.bars))

    def part(self, chosen: Array) -> "Frame":
        return replace(
            self,
            bars=self.bars[chosen],
            ids=self.ids[chosen],
            areas=self.areas[chosen],
            forces=self.forces[:, chosen],
        )

    def trimmed(self) -> "Frame":
        """Without the joints that have no bar."""
        used, bars = np.unique(self.bars, return_inverse=True)
        return replace(
            self, nodes=self.nodes[used], source=self.source[used], bars=bars.reshape(-1, 2)
        )


class FrameSite(DesignSpace):
    """`ground` is the scaled plastic problem. A joint whose displacement is limited stays."""

    def __init__(self, ground: GroundStructure) -> None:
        limited = np.zeros(len(ground.nodes), bool)
        if ground.displacement_limits is not None:
            limited = np.isfinite(ground.displacement_limits).max(axis=(0, 2))
        super().__init__(ground, limited)
        self.keeps_bars = ground.properties.are_listed

    def problem(self, frame: Frame, ground: GroundStructure, nodes: Array) -> GroundStructure:
        """`ground`, scaled or not, with the frame's bars and its joints at `nodes`."""
        old = frame.source >= 0
        source = frame.source
        real = self.real(frame.nodes)
        own = self.ground.candidates.nodes[source]
        unmoved = old[:, None] & (frame.nodes == self.ground.nodes[source])
        candidates = ListedBars(np.where(unmoved, own, real), frame.bars)
        nodes = np.where(unmoved, ground.nodes[source], nodes)
        mirrors = tuple(declared_mirror(candidates, m.axis, m.position) for m in ground.mirrors)
        return replace(ground.on_joints(nodes, source, candidates, frame.ids), mirrors=mirrors)

    def truss(self, frame: Frame) -> Truss | None:
        """None if an edit has lost a load, a bar's length or the symmetry."""
        loaded = np.flatnonzero(self.ground.loading.loaded)
        if not (np.isin(loaded, frame.source).all() and (frame.lengths > 1e-7).all()):
            return None
        try:
            ground = self.problem(frame, self.ground, frame.nodes)
        except InputError:
            return None
        return Truss(ground, np.arange(len(frame.bars)), frame.areas, frame.forces)

    def checked(self, frame: Frame) -> Frame | None:
        """The frame with exact areas and forces, if it passes the check."""
        lengths = frame.lengths
        fits = (lengths <= (1 + 1e-6) * self.reach) & (lengths >= (1 - 1e-6) * self.shortest)
        rough = self.truss(frame) if fits.all() else None
        if truss := sizing.finish(rough, PLASTIC) if rough else None:
            return replace(frame, areas=truss.areas, forces=truss.forces)
        return None

    def cost(self, frame: Frame) -> float:
        return float(frame.areas @ self.ground.properties.costs(frame.lengths))
