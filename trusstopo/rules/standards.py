"""What each choice of `buckling.rule` takes from the formulae in `codes/`.

The check uses those formulae as they are. A program needs a smooth form too: log χ with its two
derivatives, as a function of z = 2 log λ, where χ may exceed 1 and a separate row caps it.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import ClassVar

import numpy as np

from trusstopo.arrays import Array
from trusstopo.codes.aisc360 import angles as aisc_angles
from trusstopo.codes.aisc360 import compression as aisc_e
from trusstopo.codes.aisc360 import stability as aisc_c
from trusstopo.codes.aisc360 import tension as aisc_d
from trusstopo.codes.en1993 import compression as en_6
from trusstopo.codes.en1993 import local_buckling as en_walls
from trusstopo.codes.en1993 import stability as en_5
from trusstopo.codes.en1993 import tension as en_tension
from trusstopo.rules import angle_struts
from trusstopo.rules.strut_modes import IS_OPEN, Modes, Strut, elastic_modes
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.materials import Factor, Material, severest
from trusstopo.structure.shapes import Shape

Curve = Callable[[Array], tuple[Array, Array, Array]]
BRANCHES_MEET = 2.2425  # just short of AISC's 2.25: a program switches here, with no jump
ALLOWABLE_STRESS = 1.5  # a safety factor of this or more shows that the loads are not factored
ONE_LEG = "Single angles in compression need one leg welded, or held by two bolts, at both ends"
GAP = "Their backs are as far apart as their section says, which for the bundled ones is 3/8 in."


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
    assumptions: ClassVar[dict[Shape, str]] = {}  # for the notes, where such a bar is a strut

    def modes(self, strut: Strut) -> Modes:
        return self.open_modes(strut) if strut.has_open else Modes(strut.euler_load)

    def open_modes(self, strut: Strut) -> Modes:
        return elastic_modes(strut, *strut.flexural_loads)

    def element_shares(self, strut: Strut, modes: Modes) -> Array:
        """Return the share that bears of each element of the section, along a last axis."""
        return np.ones((*strut.yields.shape, 1))

    def refusals(self, strut: Strut, shares: Array) -> Iterator[tuple[str, Array]]:
        """Yield each reason why an open section may not be covered, and the struts that have it."""
        is_unknown = np.isnan(strut.sections.axes).any(axis=-1)
        yield "its torsion constant is not known", IS_OPEN[strut.sections.shapes] & is_unknown

    def longest(self, strut: Strut) -> Array | float:
        """Return the greatest length that is covered."""
        return np.inf

    def gross_shares(self, strut: Strut, modes: Modes) -> Array:
        """Return A_eff / A, whether or not the shape is covered."""
        return 1 - (strut.sections.shares * (1 - self.element_shares(strut, modes))).sum(axis=-1)

    def effective_shares(self, strut: Strut, modes: Modes) -> Array:
        """Return A_eff / A, or 0 for a section that is not covered."""
        shares = self.gross_shares(strut, modes)
        for _, is_refused in list(self.refusals(strut, shares)) if strut.has_open else ():
            shares = shares * ~is_refused
        return shares * (strut.sections.shapes != Shape.AREA_ONLY)

    def resistances(self, strut: Strut, modes: Modes, effective_areas: Array) -> Array:
        """Return the resistance without its factor."""
        return np.minimum(effective_areas * strut.yields, modes.least * (effective_areas > 0))

    def squash_stresses(self, strut: Strut, shares: Array) -> Array:
        """Return the stress that gives λ² when set over the Euler stress."""
        return strut.yields

    def log_curve(self, strut: Strut) -> Curve:
        return _log_euler

    def source(self, strut: Strut, mode: str, words: list[str], share: float) -> str:
        """Name the clause for one strut, which buckles in this field of `Modes` as `words` say."""
        return ", ".join(["Euler", *words])

    def rupture_stress(self, material: Material) -> float | None:
        """Return the factored stress on the net area, if the rule takes it from `ultimate`."""
        return None

    def net_clause(self, material: Material) -> str:
        return ""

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
    assumptions: ClassVar = {
        Shape.ANGLE: f"{ONE_LEG} (EN 1993-1-1, BB.1.2).",
        Shape.DOUBLE_ANGLE: "Double angles in compression need packings no more than 15 times one "
        f"angle's least radius of gyration apart (EN 1993-1-1, 6.4.4). {GAP}",
    }

    def open_modes(self, strut: Strut) -> Modes:
        modes = super().open_modes(strut)
        if not strut.is_a(Shape.ANGLE).any():
            return modes
        squash_loads = self.gross_shares(strut, modes) * strut.sections.areas * strut.yields
        return modes._replace(one_leg=angle_struts.bb_loads(strut, squash_loads.clip(min=1e-300)))

    def element_shares(self, strut: Strut, modes: Modes) -> Array:
        f_y, young = strut.yields[..., None], strut.young[..., None]
        return en_walls.effective_share(strut.sections.elements, strut.sections.ratios, f_y, young)

    def refusals(self, strut: Strut, shares: Array) -> Iterator[tuple[str, Array]]:
        yield from super().refusals(strut, shares)
        # That adds a moment, by 6.2.2.5(4). BB.1.2 lets a single angle's eccentricity be neglected.
        shifts = strut.is_a(Shape.TEE, Shape.CHANNEL, Shape.DOUBLE_ANGLE) & (shares < 1)
        yield (
            "it is of class 4 and its centroid shifts, which EN 1993-1-1, 6.3.1 leaves out",
            shifts,
        )

    def resistances(self, strut: Strut, modes: Modes, effective_areas: Array) -> Array:
        def on(curves: Array, loads: Array | float) -> Array:
            alpha = en_6.IMPERFECTIONS[curves]
            return en_6.buckling_resistance(effective_areas, strut.yields, np.asarray(loads), alpha)

        found = on(strut.curves, modes._replace(strong=np.inf).least)
        return np.minimum(found, on(strut.strong_curves, modes.strong)) if strut.has_open else found

    def squash_stresses(self, strut: Strut, shares: Array) -> Array:
        return strut.yields * shares

    def log_curve(self, strut: Strut) -> Curve:
        return partial(_log_en1993, en_6.IMPERFECTIONS[strut.curves])

    def source(self, strut: Strut, mode: str, words: list[str], share: float) -> str:
        clause = {"twisting": "6.3.1.4", "one_leg": "BB.1.2"}.get(mode, "6.3.1.2")
        curve = en_6.CURVES[(strut.strong_curves if mode == "strong" else strut.curves).item()]
        return ", ".join(["EN 1993-1-1", clause, *words, f"curve {curve}"])

    def rupture_stress(self, material: Material) -> float | None:
        return material.ultimate and en_tension.ultimate_resistance(1.0, material.ultimate)

    def net_clause(self, material: Material) -> str:
        return f"EN 1993-1-1, 6.2.3, rupture with safety factor {en_tension.GAMMA_M2:g}"


class Aisc360(Standard):
    is_code = True
    second_order_clause = "AISC 360, C2"
    bracing_clause = "AISC 360, appendix 6"
    assumptions: ClassVar = {
        Shape.ANGLE: f"{ONE_LEG}, on the same side of the gusset or chord as their neighbours "
        "(AISC 360, E5). That leg is the longer, unless a group is turned.",
        Shape.DOUBLE_ANGLE: "Double angles in compression need welded or pretensioned connectors "
        "at their third points, or closer where a / r_i would exceed 3/4 of the bar's slenderness "
        f"(AISC 360, E6). {GAP}",
    }

    def open_modes(self, strut: Strut) -> Modes:
        n_x, n_y = strut.flexural_loads
        if strut.is_a(Shape.DOUBLE_ANGLE).any():
            n_y = angle_struts.e6_loads(strut)
        modes = elastic_modes(strut, n_x, n_y)
        if not (is_angle := strut.is_a(Shape.ANGLE)).any():
            return modes
        twists = aisc_angles.twists(strut.sections.ratios[..., 0], strut.yields, strut.young)
        twisting = np.where(is_angle & ~twists, np.inf, modes.twisting)
        return modes._replace(twisting=twisting, one_leg=angle_struts.e5_loads(strut))

    def element_shares(self, strut: Strut, modes: Modes) -> Array:
        sections = strut.sections
        f_n = aisc_e.nominal_stress(strut.yields, modes.least / sections.areas)
        stresses = (values[..., None] for values in (strut.yields, f_n, strut.young))
        return aisc_e.effective_share(sections.elements, sections.ratios, *stresses)

    def refusals(self, strut: Strut, shares: Array) -> Iterator[tuple[str, Array]]:
        yield from super().refusals(strut, shares)
        is_uneven = angle_struts.leg_ratios(strut) >= aisc_angles.LEG_RATIO
        reason = "one leg is 1.7 times the other or more, which AISC 360, E5 does not cover"
        yield reason, strut.is_a(Shape.ANGLE) & is_uneven

    def longest(self, strut: Strut) -> Array | float:
        return angle_struts.e5_longest(strut) if strut.is_a(Shape.ANGLE).any() else np.inf

    def resistances(self, strut: Strut, modes: Modes, effective_areas: Array) -> Array:
        f_e = modes.least / strut.sections.areas
        return aisc_e.nominal_strength(effective_areas, strut.yields, f_e)

    def log_curve(self, strut: Strut) -> Curve:
        return _log_aisc360

    def source(self, strut: Strut, mode: str, words: list[str], share: float) -> str:
        clauses = [{"twisting": "E4", "one_leg": "E5"}.get(mode, "E3")]
        if strut.is_a(Shape.DOUBLE_ANGLE).item() and mode == "twisting":
            clauses.append("E6")
        if share < 1:
            clauses.append("E7")
        return ", ".join(["AISC 360", *clauses[:-2], " and ".join(clauses[-2:]), *words])

    def rupture_stress(self, material: Material) -> float | None:
        is_asd = self._is_asd(material)
        return material.ultimate and aisc_d.rupture_strength(1.0, material.ultimate, is_asd)

    def net_clause(self, material: Material) -> str:
        is_asd = self._is_asd(material)
        factor = Factor(aisc_d.OMEGA if is_asd else aisc_d.PHI, divides=is_asd, is_stated=True)
        return f"AISC 360, D2, rupture with {factor}"

    def _is_asd(self, material: Material) -> bool:
        return max(map(self._asd_factor, (material.factor, material.strut_factor))) > 1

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


def severest_factor(ground: GroundStructure) -> Factor:
    """The whole truss takes this one among the materials' factors for struts."""
    return severest(*(material.strut_factor for material in ground.properties.materials))


def load_level(ground: GroundStructure) -> float:
    return standard_of(ground).load_level(severest_factor(ground))


def first_order_factor(ground: GroundStructure) -> float:
    return standard_of(ground).first_order_factor(severest_factor(ground))
