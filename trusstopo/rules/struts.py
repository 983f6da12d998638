"""No strut buckles between its joints, or in its walls."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, largest
from trusstopo.codes.en1993.compression import CURVES
from trusstopo.codes.euler import euler_loads
from trusstopo.rules.bars import BarRule
from trusstopo.rules.estimate import Estimate
from trusstopo.rules.ratios import Monomial, Ratio
from trusstopo.rules.rule import factored, worst_bar
from trusstopo.rules.standards import Curve, Strut, rule_of, standard_of
from trusstopo.rules.terms import Context, Term
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.materials import Materials
from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import OPEN, Shape
from trusstopo.structure.truss import Truss, remembered

FEEBLE = 1e-3  # in a program, the effective share of a section that may be no strut
IDLE = 1e-9  # of the largest force: a smaller compression is rounding


def buckling_lengths(ground: GroundStructure, lengths: Array) -> Array:
    return ground.stated.get("buckling.length_factor", 1.0) * lengths


def as_struts(
    ground: GroundStructure, materials: Materials, sections: Sections, lengths: Array
) -> Strut:
    curves = sections.curves
    if stated := ground.stated.get("buckling.curve"):
        curves = np.full_like(curves, CURVES.index(stated))
    lengths = buckling_lengths(ground, lengths)
    return Strut(materials.moduli, materials.strengths[1], sections, lengths, curves)


def compressions(forces: Array) -> Array:
    return np.where(forces < -IDLE * largest(forces), -forces, 0.0)


class _Constants(NamedTuple):
    """A program or an estimate takes these as constant for each strut."""

    curve: Curve
    squashing: Array  # the stress that gives its slenderness
    plateau: Array  # its resistance over its area, if it is stocky


def _constants(
    ground: GroundStructure, materials: Materials, sections: Sections, lengths: Array
) -> _Constants:
    standard = standard_of(ground)
    strut = as_struts(ground, materials, sections, lengths)
    shares = standard.effective_shares(strut).clip(min=FEEBLE)
    plateau = materials.strut_factors * (strut.yields * shares)
    return _Constants(standard.log_curve(strut), standard.squash_stresses(strut, shares), plateau)


class _Share(Ratio):
    by = ("area", "inertia", "length")
    POWERS = np.array([[1.0], [-1.0], [2.0]])  # of those three, in N / N_E
    AREA = np.array([[1.0], [0.0], [0.0]])

    def __init__(self, context: Context, constants: _Constants) -> None:
        super().__init__(context, loaded=True)
        ground = context.truss.ground
        self.in_compression(context.allowance.push)
        self.curve = constants.curve
        self.limits = np.log(constants.plateau)
        one = np.ones(1)
        unit = euler_loads(context.truss.materials.moduli, one, buckling_lengths(ground, one))
        self.offset = np.log(constants.squashing) - np.log(unit)
        self.products = self.POWERS[:, None] * self.POWERS

    def exponent(self, logs: Array) -> tuple[Array, Array, Array]:
        value, first, second = self.curve(self.offset + self.POWERS[:, 0] @ logs)
        return (
            -(self.limits + logs[0] + value),
            -self.AREA - self.POWERS * first,
            -self.products * second,
        )


def _source(truss: Truss, bar: int) -> str:
    standard = standard_of(truss.ground)
    one = np.array([bar])
    section = truss.sections.part(one)
    strut = as_struts(truss.ground, truss.materials.part(one), section, truss.lengths[one])
    share = standard.effective_shares(strut)[0]
    clause = standard.clause(strut, share)
    if section.shapes[0] == Shape.AREA_ONLY:
        return "its inertia is not known, so give its group a section or an inertia"
    if share == 0:
        return f"its wall is thinner than {clause.partition(',')[0]} covers"
    return clause if share == 1 else f"{clause}, with {share:.1%} of the area"


@remembered
def _family_constants(ground: GroundStructure) -> _Constants:
    """Return those of a stocky strut of the family of sections, for a problem without groups."""
    materials = ground.properties.materials_of(np.zeros(1, int))
    section = ground.sections.of_areas(np.ones(1))
    return _constants(ground, materials, section, np.full(1, ground.domain.margin))


def _stocky_constants(truss: Truss) -> _Constants:
    ground = truss.ground
    if ground.properties.groups is None:
        return _family_constants(ground)
    sections = truss.family_sections(np.ones(len(truss.bars)))
    return _constants(ground, truss.materials, sections, np.full(1, ground.domain.margin))


class Struts(BarRule):
    key = "buckling.rule"
    name = "strut buckling"

    def is_stated(self, ground: GroundStructure) -> bool:
        return ground.is_loaded and rule_of(ground) != "none"

    def resistances(
        self, ground: GroundStructure, materials: Materials, sections: Sections, lengths: Array
    ) -> tuple[float, Array]:
        if rule_of(ground) == "none":
            return np.inf, materials.limits[1] * sections.areas
        standard = standard_of(ground)
        strut = as_struts(ground, materials, sections, lengths)
        effective_areas = standard.effective_shares(strut) * sections.areas
        return np.inf, materials.strut_factors * standard.resistances(strut, effective_areas)

    def check(self, truss: Truss, forces: Array) -> Check:
        pushes, capacities = compressions(forces), self.capacities(truss)[1]
        check = worst_bar(truss, self.name, pushes, capacities, "force", partial(_source, truss))
        return factored(check, truss.ground.material.strut_factor)

    def has_worst_patterns(self, ground: GroundStructure) -> bool:
        """A result reports each strut's utilisation even where no buckling rule holds."""
        return ground.is_loaded

    def not_covered(self, truss: Truss) -> Iterator[str]:
        ground = truss.ground
        if rule_of(ground) == "none":
            yield "the buckling of struts"
        if not standard_of(ground).is_code:
            yield "the local buckling of walls"
        shapes = truss.sections.shapes[compressions(truss.forces).any(axis=0)]
        if standard_of(ground).is_code and (shapes == Shape.UNKNOWN).any():
            yield "the walls of struts whose shape is not given"
        if np.isin(shapes, OPEN).any():
            yield "the torsional buckling of open sections"

    def terms(self, context: Context) -> list[Term]:
        truss = context.truss
        ground = truss.ground
        constants = _constants(ground, truss.materials, truss.sections, truss.lengths)
        terms: list[Term] = [_Share(context, constants)]
        if (constants.plateau < truss.materials.limits[1]).any():
            squashed = Monomial(context, True, 1 / constants.plateau, area=-1)
            terms.append(squashed.in_compression(context.allowance.push))
        return terms

    def needed_areas(self, estimate: Estimate) -> Array:
        """Take Newton steps on the resistance's logarithm, from the larger of two lower bounds."""
        truss = estimate.truss
        factors, powers = truss.family_laws
        curve, squashing, plateau = _stocky_constants(truss)
        lengths = buckling_lengths(truss.ground, truss.lengths)
        unit = euler_loads(truss.materials.moduli, np.asarray(factors), lengths)
        squash = np.log(estimate.push / plateau + 1e-300)
        offset = np.log(squashing / unit)
        logs = np.maximum(squash, (squash + offset) / powers)
        for _ in range(2):
            value, slope, _ = curve((offset + (1 - powers) * logs).clip(-30, 30))
            logs = logs + (squash - logs - value) / (1 + (1 - powers) * slope)
        return np.exp(logs) * (estimate.push > 0)

    def utilisations(self, estimate: Estimate, catalogue: Sections) -> Array:
        truss = estimate.truss
        materials = truss.materials.part(np.s_[:, None])
        found = self.resistances(truss.ground, materials, catalogue, truss.lengths[:, None])[1]
        least = FEEBLE**2 * materials.strengths[1] * catalogue.areas
        return estimate.push[:, None] / np.maximum(found, least)

    def overrated(self, truss: Truss, catalogue: Sections) -> Array | bool:
        """Find the sections with a lower curve or thinner walls than the one that a bar has."""
        standard = standard_of(truss.ground)
        if not standard.is_code or truss.picks is None:
            return False
        materials = truss.materials.part(np.s_[:, None])
        struts = as_struts(truss.ground, materials, catalogue, truss.lengths[:, None])
        walls = standard.effective_shares(struts)
        picks = truss.picks[:, None]
        is_thinner = walls < np.take_along_axis(walls, picks, axis=1)
        return is_thinner | (catalogue.curves > catalogue.curves[picks])
