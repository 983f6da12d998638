"""The bar forces balance the loads and the self-weight at every freedom, in every case.

Σ over the bars at a joint  (± force × direction  -  area × length × weight / 2)  =  load
"""

from collections.abc import Iterator

import numpy as np

from trusstopo.analysis.assembly import ENDS
from trusstopo.analysis.statics import imbalances
from trusstopo.arrays import Array
from trusstopo.rules.rule import CHECK_TOLERANCE, LoadFreeRule
from trusstopo.rules.terms import Block, Context, Quantities, Term, numbered
from trusstopo.structure.truss import Truss


class Balance(Term):
    """Its arrays have one entry for each bar end and axis that bears on a freedom."""

    def __init__(self, context: Context) -> None:
        ground = context.truss.ground
        at = context.at
        end, self.axis, self.row, share = context.assembly.entries(context.truss.bars.ravel())
        self.bar = end // 2
        self.pull = share * ENDS[end % 2]
        weights = ground.loading.weights
        halves = share * context.truss.materials.relative_densities[self.bar] / 2
        self.sag = None if weights is None else -halves * weights[:, self.axis]
        self.lower = self.upper = context.assembly.reduced(context.truss.applied_loads).ravel()
        self.count = len(ground.cases) * context.assembly.count
        self.rows = context.assembly.count * numbered(len(ground.cases), 1) + self.row
        self.force_at = at.force[:, self.bar]
        self.direction_at = at.direction[self.bar, self.axis]
        self.area_at = at.area[self.bar]
        self.length_at = at.length[self.bar]

    def cosines(self, now: Quantities) -> Array:
        """Return the entries of the equilibrium matrix, at (`row`, `bar`)."""
        return self.pull * now.direction[self.bar, self.axis]

    def values(self, now: Quantities) -> Array:
        parts = now.force[:, self.bar] * self.cosines(now)
        if self.sag is not None:
            parts += self.sag * (now.area * now.length)[self.bar]
        return np.bincount(self.rows.ravel(), parts.ravel(), self.count)

    def slopes(self, now: Quantities) -> list[Block]:
        blocks: list[Block] = [
            (self.cosines(now), self.rows, self.force_at),
            (self.pull * now.force[:, self.bar], self.rows, self.direction_at),
        ]
        if self.sag is not None:
            blocks.append((self.sag * now.length[self.bar], self.rows, self.area_at))
            blocks.append((self.sag * now.area[self.bar], self.rows, self.length_at))
        return blocks

    def curvature(self, now: Quantities, weights: Array) -> list[Block]:
        field = weights[self.rows]
        blocks: list[Block] = [(field * self.pull, self.direction_at, self.force_at)]
        if self.sag is not None:
            blocks.append(((field * self.sag).sum(axis=0), self.area_at, self.length_at))
        return blocks


class Equilibrium(LoadFreeRule):
    """A rigid truss balances any pattern, and `models/patterns.py` sees to a mechanism."""

    is_rechecked = False

    def faults(self, truss: Truss) -> Iterator[str]:
        for case, error in zip(truss.ground.cases, imbalances(truss)):
            if not error <= CHECK_TOLERANCE:
                yield f"case '{case}' is out of equilibrium by {error:.1e}"

    def terms(self, context: Context) -> list[Term]:
        return [] if context.in_ratios else [Balance(context)]  # or else the unknowns see to it
