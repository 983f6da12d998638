"""The joints' moves as unknowns, and the bars' lengths and directions as functions of them.

With a bar's span Δ, its length l = |Δ|, direction d = Δ / l and projector P = I - d dᵀ:

    ∂l/∂Δ = dᵀ       ∂²l/∂Δ² = P / l
    ∂d/∂Δ = P / l    ∂²(w·d)/∂Δ² = -((w·d) P + d (Pw)ᵀ + (Pw) dᵀ) / l²
"""

from dataclasses import replace

import numpy as np

from trusstopo.analysis.assembly import ENDS
from trusstopo.analysis.operators import Freedoms
from trusstopo.arrays import Array, dots
from trusstopo.rules.terms import Block, Context, Quantities
from trusstopo.structure.restraints import Restraints
from trusstopo.structure.truss import lengths_and_directions

PINNED = 1e-8  # a coordinate with less room than this share of the model's size is no unknown


class Joints:
    """A coordinate moves by `scale` times unknown number `column`; mirror images share one."""

    def __init__(self, context: Context, unit: float = 1.0) -> None:
        assert context.move_limits is not None
        truss = context.truss
        self.at = context.at
        self.bars = context.truss.bars
        self.start = truss.nodes
        low = context.move_limits.low / unit
        high = context.move_limits.high / unit
        mirrors = [
            replace(mirror, partner=np.zeros(1, int), parity=np.ones(1)) for mirror in truss.mirrors
        ]
        unheld = Restraints(np.zeros(low.shape, bool))
        freedoms = Freedoms(unheld, np.ones(len(low), bool), truss.nodes, 1, mirrors)
        sign = freedoms.sign[0]
        row = freedoms.row[0]
        moves = sign != 0
        lower = np.full(freedoms.count, -np.inf)
        upper = np.full(freedoms.count, np.inf)
        np.maximum.at(lower, row[moves], np.where(sign > 0, low, -high)[moves])
        np.minimum.at(upper, row[moves], np.where(sign > 0, high, -low)[moves])
        free = unit * (upper - lower) > PINNED * truss.size
        self.lower = lower[free]
        self.upper = upper[free]
        self.count = len(self.lower)
        self.scale = unit * sign * free[row]
        self.column = (np.cumsum(free) - 1).clip(min=0)[row]
        if context.move_limits.tracks is not None:
            self._follow(context.move_limits.tracks)
        self._end_scale = ENDS[:, None] * self.scale[self.bars]
        self._end_column = self.column[self.bars]
        self._end_at = self.at.joint[self.bars]
        self._signs = np.outer(ENDS, ENDS)[:, None, :, None]
        self._identity = np.eye(truss.ground.axes)

    def _follow(self, tracks: Array) -> None:
        """On a track, the coordinate that changes most is the unknown, and the others follow."""
        joint = np.flatnonzero(tracks.any(axis=1))
        main = np.abs(tracks[joint]).argmax(axis=1)
        self.scale[joint] = tracks[joint] * (self.scale[joint, main] / tracks[joint, main])[:, None]
        self.column[joint] = self.column[joint, main][:, None]

    @property
    def varying(self) -> list[Array]:
        moving = self.scale != 0
        bars = moving[self.bars].any(axis=(1, 2))
        return [self.at.joint[moving], self.at.length[bars], self.at.direction[bars]]

    def geometry(self, x: Array) -> tuple[Array, Array, Array]:
        """Return the joints, and the bars' lengths and directions."""
        nodes = self.start + self.scale * x[self.column]
        return nodes, *lengths_and_directions(nodes, self.bars)

    def _turning(self, now: Quantities) -> Array:
        """Return P / l for each bar."""
        along = now.direction[:, :, None] * now.direction[:, None]
        return (self._identity - along) / now.length[:, None, None]

    def tangent(self, now: Quantities) -> list[Block]:
        at = self.at
        turns = self._turning(now)[:, :, None] * self._end_scale[:, None]
        return [
            (self.scale, at.joint, self.column),
            (now.direction[:, None] * self._end_scale, at.length[:, None, None], self._end_column),
            (turns, at.direction[:, :, None, None], self._end_column[:, None]),
        ]

    def curvature(self, now: Quantities, weights: Array) -> list[Block]:
        turning = self._turning(now)
        on_direction = weights[self.at.direction] / now.length[:, None]
        stretching = (weights[self.at.length] - dots(on_direction, now.direction)) / 2
        twist = (turning @ on_direction[:, :, None]) * now.direction[:, None]
        in_span = stretching[:, None, None] * turning - twist
        at_ends = self._signs * in_span[:, None, :, None]
        return [(at_ends, self._end_at[:, :, :, None, None], self._end_at[:, None, None])]
