"""The rules that a problem sets for a layout whose joints move, in scaled units."""

from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.models import sizing
from trusstopo.models.kinds import PLASTIC
from trusstopo.search.space import DesignSpace
from trusstopo.structure.candidates import ListedBars, NodePairs
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.symmetry import declared_mirror
from trusstopo.structure.truss import Truss


def with_joint_cost(ground: GroundStructure, cost: float) -> GroundStructure:
    """Charge for joints, and offer the long bars that can then take the place of chains."""
    if isinstance(ground.candidates, NodePairs):
        ground = replace(ground, candidates=replace(ground.candidates, overlaps=True))
    return replace(ground, properties=ground.properties.surcharged(cost))


class RefinementSpace(DesignSpace):
    """`ground` is the scaled plastic problem. A joint whose displacement is limited stays."""

    def __init__(self, ground: GroundStructure) -> None:
        limited = np.zeros(len(ground.nodes), bool)
        if ground.displacement_limits is not None:
            limited = np.isfinite(ground.displacement_limits).max(axis=(0, 2))
        super().__init__(ground, limited)
        self.keeps_bars = ground.properties.are_listed

    def problem(self, layout: Truss, ground: GroundStructure, nodes: Array) -> GroundStructure:
        """Restate `ground`, scaled or not, on the layout's bars and with its joints at `nodes`."""
        old = layout.source >= 0
        source = layout.source
        real = self.real(layout.nodes)
        before = self.ground.candidates.nodes[source]
        unmoved = old[:, None] & (layout.nodes == self.ground.nodes[source])
        candidates = ListedBars(np.where(unmoved, before, real), layout.bars)
        nodes = np.where(unmoved, ground.nodes[source], nodes)
        mirrors = tuple(declared_mirror(candidates, m.axis, m.position) for m in ground.mirrors)
        return replace(ground.on_joints(nodes, source, candidates, layout.ids), mirrors=mirrors)

    def truss(self, layout: Truss) -> Truss | None:
        """Put the layout on its own problem, unless it has lost a load, a length or symmetry."""
        loaded = np.flatnonzero(self.ground.loading.loaded)
        if not (np.isin(loaded, layout.source).all() and (layout.lengths > 1e-7).all()):
            return None
        try:
            ground = self.problem(layout, self.ground, layout.nodes)
        except InputError:
            return None
        return Truss.of_candidates(ground, np.arange(len(layout.bars)), layout.areas, layout.forces)

    def checked(self, layout: Truss) -> Truss | None:
        """Make the areas and forces exact, and return the layout if it passes the check."""
        lengths = layout.lengths
        fits = (lengths <= (1 + 1e-6) * self.longest) & (lengths >= (1 - 1e-6) * self.shortest)
        rough = self.truss(layout) if fits.all() else None
        truss = rough and sizing.finish(rough, PLASTIC)
        return truss and replace(layout, areas=truss.areas, forces=truss.forces)
