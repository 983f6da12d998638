"""A design's bars have real sections, so the stress limits are those of their thickest parts."""

from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules import thickness
from trusstopo.rules.bars import BarRule
from trusstopo.rules.estimate import Estimate
from trusstopo.rules.resistance_table import Resistances
from trusstopo.rules.strength import Strength
from trusstopo.rules.terms import Allowance
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.materials import Materials
from trusstopo.structure.sections import Sections
from trusstopo.structure.truss import Truss

UNCOVERED = 1e-6  # in an estimate, the share that a part keeps beyond its grade


def _kept(truss: Truss) -> Array:
    return thickness.kept_shares(truss.materials, truss.sections)[0]


def _kept_by(truss: Truss, catalogue: Sections) -> Array:
    return thickness.kept_shares(truss.materials.part(np.s_[:, None]), catalogue)[0]


class Yielding(Strength):
    is_rechecked = True  # a family's wall may have grown into a weaker range

    def limits(self, truss: Truss) -> Array:
        return truss.materials.limits * _kept(truss)

    def rated_limits(self, truss: Truss) -> Array:
        return truss.materials.limits * thickness.rated_shares(truss.materials, truss.sections)[0]

    def source(self, truss: Truss, bar: int) -> str:
        return super().source(truss, bar) + thickness.words(_kept(truss)[bar])

    def resistances(
        self, ground: GroundStructure, materials: Materials, sections: Sections, lengths: Array
    ) -> Resistances:
        kept = thickness.kept_shares(materials, sections)[0]
        tension, compression = materials.limits * kept * sections.areas
        return tension, compression

    def check(self, truss: Truss, forces: Array) -> Check:
        check = super().check(truss, forces)
        if check.capacity or _kept(truss).all():
            return check
        bar = np.flatnonzero((_kept(truss) == 0) & forces.any(axis=0))[:1]
        if not len(bar):
            return check
        refusal = thickness.refusal(truss.materials.part(bar), truss.sections.part(bar))
        found = BarRule.check(self, truss, forces * (np.arange(len(truss.bars)) == bar))
        return found._replace(source=refusal)

    def not_covered(self, truss: Truss) -> Iterator[str]:
        has_grade = np.array([bool(each.thicknesses) for each in truss.materials.records])
        if np.isnan(thickness.thickest_parts(truss.sections))[
            has_grade[truss.materials.rows]
        ].any():
            yield "the lower strength of thick parts, in bars whose shape is not given"

    def case_utilisations(self, truss: Truss) -> Array:
        return (truss.needed_areas / truss.areas / _kept(truss).clip(min=UNCOVERED)).max(axis=1)

    def excess(self, truss: Truss, allowance: Allowance, missed: bool) -> float:
        if not thickness.matters(truss.materials):
            return -1.0
        forces = truss.strength_forces
        demands = np.array([forces + allowance.pull, allowance.push - forces])
        shares = demands / (self.rated_limits(truss) * truss.areas)[:, None]
        return max(shares.max() - 1, -1.0 if _kept(truss).all() else 1.0)

    def utilisations(self, estimate: Estimate, catalogue: Sections) -> Array:
        kept = _kept_by(estimate.truss, catalogue).clip(min=UNCOVERED)
        return super().utilisations(estimate, catalogue) / kept

    def overrated(self, truss: Truss, catalogue: Sections) -> Array:
        rated = thickness.rated_shares(truss.materials, truss.sections)[0]
        return _kept_by(truss, catalogue) < rated[:, None]
