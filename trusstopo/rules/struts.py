"""No strut buckles between its joints, or in its walls.

With N = area × the compression limit and N_E the Euler load, a strut's resistance is χ N, times its
effective share of the area and its factor. The check takes χ from the standards' own formulae. For
a program, each curve gives log χ and two derivatives as a function of z = log(N / N_E) = 2 log λ.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from trusstopo.analysis.unbraced import euler_loads
from trusstopo.arrays import Array, largest
from trusstopo.codes import aisc360, en1993
from trusstopo.rules.ratios import Monomial, Ratio
from trusstopo.rules.rule import Rule, factored, worst_bar
from trusstopo.rules.terms import Context, Term
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import OPEN, Shape
from trusstopo.structure.truss import Truss

Curve = Callable[[Array], tuple[Array, Array, Array]]
CODES = ("en1993", "aisc360")
BRANCHES_MEET = 2.2425  # just short of AISC's branch: a program switches here, with no jump
FEEBLE = 1e-3  # in a program, the effective share of a section that may be no strut
IDLE = 1e-9  # of the largest force: a smaller compression is rounding


def rule_of(ground: GroundStructure) -> str:
    return ground.stated.get(Struts.key, "euler")


def buckling_lengths(ground: GroundStructure, lengths: Array) -> Array:
    return ground.stated.get("buckling.length_factor", 1.0) * lengths


def _curves(ground: GroundStructure, sections: Sections) -> Array:
    stated = ground.stated.get("buckling.curve")
    return np.full_like(sections.curves, en1993.CURVES.index(stated)) if stated else sections.curves


def _reduction(
    ground: GroundStructure, stresses: Array, sections: Sections, lengths: Array
) -> Array:
    """χ, for struts that are squashed at these stresses."""
    rule = rule_of(ground)
    euler = euler_loads(
        ground.properties.modulus, sections.inertias, buckling_lengths(ground, lengths)
    )
    slenderness = np.sqrt(sections.areas * stresses / euler)
    if rule == "en1993":
        imperfections = en1993.IMPERFECTIONS[_curves(ground, sections)]
        return en1993.reduction_factor(slenderness, imperfections)
    if rule == "aisc360":
        return aisc360.reduction_factor(slenderness)
    return 1 / np.maximum(slenderness, 1.0) ** (0 if rule == "none" else 2)


def effective_shares(
    ground: GroundStructure, yields: Array, sections: Sections, lengths: Array
) -> Array:
    """A_eff / A, or 0 for a section that the rule does not cover. The arguments broadcast."""
    rule = rule_of(ground)
    strains = (yields / ground.properties.modulus)[..., None]
    bearing = np.ones(strains.shape)
    if rule == "en1993":
        bearing = en1993.effective_share(sections.elements, sections.ratios, strains)
    elif rule == "aisc360":
        reduction = _reduction(ground, yields, sections, lengths)[..., None]
        bearing = aisc360.effective_share(sections.elements, sections.ratios, strains, reduction)
    shares = 1 - (sections.shares * (1 - bearing)).sum(axis=-1)
    return shares * ((sections.shapes != Shape.AREA_ONLY) | (rule == "none"))


def resistances(
    ground: GroundStructure, yields: Array, sections: Sections, lengths: Array
) -> Array:
    """`yields` are the compression limits without their factor. The arguments broadcast."""
    effective = yields * effective_shares(ground, yields, sections, lengths)
    # The Eurocode takes the slenderness from the effective area, and AISC from the gross one.
    squashing = effective if rule_of(ground) == "en1993" else yields
    nominal = _reduction(ground, squashing, sections, lengths) * effective * sections.areas
    factor = (
        ground.properties.factor if rule_of(ground) == "none" else ground.properties.strut_factor
    )
    return factor.multiplier * nominal


def _yields(truss: Truss) -> Array:
    return truss.ground.properties.strengths(truss.ids)[1]


def strut_resistances(truss: Truss) -> Array:
    return resistances(truss.ground, _yields(truss), truss.sections, truss.lengths)


def compressions(forces: Array) -> Array:
    return np.where(forces < -IDLE * largest(forces), -forces, 0.0)


def _log_euler(z: Array) -> tuple[Array, Array, Array]:
    return -z, np.full(z.shape, -1.0), np.zeros(z.shape)


def _log_en1993(imperfection: Array, z: Array) -> tuple[Array, Array, Array]:
    squared = np.exp(z)
    slenderness = np.sqrt(squared)
    phi = (1 + imperfection * (slenderness - en1993.PLATEAU) + squared) / 2
    phi_1 = imperfection * slenderness / 4 + squared / 2
    phi_2 = imperfection * slenderness / 8 + squared / 2
    root = np.sqrt(phi**2 - squared)
    root_1 = (phi * phi_1 - squared / 2) / root
    root_2 = (phi_1**2 + phi * phi_2 - squared / 2 - root_1**2) / root
    total = phi + root
    slope = (phi_1 + root_1) / total
    return -np.log(total), -slope, slope**2 - (phi_2 + root_2) / total


def _log_aisc360(z: Array) -> tuple[Array, Array, Array]:
    stocky = z <= np.log(BRANCHES_MEET)
    inelastic = np.log(aisc360.INELASTIC) * np.exp(np.minimum(z, 1.0))
    value = np.where(stocky, inelastic, np.log(aisc360.ELASTIC) - z)
    return value, np.where(stocky, inelastic, -1.0), stocky * inelastic


def curve(ground: GroundStructure, sections: Sections) -> Curve:
    """For a program. Its χ may exceed 1, where the plateau governs."""
    rule = rule_of(ground)
    if rule == "en1993":
        return partial(_log_en1993, en1993.IMPERFECTIONS[_curves(ground, sections)])
    return _log_aisc360 if rule == "aisc360" else _log_euler


class Stresses(NamedTuple):
    """What a program takes as constant for each strut."""

    squashing: Array  # gives its slenderness
    plateau: Array  # its resistance over its area, if it is stocky

    @classmethod
    def of(
        cls, ground: GroundStructure, yields: Array, sections: Sections, lengths: Array
    ) -> "Stresses":
        effective = yields * effective_shares(ground, yields, sections, lengths).clip(min=FEEBLE)
        squashing = effective if rule_of(ground) == "en1993" else yields
        return cls(squashing, ground.properties.strut_factor.multiplier * effective)


class _Share(Ratio):
    by = ("area", "inertia", "length")
    lower = -1.0
    upper = np.inf
    POWERS = np.array([[1.0], [-1.0], [2.0]])  # of those three, in N / N_E
    AREA = np.array([[1.0], [0.0], [0.0]])

    def __init__(self, context: Context, stresses: Stresses) -> None:
        super().__init__(context, loaded=True)
        ground = context.truss.ground
        self.added = -context.allowance.push
        self.curve = curve(ground, context.truss.sections)
        self.limits = np.log(stresses.plateau)
        unit = euler_loads(
            ground.properties.modulus, np.ones(1), buckling_lengths(ground, np.ones(1))
        )
        self.offset = np.log(stresses.squashing) - np.log(unit)
        self.products = self.POWERS[:, None] * self.POWERS

    def exponent(self, logs: Array) -> tuple[Array, Array, Array]:
        value, first, second = self.curve(self.offset + self.POWERS[:, 0] @ logs)
        return (
            -(self.limits + logs[0] + value),
            -self.AREA - self.POWERS * first,
            -self.products * second,
        )


def _source(truss: Truss, bar: int) -> str:
    ground = truss.ground
    rule = rule_of(ground)
    section = truss.sections.part(np.array([bar]))
    share = effective_shares(ground, _yields(truss)[[bar]], section, truss.lengths[[bar]])[0]
    sources = {
        "euler": "Euler",
        "aisc360": "AISC 360, E3" if share == 1 else "AISC 360, E3 and E7",
        "en1993": f"EN 1993-1-1, 6.3.1.2, curve {en1993.CURVES[_curves(ground, section)[0]]}",
    }
    if section.shapes[0] == Shape.AREA_ONLY:
        return "its inertia is not known, so give its group a section or an inertia"
    if share == 0:
        return f"its wall is thinner than {sources[rule].partition(',')[0]} covers"
    return sources[rule] if share == 1 else f"{sources[rule]}, with {share:.1%} of the area"


def strut_check(truss: Truss, forces: Array, rule: str = "strut buckling") -> Check:
    """For forces in each strength case."""
    source = partial(_source, truss)
    check = worst_bar(truss, rule, compressions(forces), strut_resistances(truss), "force", source)
    return factored(check, truss.ground.properties.strut_factor)


class Struts(Rule):
    key = "buckling.rule"

    def is_stated(self, ground: GroundStructure) -> bool:
        return ground.is_loaded and rule_of(ground) != "none"

    def checks(self, truss: Truss) -> Iterator[Check]:
        yield strut_check(truss, truss.forces[: truss.ground.loading.strength])

    def not_covered(self, truss: Truss) -> Iterator[str]:
        ground = truss.ground
        if rule_of(ground) == "none":
            yield "the buckling of struts"
        if rule_of(ground) not in CODES:
            yield "the local buckling of walls"
        shapes = truss.sections.shapes[compressions(truss.forces).any(axis=0)]
        if rule_of(ground) in CODES and (shapes == Shape.UNKNOWN).any():
            yield "the walls of struts whose shape is not given"
        if np.isin(shapes, OPEN).any():
            yield "the torsional buckling of open sections"

    def terms(self, context: Context) -> list[Term]:
        truss = context.truss
        ground = truss.ground
        stresses = Stresses.of(ground, _yields(truss), truss.sections, truss.lengths)
        terms: list[Term] = [_Share(context, stresses)]
        if (stresses.plateau < ground.properties.limits(truss.ids)[1]).any():
            squashed = Monomial(context, True, 1 / stresses.plateau, area=-1)
            terms.append(squashed.in_compression(context.allowance.push))
        return terms
