"""No tie ruptures where its connection leaves only a share of its area."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from trusstopo.arrays import Array, largest
from trusstopo.rules import thickness
from trusstopo.rules.bars import BarRule
from trusstopo.rules.estimate import Estimate
from trusstopo.rules.ratios import Monomial
from trusstopo.rules.resistance_table import Resistances
from trusstopo.rules.rule import worst_bar
from trusstopo.rules.standards import standard_of
from trusstopo.rules.strut_modes import IS_OPEN
from trusstopo.rules.struts import IDLE
from trusstopo.rules.terms import Allowance, Context, Term
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.materials import Factor, Material, Materials
from trusstopo.structure.sections import Sections
from trusstopo.structure.truss import Truss

SLACK = 10.0  # times the tension limit: in a program, that of a bar without a net section


def _ruptures(ground: GroundStructure, material: Material) -> bool:
    return standard_of(ground).rupture_stress(material) is not None


def _limits(ground: GroundStructure, materials: Materials, kept: Array) -> Array:
    """Return the limits on the gross area, for the `kept` shares of yield and tensile strength."""
    ruptures = np.array(list(map(standard_of(ground).rupture_stress, materials.records)), float)
    ruptures = ruptures[materials.rows]
    stresses = np.where(np.isnan(ruptures), materials.limits[0] * kept[0], ruptures * kept[1])
    return np.where(np.isnan(materials.net_factors), np.inf, materials.net_factors * stresses)


def _rated_limits(truss: Truss) -> Array:
    materials = truss.materials
    limits = _limits(truss.ground, materials, thickness.rated_shares(materials, truss.sections))
    return np.minimum(limits, SLACK * materials.limits[0])


def _source(truss: Truss, bar: int) -> str:
    material = truss.materials.record(bar)
    ruptures = _ruptures(truss.ground, material)
    clause = standard_of(truss.ground).net_clause(material) if ruptures else "the tension limit"
    kept = thickness.kept_shares(truss.materials, truss.sections)[int(ruptures), bar]
    return f"{clause}, on {material.ends.net_factor or 1:.1%} of the area{thickness.words(kept)}"


class NetSection(BarRule):
    key = "section.net_factor"
    name = "net section"
    is_rechecked = True  # a family's wall may have grown into a weaker range

    def is_stated(self, ground: GroundStructure) -> bool:
        return ground.is_loaded and any(m.ends.net_factor for m in ground.properties.materials)

    def resistances(
        self, ground: GroundStructure, materials: Materials, sections: Sections, lengths: Array
    ) -> Resistances:
        kept = thickness.kept_shares(materials, sections)
        return _limits(ground, materials, kept) * sections.areas, np.inf

    def check(self, truss: Truss, forces: Array) -> Check:
        def factor(material: Material) -> Factor:
            return Factor() if _ruptures(truss.ground, material) else material.factor

        # A bar without a net section stands aside, with no force and a finite capacity.
        capacities = self.capacities(truss)[0]
        pulls = forces.clip(min=0) * np.isfinite(capacities)
        capacities = np.where(np.isfinite(capacities), capacities, 0.0)
        source = partial(_source, truss)
        check = worst_bar(truss, self.name, pulls, capacities, "force", source, factor)
        return check if check.demand else Check(self.name, 0, 0, source=self.key)

    def not_covered(self, truss: Truss) -> Iterator[str]:
        is_tie = (truss.strength_forces > IDLE * largest(truss.forces)).any(axis=0)
        if (is_tie & IS_OPEN[truss.sections.shapes] & np.isnan(truss.materials.net_factors)).any():
            yield "the net section of open sections in tension"

    def terms(self, context: Context) -> list[Term]:
        share = Monomial(context, True, 1 / _rated_limits(context.truss), area=-1)
        share.added = context.allowance.pull
        return [share]

    def excess(self, truss: Truss, allowance: Allowance, missed: bool) -> float:
        if not thickness.matters(truss.materials):
            return -1.0
        pulls = truss.strength_forces + allowance.pull
        return (pulls / (_rated_limits(truss) * truss.areas)).max() - 1

    def needed_areas(self, estimate: Estimate) -> Array:
        return estimate.pull / _limits(estimate.truss.ground, estimate.truss.materials, np.ones(2))

    def utilisations(self, estimate: Estimate, catalogue: Sections) -> Array:
        materials = estimate.truss.materials.part(np.s_[:, None])
        kept = thickness.rated_shares(materials, catalogue)
        limits = _limits(estimate.truss.ground, materials, kept)
        return estimate.pull[:, None] / (limits * catalogue.areas)

    def overrated(self, truss: Truss, catalogue: Sections) -> Array:
        kept = thickness.kept_shares(truss.materials.part(np.s_[:, None]), catalogue)
        own = thickness.kept_shares(truss.materials, truss.sections)
        return (kept < own[:, :, None]).max(axis=0)
