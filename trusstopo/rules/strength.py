"""No stress exceeds its limit, in tension or compression, in any strength case."""

from functools import partial

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules.bars import BarRule
from trusstopo.rules.estimate import Estimate
from trusstopo.rules.ratios import Monomial
from trusstopo.rules.resistance_table import Resistances
from trusstopo.rules.rule import worst_bar
from trusstopo.rules.terms import Context, Linear, Term, numbered
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.materials import Factor, Material, Materials
from trusstopo.structure.sections import Sections
from trusstopo.structure.truss import Truss


class Strength(BarRule):
    key = "material.tension"
    name = "stress"

    def missing(self, ground: GroundStructure) -> list[str]:
        properties = ground.properties
        return [self.key] if np.isnan(properties.limits(properties.sample_ids)).any() else []

    def limits(self, truss: Truss) -> Array:
        """Two rows hold each bar's factored limits in tension and compression."""
        return truss.materials.limits

    def rated_limits(self, truss: Truss) -> Array:
        """Return those that a program works to."""
        return self.limits(truss)

    def source(self, truss: Truss, bar: int) -> str:
        return "the material's limits"

    def factor(self, material: Material) -> Factor:
        return material.factor

    def resistances(
        self, ground: GroundStructure, materials: Materials, sections: Sections, lengths: Array
    ) -> Resistances:
        tension, compression = materials.limits * sections.areas
        return tension, compression

    def check(self, truss: Truss, forces: Array) -> Check:
        stresses = forces / truss.areas
        tension, compression = self.limits(truss)
        limits = np.where(stresses < 0, compression, tension)
        source = partial(self.source, truss)
        return worst_bar(truss, self.name, np.abs(stresses), limits, "stress", source, self.factor)

    def case_utilisations(self, truss: Truss) -> Array:
        return (truss.needed_areas / truss.areas).max(axis=1)

    def needed_areas(self, estimate: Estimate) -> Array:
        tension, compression = estimate.truss.materials.limits
        return np.maximum(estimate.pull / tension, estimate.push / compression)

    def utilisations(self, estimate: Estimate, catalogue: Sections) -> Array:
        return self.needed_areas(estimate)[:, None] / catalogue.areas

    def overrated(self, truss: Truss, catalogue: Sections) -> Array | bool:
        return False

    def terms(self, context: Context) -> list[Term]:
        at = context.at
        ground = context.truss.ground
        cases = ground.loading.strength
        tension, compression = self.rated_limits(context.truss)
        rows = numbered(cases, len(tension))
        if context.in_ratios:
            pull, push = context.allowance[:2]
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
