"""No bar's buckling length over its radius of gyration exceeds a limit."""

from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.rules.estimate import Estimate
from trusstopo.rules.ratios import Monomial
from trusstopo.rules.rule import LoadFreeRule, OptionalRule, worst_bar
from trusstopo.rules.struts import buckling_lengths
from trusstopo.rules.terms import Context, Term
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import Shape
from trusstopo.structure.truss import Truss


def _slenderness(ground: GroundStructure, sections: Sections, lengths: Array) -> Array:
    return buckling_lengths(ground, lengths) * np.sqrt(sections.areas / sections.inertias)


class Slenderness(OptionalRule, LoadFreeRule):
    key = "buckling.max_slenderness"
    is_rechecked = False

    def require(self, ground: GroundStructure) -> None:
        existing = ground.sections.existing
        if existing and (existing.shapes == Shape.AREA_ONLY).any():
            raise InputError(f"{self.key} needs the inertia of every bar; give each group's")

    def checks(self, truss: Truss) -> Iterator[Check]:
        found = _slenderness(truss.ground, truss.sections, truss.lengths)
        yield worst_bar(truss, "slenderness", found, truss.ground.stated[self.key], "", self.key)

    def needed_areas(self, estimate: Estimate) -> Array:
        ground = estimate.truss.ground
        radii = buckling_lengths(ground, estimate.truss.lengths) / ground.stated[self.key]
        factors, powers = estimate.truss.family_laws
        return (radii**2 / factors) ** (1 / (powers - 1))

    def utilisations(self, estimate: Estimate, catalogue: Sections) -> Array:
        ground = estimate.truss.ground
        return (
            _slenderness(ground, catalogue, estimate.truss.lengths[:, None])
            / ground.stated[self.key]
        )

    def terms(self, context: Context) -> list[Term]:
        ground = context.truss.ground
        factor = buckling_lengths(ground, np.ones(1)) / ground.stated[self.key]
        return [Monomial(context, False, factor, length=1, area=0.5, inertia=-0.5)]
