"""No strut buckles between its joints, or in its walls.

Tubes and solid bars have rows in closed form. Open sections have several modes, and take the
numerical rows of any bar rule.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, largest
from trusstopo.codes.euler import euler_loads
from trusstopo.rules import thickness
from trusstopo.rules.bars import BarRule, Utilisation
from trusstopo.rules.estimate import Estimate
from trusstopo.rules.ratios import Monomial, Ratio
from trusstopo.rules.resistance_table import VAST
from trusstopo.rules.rule import FAULTY, worst_bar
from trusstopo.rules.standards import Curve, Standard, rule_of, standard_of
from trusstopo.rules.strut_modes import IS_OPEN, Strut, as_struts
from trusstopo.rules.strut_sources import strut_source
from trusstopo.rules.terms import Allowance, Context, Term
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.materials import Materials
from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import Shape
from trusstopo.structure.truss import Truss, remembered

FEEBLE = 1e-3  # in a program, the effective share of a section that may be no strut
IDLE = 1e-9  # of the largest force: a smaller compression is rounding
SHORT_OF = 1 - 1e-6  # of the greatest length that is covered, which a program keeps to


def _of_truss(truss: Truss) -> Strut:
    return as_struts(truss.ground, truss.materials, truss.sections, truss.lengths)


def compressions(forces: Array) -> Array:
    return np.where(forces < -IDLE * largest(forces), -forces, 0.0)


def _resistances(standard: Standard, strut: Strut, least_share: float = 0.0) -> Array:
    modes = standard.modes(strut)
    areas = standard.effective_shares(strut, modes).clip(min=least_share) * strut.sections.areas
    return strut.materials.strut_factors * standard.resistances(strut, modes, areas)


class _Constants(NamedTuple):
    """A program or an estimate takes these as constant for each strut."""

    curve: Curve
    squashing: Array  # the stress that gives its slenderness
    plateau: Array  # its resistance over its area, if it is stocky
    length_factor: Array


def _constants(standard: Standard, strut: Strut) -> _Constants:
    shares = standard.effective_shares(strut, standard.modes(strut)).clip(min=FEEBLE)
    plateau = strut.materials.strut_factors * (strut.yields * shares)
    squashing = standard.squash_stresses(strut, shares)
    return _Constants(standard.log_curve(strut), squashing, plateau, strut.length_factor)


class _Share(Ratio):
    by = ("area", "inertia", "length")
    POWERS = np.array([[1.0], [-1.0], [2.0]])  # of those three, in N / N_E
    AREA = np.array([[1.0], [0.0], [0.0]])

    def __init__(self, context: Context, constants: _Constants) -> None:
        super().__init__(context, loaded=True)
        self.in_compression(context.allowance.push)
        self.curve = constants.curve
        self.limits = np.log(constants.plateau)
        unit = euler_loads(context.truss.materials.moduli, np.ones(1), constants.length_factor)
        self.offset = np.log(constants.squashing) - np.log(unit)
        self.products = self.POWERS[:, None] * self.POWERS

    def exponent(self, logs: Array) -> tuple[Array, Array, Array]:
        value, first, second = self.curve(self.offset + self.POWERS[:, 0] @ logs)
        return (
            -(self.limits + logs[0] + value),
            -self.AREA - self.POWERS * first,
            -self.products * second,
        )


def _stocky(ground: GroundStructure, materials: Materials, sections: Sections) -> _Constants:
    strut = as_struts(ground, materials, sections, np.full(1, ground.domain.margin))
    return _constants(standard_of(ground), replace(strut, yields=materials.strengths[1]))


@remembered
def _family_constants(ground: GroundStructure) -> _Constants:
    """Return those of a stocky strut of the family of sections, for a problem without groups."""
    materials = ground.properties.materials_of(np.zeros(1, int))
    return _stocky(ground, materials, ground.sections.of_areas(np.ones(1)))


def _stocky_constants(truss: Truss) -> _Constants:
    ground = truss.ground
    if ground.properties.groups is None:
        return _family_constants(ground)
    return _stocky(ground, truss.materials, truss.family_sections(np.ones(len(truss.bars))))


def _length_shares(truss: Truss, allowance: Allowance) -> Array:
    """Return each strut's length over the greatest that is covered, and 0 for a tie."""
    shares = truss.lengths / standard_of(truss.ground).longest(_of_truss(truss))
    if not shares.any():
        return shares
    estimate = Estimate(truss, allowance)
    estimate.analyse(truss.areas)
    return shares * (estimate.push > IDLE * largest(estimate.forces))


class Struts(BarRule):
    key = "buckling.rule"
    name = "strut buckling"
    is_rechecked = True

    def is_stated(self, ground: GroundStructure) -> bool:
        return ground.is_loaded and rule_of(ground) != "none"

    def resistances(
        self, ground: GroundStructure, materials: Materials, sections: Sections, lengths: Array
    ) -> tuple[float, Array]:
        kept = thickness.kept_shares(materials, sections)[0]
        if rule_of(ground) == "none":
            return np.inf, materials.limits[1] * kept * sections.areas
        standard = standard_of(ground)
        strut = as_struts(ground, materials, sections, lengths)
        is_covered = (kept > 0) & (lengths <= standard.longest(strut))
        return np.inf, _resistances(standard, strut) * is_covered

    def check(self, truss: Truss, forces: Array) -> Check:
        pushes, capacities = compressions(forces), self.capacities(truss)[1]
        source = partial(strut_source, truss, capacities)
        return worst_bar(
            truss, self.name, pushes, capacities, "force", source, attrgetter("strut_factor")
        )

    def has_worst_patterns(self, ground: GroundStructure) -> bool:
        """A result reports each strut's utilisation even where no buckling rule holds."""
        return ground.is_loaded

    def _shapes(self, truss: Truss) -> Array:
        return truss.sections.shapes[compressions(truss.forces).any(axis=0)]

    def not_covered(self, truss: Truss) -> Iterator[str]:
        shapes = self._shapes(truss)
        if rule_of(truss.ground) == "none":
            yield "the buckling of struts"
        if standard_of(truss.ground).is_code:
            if Shape.UNKNOWN in shapes:
                yield "the walls of struts whose shape is not given"
            return
        yield "the local buckling of walls"
        if Shape.ANGLE in shapes:
            yield "the eccentric ends of single angles"
        if Shape.DOUBLE_ANGLE in shapes:
            yield "the connectors of double angles"

    def assumptions(self, truss: Truss) -> list[str]:
        """Tell how the struts must be made for their check to hold."""
        assumed = standard_of(truss.ground).assumptions
        # Under a code, a bar without force may be a strut when it braces others.
        is_tie = (truss.strength_forces > IDLE * largest(truss.forces)).all(axis=0)
        return [text for shape, text in assumed.items() if shape in truss.sections.shapes[~is_tie]]

    def estimated(self, truss: Truss, bars: Array, sections: Sections, lengths: Array) -> Array:
        """These do not drop to nothing where the rule ends, so that a program can use them."""
        strut = as_struts(truss.ground, truss.materials.part(bars), sections, lengths)
        found = _resistances(standard_of(truss.ground), strut, FEEBLE)
        return np.array([np.full(found.shape, VAST), found])

    def terms(self, context: Context) -> list[Term]:
        truss = context.truss
        strut = _of_truss(truss)
        if strut.has_open:
            return [Utilisation(self, context, 1), *self._length_terms(context)]
        constants = _constants(standard_of(truss.ground), strut)
        terms: list[Term] = [_Share(context, constants)]
        if (constants.plateau < truss.materials.limits[1]).any():
            squashed = Monomial(context, True, 1 / constants.plateau, area=-1)
            terms.append(squashed.in_compression(context.allowance.push))
        return terms

    def _length_terms(self, context: Context) -> list[Term]:
        """The greatest length that is covered goes with the radius of gyration."""
        truss = context.truss
        shares = _length_shares(truss, context.allowance)
        if not shares.any():
            return []
        radii = np.sqrt(truss.sections.inertias / truss.sections.areas)
        factors = shares.clip(min=FEEBLE) / SHORT_OF * radii / truss.lengths
        return [Monomial(context, False, factors, length=1, area=0.5, inertia=-0.5)]

    def excess(self, truss: Truss, allowance: Allowance, missed: bool) -> float:
        """A tie may have become a strut that is too long or is refused, or a family's wall may
        have become a thicker part."""
        found = [0.0]
        pushes = allowance.push - truss.strength_forces
        if IS_OPEN[truss.sections.shapes].any():
            found.append(_length_shares(truss, allowance).max())
            strut, standard = _of_truss(truss), standard_of(truss.ground)
            is_refused = standard.effective_shares(strut, standard.modes(strut)) == 0
            found.append(FAULTY * (is_refused & (pushes > IDLE * largest(pushes))).any())
        if thickness.matters(truss.materials):
            resistances = _resistances(standard_of(truss.ground), _of_truss(truss), FEEBLE)
            found.append((pushes / resistances).max())
        return max(found) - 1

    def needed_areas(self, estimate: Estimate) -> Array:
        """Take Newton steps on the resistance's logarithm, from the larger of two lower bounds."""
        truss = estimate.truss
        factors, powers = truss.family_laws
        curve, squashing, plateau, length_factor = _stocky_constants(truss)
        lengths = length_factor * truss.lengths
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
        if truss.picks is None:
            return False
        standard = standard_of(truss.ground)
        bars = np.arange(len(truss.bars))[:, None]
        materials, lengths = truss.materials.part(bars), truss.lengths[bars]
        struts = as_struts(truss.ground, materials, catalogue, lengths)
        if struts.has_open:
            own = truss.sections.part(bars)
            assumed = replace(own, areas=catalogue.areas, inertias=catalogue.inertias)
            resisted = self.resistances(truss.ground, materials, catalogue, lengths)[1]
            return resisted < self.estimated(truss, bars, assumed, lengths)[1]
        # The closed form holds these constant, and less of any is worse.
        walls = standard.effective_shares(struts, standard.modes(struts))
        kept = thickness.kept_shares(materials, catalogue)[0]
        curves = -catalogue.curves * standard.is_code
        constants = np.array(np.broadcast_arrays(walls, kept, curves, -struts.length_factor))
        return (constants < constants[:, bars, truss.picks[bars]]).max(axis=0)
