"""No stress exceeds its limit, in tension or compression, in any strength case."""

from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules.ratios import Monomial
from trusstopo.rules.rule import Rule, factored, worst_bar
from trusstopo.rules.terms import Context, Linear, Term, numbered
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss


def stress_check(truss: Truss, forces: Array, rule: str = "stress") -> Check:
    """For forces in each strength case."""
    properties = truss.ground.properties
    stresses = forces / truss.areas
    tension, compression = properties.limits(truss.ids)
    limits = np.where(stresses < 0, compression, tension)
    check = worst_bar(truss, rule, np.abs(stresses), limits, "stress", "the material's limits")
    return factored(check, properties.material.factor)


class Strength(Rule):
    key = "material.tension"

    def is_stated(self, ground: GroundStructure) -> bool:
        return ground.is_loaded

    def missing(self, ground: GroundStructure) -> list[str]:
        properties = ground.properties
        return [self.key] * bool(np.isnan(properties.limits(properties.kinds)).any())

    def checks(self, truss: Truss) -> Iterator[Check]:
        yield stress_check(truss, truss.forces[: truss.ground.loading.strength])

    def terms(self, context: Context) -> list[Term]:
        at = context.at
        ground = context.truss.ground
        cases = ground.loading.strength
        tension, compression = context.truss.materials.limits
        rows = numbered(cases, len(tension))
        if context.in_ratios:
            pull, push, _ = context.allowance
            share = Monomial(context, True, 1 / tension, area=-1)
            if np.any(pull) or np.any(push):
                share.added = pull
                squashed = Monomial(context, True, 1 / compression, area=-1)
                return [share, squashed.in_compression(push)]
            share.lower = np.tile(-compression / tension, cases)
            return [share]
        if context.in_stresses:
            bounds = np.tile([-compression, tension], cases)
            return [Linear(rows.size, [(1.0, rows, at.stress[:cases])], *bounds)]
        return [
            Linear(rows.size, [(limit, rows, at.area), (sign, rows, at.force[:cases])])
            for limit, sign in ((tension, -1.0), (compression, 1.0))
        ]
