"""Where the joints of a truss may go."""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules.terms import MoveLimits
from trusstopo.search import clearance
from trusstopo.structure.domain import model_centre, model_size
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.solids import Shell, SolidWithShell
from trusstopo.structure.truss import Truss

FREE, SLIDING, PINNED = range(3)  # the ranks of joints


class DesignSpace:
    """A loaded joint goes nowhere, and neither do the `pinned` ones. A supported joint slides on
    its selection. `ground` may be scaled, since its candidates keep the real coordinates."""

    def __init__(self, ground: GroundStructure, pinned: Array) -> None:
        nodes = ground.nodes
        real = ground.candidates.nodes
        self.ground = ground
        self.length = model_size(real) / ground.size
        self.centre = model_centre(real) - self.length * model_centre(nodes)
        self.longest = ground.candidates.max_length / self.length
        self.shortest = ground.candidates.min_length / self.length
        self.on_shell = any(
            isinstance(region, Shell | SolidWithShell) for region in ground.domain.regions
        )
        hull = clearance.hull_planes(real)
        # The box of the nodes is enforced by bounds, and a region has its held boundary.
        self.hull = hull[
            (np.abs(hull[:, :-1]).max(axis=1) < 1 - 1e-9) & (not ground.domain.regions)
        ]
        pinned = pinned | ground.loading.loaded
        if ground.properties.groups is not None:  # a bar that exists already stays where it is
            pinned[ground.candidates.ends(np.flatnonzero(ground.properties.groups.area > 0))] = True
        # These have a row for each node, and then one for a new joint.
        self.low = np.tile(nodes.min(axis=0), (len(nodes) + 1, 1))
        self.high = np.tile(nodes.max(axis=0), (len(nodes) + 1, 1))
        for support in ground.supports:
            held = support.nodes
            pinned[held] |= np.isnan(support.low).any()
            self.low[held] = np.fmax(self.low[held], (support.low - self.centre) / self.length)
            self.high[held] = np.fmin(self.high[held], (support.high - self.centre) / self.length)
        self.low[:-1][pinned] = self.high[:-1][pinned] = nodes[pinned]
        self.ranks = np.r_[np.where(pinned, PINNED, SLIDING * ground.restraints.supported), FREE]

    def real(self, points: Array) -> Array:
        return points * self.length + self.centre

    def box(self, truss: Truss) -> tuple[Array, Array]:
        low = np.minimum(self.low[truss.source], truss.nodes)
        return low, np.maximum(self.high[truss.source], truss.nodes)

    def rank(self, truss: Truss) -> Array:
        return self.ranks[truss.source]

    def move_limits(self, truss: Truss, move: Array | float) -> MoveLimits:
        """Return the limits of one solve, in which a joint goes at most so far along each axis."""
        nodes = truss.nodes
        step = np.zeros(len(nodes)) + (0.0 if self.on_shell else move)
        low, high = ((side - nodes).clip(-step[:, None], step[:, None]) for side in self.box(truss))
        joint, normals, distance = clearance.planes(
            self.ground.domain, self.hull, self.real(nodes), truss.bars, step * self.length
        )
        return MoveLimits(
            low, high, (joint, normals, distance / self.length), self.longest, self.shortest
        )
