"""What each choice of `buckling.rule` takes from the formulae in `codes/`.

The check uses those formulae as they are. A program needs a smooth form too: log χ with its two
derivatives, as a function of z = 2 log λ, where χ may exceed 1 and a separate row caps it.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.codes.aisc360 import compression as aisc_e
from trusstopo.codes.aisc360 import stability as aisc_c
from trusstopo.codes.en1993 import compression as en_6
from trusstopo.codes.en1993 import local_buckling as en_walls
from trusstopo.codes.en1993 import stability as en_5
from trusstopo.codes.euler import euler_loads
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.materials import Factor
from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import Shape

Curve = Callable[[Array], tuple[Array, Array, Array]]
BRANCHES_MEET = 2.2425  # just short of AISC's 2.25: a program switches here, with no jump
ALLOWABLE_STRESS = 1.5  # a safety factor of this or more shows that the loads are not factored


class Strut(NamedTuple):
    """The arrays describe one strut or many, and broadcast against each other."""

    young: Array
    yields: Array  # the compression limit, without its factor
    sections: Sections
    length: Array  # for buckling
    curves: Array  # places in the Eurocode's list

    @property
    def euler_load(self) -> Array:
        return euler_loads(self.young, self.sections.inertias, self.length)


def _log_euler(z: Array) -> tuple[Array, Array, Array]:
    return -z, np.full(z.shape, -1.0), np.zeros(z.shape)


def _log_en1993(alpha: Array, z: Array) -> tuple[Array, Array, Array]:
    squared = np.exp(z)
    slenderness = np.sqrt(squared)
    phi = (1 + alpha * (slenderness - en_6.PLATEAU) + squared) / 2
    phi_1 = alpha * slenderness / 4 + squared / 2
    phi_2 = alpha * slenderness / 8 + squared / 2
    root = np.sqrt(phi**2 - squared)
    root_1 = (phi * phi_1 - squared / 2) / root
    root_2 = (phi_1**2 + phi * phi_2 - squared / 2 - root_1**2) / root
    total = phi + root
    slope = (phi_1 + root_1) / total
    return -np.log(total), -slope, slope**2 - (phi_2 + root_2) / total


def _log_aisc360(z: Array) -> tuple[Array, Array, Array]:
    stocky = z <= np.log(BRANCHES_MEET)
    inelastic = np.log(aisc_e.INELASTIC) * np.exp(np.minimum(z, 1.0))
    value = np.where(stocky, inelastic, np.log(aisc_e.ELASTIC) - z)
    return value, np.where(stocky, inelastic, -1.0), stocky * inelastic


class Standard:
    """Euler's formula for a perfect strut. A code overrides what it does otherwise."""

    is_code = False
    second_order_clause = "large-displacement analysis"
    bracing_clause = ""

    def element_shares(self, strut: Strut) -> Array:
        """Return the share that bears of each element of the section, along a last axis."""
        return np.ones((*strut.yields.shape, 1))

    def effective_shares(self, strut: Strut) -> Array:
        """Return A_eff / A, or 0 for a section that is not covered."""
        lost = (strut.sections.shares * (1 - self.element_shares(strut))).sum(axis=-1)
        return (1 - lost) * (strut.sections.shapes != Shape.AREA_ONLY)

    def resistances(self, strut: Strut, effective_areas: Array) -> Array:
        """Return the resistance without its factor."""
        return np.minimum(effective_areas * strut.yields, strut.euler_load * (effective_areas > 0))

    def squash_stresses(self, strut: Strut, shares: Array) -> Array:
        """Return the stress that gives λ² when set over the Euler stress."""
        return strut.yields

    def log_curve(self, strut: Strut) -> Curve:
        return _log_euler

    def clause(self, strut: Strut, share: float) -> str:
        return "Euler"

    def load_level(self, factor: Factor) -> float:
        """Return the multiple of a strength combination that a second-order analysis takes."""
        return 1 / factor.multiplier

    def first_order_factor(self, factor: Factor) -> float:
        """Return the buckling factor below which the deformed truss is checked too."""
        return en_5.FIRST_ORDER_FACTOR if self.is_code else 0.0


class En1993(Standard):
    is_code = True
    second_order_clause = "EN 1993-1-1, 5.2 and 5.3"
    bracing_clause = "EN 1993-1-1, 5.3"

    def element_shares(self, strut: Strut) -> Array:
        f_y, young = strut.yields[..., None], strut.young[..., None]
        return en_walls.effective_share(strut.sections.elements, strut.sections.ratios, f_y, young)

    def resistances(self, strut: Strut, effective_areas: Array) -> Array:
        alpha = en_6.IMPERFECTIONS[strut.curves]
        return en_6.buckling_resistance(effective_areas, strut.yields, strut.euler_load, alpha)

    def squash_stresses(self, strut: Strut, shares: Array) -> Array:
        return strut.yields * shares

    def log_curve(self, strut: Strut) -> Curve:
        return partial(_log_en1993, en_6.IMPERFECTIONS[strut.curves])

    def clause(self, strut: Strut, share: float) -> str:
        return f"EN 1993-1-1, 6.3.1.2, curve {en_6.CURVES[strut.curves.item()]}"


class Aisc360(Standard):
    is_code = True
    second_order_clause = "AISC 360, C2"
    bracing_clause = "AISC 360, appendix 6"

    def element_shares(self, strut: Strut) -> Array:
        sections = strut.sections
        f_n = aisc_e.nominal_stress(strut.yields, strut.euler_load / sections.areas)
        stresses = (values[..., None] for values in (strut.yields, f_n, strut.young))
        return aisc_e.effective_share(sections.elements, sections.ratios, *stresses)

    def resistances(self, strut: Strut, effective_areas: Array) -> Array:
        f_e = strut.euler_load / strut.sections.areas
        return aisc_e.nominal_strength(effective_areas, strut.yields, f_e)

    def log_curve(self, strut: Strut) -> Curve:
        return _log_aisc360

    def clause(self, strut: Strut, share: float) -> str:
        return "AISC 360, E3" if share == 1 else "AISC 360, E3 and E7"

    def _asd_factor(self, factor: Factor) -> float:
        return aisc_c.ASD_LOADS if 1 / factor.multiplier >= ALLOWABLE_STRESS else 1.0

    def load_level(self, factor: Factor) -> float:
        """Less stiffness acts as more load does."""
        return max(1 / factor.multiplier, self._asd_factor(factor) / aisc_c.REDUCED_STIFFNESS)

    def first_order_factor(self, factor: Factor) -> float:
        return en_5.FIRST_ORDER_FACTOR * self._asd_factor(factor)


STANDARDS = {"euler": Standard(), "en1993": En1993(), "aisc360": Aisc360(), "none": Standard()}


def rule_of(ground: GroundStructure) -> str:
    return ground.stated.get("buckling.rule", "euler")


def standard_of(ground: GroundStructure) -> Standard:
    return STANDARDS[rule_of(ground)]


def load_level(ground: GroundStructure) -> float:
    return standard_of(ground).load_level(ground.material.strut_factor)


def first_order_factor(ground: GroundStructure) -> float:
    return standard_of(ground).first_order_factor(ground.material.strut_factor)
