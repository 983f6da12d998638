"""No bar's buckling length over its radius of gyration exceeds a limit."""

from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules.ratios import Monomial
from trusstopo.rules.rule import OptionalRule, worst_bar
from trusstopo.rules.struts import buckling_lengths
from trusstopo.rules.terms import Context, Term
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss


def slenderness(ground: GroundStructure, areas: Array, inertias: Array, lengths: Array) -> Array:
    return buckling_lengths(ground, lengths) * np.sqrt(areas / inertias)


class Slenderness(OptionalRule):
    key = "buckling.max_slenderness"

    def checks(self, truss: Truss) -> Iterator[Check]:
        own = slenderness(truss.ground, truss.areas, truss.inertias, truss.lengths)
        yield worst_bar(truss, "slenderness", own, truss.ground.stated[self.key], "", self.key)

    def terms(self, context: Context) -> list[Term]:
        ground = context.truss.ground
        factor = buckling_lengths(ground, np.ones(1)) / ground.stated[self.key]
        return [Monomial(context, False, factor, length=1, area=0.5, inertia=-0.5)]
