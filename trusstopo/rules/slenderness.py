"""No bar's buckling length over its radius of gyration exceeds a limit."""

from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.rules.batch import Batch
from trusstopo.rules.estimate import Estimate
from trusstopo.rules.ratios import Monomial
from trusstopo.rules.rule import LoadFreeRule, OptionalRule, worst_bar
from trusstopo.rules.terms import Context, Term
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.materials import Materials
from trusstopo.structure.orientation import governing_factors
from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import Shape
from trusstopo.structure.truss import Truss


def _slenderness(materials: Materials, sections: Sections, lengths: Array) -> Array:
    lengths = governing_factors(materials, sections) * lengths
    return lengths * np.sqrt(sections.areas / sections.inertias)


class Slenderness(OptionalRule, LoadFreeRule):
    key = "buckling.max_slenderness"
    is_rechecked = False

    def require(self, ground: GroundStructure) -> None:
        existing = ground.sections.existing
        if existing and (existing.shapes == Shape.AREA_ONLY).any():
            raise InputError(f"{self.key} needs the inertia of every bar; give each group's")

    def checks(self, truss: Truss) -> Iterator[Check]:
        found = _slenderness(truss.materials, truss.sections, truss.lengths)
        yield worst_bar(truss, "slenderness", found, truss.ground.stated[self.key], "", self.key)

    def needed_areas(self, estimate: Estimate) -> Array:
        truss = estimate.truss
        lengths = truss.materials.length_factors.max(axis=0) * truss.lengths
        radii = lengths / truss.ground.stated[self.key]
        factors, powers = truss.family_laws
        return (radii**2 / factors) ** (1 / (powers - 1))

    def utilisations(self, estimate: Estimate, catalogue: Sections) -> Array:
        truss = estimate.truss
        found = _slenderness(
            truss.materials.part(np.s_[:, None]), catalogue, truss.lengths[:, None]
        )
        return found / truss.ground.stated[self.key]

    def overrated(self, truss: Truss, catalogue: Sections) -> Array:
        own = governing_factors(truss.materials, truss.sections)
        return governing_factors(truss.materials.part(np.s_[:, None]), catalogue) > own[:, None]

    def _per_length(self, ground: GroundStructure, catalogue: Sections) -> Array:
        """Return the utilisation of a unit length, as (materials, sections)."""
        records = ground.properties.materials
        materials = Materials(records, np.arange(len(records))[:, None])
        found = _slenderness(materials, catalogue, np.ones((len(records), 1)))
        return found / ground.stated[self.key]

    def bar_screen(self, batch: Batch) -> Array:
        rates = batch.table(self.key, self._per_length)[batch.layout.materials.rows, batch.picks]
        return (rates * batch.lengths)[:, None]

    def section_screen(self, batch: Batch) -> Array:
        rates = batch.table(self.key, self._per_length)[batch.layout.materials.rows]
        return rates * batch.lengths[0, :, None]

    def terms(self, context: Context) -> list[Term]:
        truss = context.truss
        factor = governing_factors(truss.materials, truss.sections) / truss.ground.stated[self.key]
        return [Monomial(context, False, factor, length=1, area=0.5, inertia=-0.5)]
