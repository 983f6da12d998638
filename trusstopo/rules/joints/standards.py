"""What each choice of `joints.rule` takes from the formulae in `codes/`, with its factors."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.codes.aisc360 import beam_columns as aisc_h
from trusstopo.codes.aisc360 import joints as aisc_k
from trusstopo.codes.en1993 import beam_columns as en_b
from trusstopo.codes.en1993 import joints as en_7
from trusstopo.codes.en1993.compression import reduction_factor
from trusstopo.rules.joints import ranges
from trusstopo.rules.joints.tubes import Stock, Tubes
from trusstopo.rules.standards import ALLOWABLE_STRESS
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import remembered

CARRY_OVER = 0.25  # of a moment, where the chord runs on: half of what a fixed end takes


class Factors(NamedTuple):
    """These multiply the nominal resistances."""

    face: float
    yield_lines: float  # of a box's face under one brace
    local: float  # punching, and the brace's own failure
    shear: float
    stress: float  # on the yield stress that the chord's stress is set against


class EndMoments(NamedTuple):
    """Those of a chord's bars, over their bending resistances."""

    greater: Array
    lesser: Array
    runs_on: Array  # whether the chord continues beyond the end that has the lesser


@dataclass(frozen=True)
class En1993:
    """`allowable` is the problem's own factor if its loads are not factored, and otherwise 0."""

    allowable: float = 0.0

    name = "EN 1993-1-8"
    formulae = en_7
    limits = staticmethod(ranges.en1993)
    shear_yield = 1 / en_7.ROOT_3
    scope_clause = "EN 1993-1-8, 7.1"
    range_clause = "EN 1993-1-8, 7.1 and tables 7.1 and 7.8"
    length_clause = eccentricity_clause = "EN 1993-1-8, 5.1.5"
    round_clause = "EN 1993-1-8, tables 7.2 and 7.6"
    box_clause = "EN 1993-1-8, tables 7.11, 7.12 and 7.15"
    member_clause = "EN 1993-1-1, 6.3.3 and annex B"

    @cached_property
    def factors(self) -> Factors:
        return Factors(*[self.allowable or 1 / en_7.GAMMA_M5] * 5)

    @property
    def factor_words(self) -> str:
        return f"safety factor {1 / self.factors.face:g}"

    def reductions(self, stock: Stock, pascals: float) -> Array:
        is_strong = stock.highest_yields * pascals > en_7.FULL_STRENGTH * (1 + 1e-6)
        return np.where(is_strong, en_7.STRONG_STEEL, 1.0)

    def round_widths(self, beta: Array) -> Array:
        """Return the least width of a K joint's brace over the one that it has."""
        return 0.2 / beta

    def box_widths(
        self, chord: Tubes, own: Tubes, other: Tubes, mean: Array
    ) -> tuple[Array, Array]:
        """Return that in a K joint, whose β is `mean`, and in any other."""
        inverse = chord.b / own.b
        return np.maximum(0.35, 0.1 + 0.01 * chord.b / chord.t) * inverse, 0.25 * inverse

    def has_local_modes(self, own: Tubes, other: Tubes) -> Array | bool:
        """Tell whether a K joint of boxes is checked for punching and the brace's failure."""
        return True

    def side_walls(self, chord: Tubes, h: Array, sine: Array, is_x: Array) -> tuple[Array, Array]:
        """Return what they resist of a brace of depth `h`, in tension and in compression."""
        pulled = en_7.side_walls(self.factors.face * chord.f_y, chord.t, h, sine)
        slenderness = en_7.wall_slenderness(chord.f_y, chord.young, chord.h, chord.t, sine)
        buckling = reduction_factor(slenderness, chord.alpha)
        return pulled, pulled * buckling * np.where(is_x, 0.8 * sine, 1.0)

    def shear_areas(self, chord: Tubes, gaps: Array) -> Array:
        return en_7.shear_area(chord.h, chord.b, chord.t, gaps)

    def bending_resistances(self, stock: Stock) -> Array:
        return stock.plastic_moduli * stock.tubes.f_y * stock.struts.materials.strut_factors

    def interaction(
        self, axial: Array, squashing: Array, slenderness: Array, moments: EndMoments
    ) -> Array:
        """The compression is given over the buckling resistance and over the factored squash load.
        The end moments are taken to bend the bar one way, and the greater counts at least whole."""
        greater, lesser, runs_on = moments
        far = lesser - CARRY_OVER * runs_on * (greater - lesser)
        return np.maximum(en_b.interaction(axial, slenderness, greater, far), axial + greater)


class Aisc360(En1993):
    name = "AISC 360"
    formulae = aisc_k
    limits = staticmethod(ranges.aisc360)
    shear_yield = 0.6
    scope_clause = "AISC 360, K1 and K3"
    range_clause = eccentricity_clause = "AISC 360, tables K3.1A and K3.2A"
    length_clause = "EN 1993-1-8, 5.1.5"
    round_clause = "AISC 360, table K3.1"
    box_clause = "AISC 360, table K3.2, G4 and J10"
    member_clause = "AISC 360, H1 and appendix 8"

    def _factor(self, phi: float, omega: float) -> float:
        """A problem's own safety factor counts as far as it exceeds the code's usual one."""
        return min(1.0, self.allowable * aisc_h.OMEGA) / omega if self.allowable else phi

    @cached_property
    def factors(self) -> Factors:
        states = (aisc_k.PLASTIFICATION, aisc_k.YIELD_LINES, aisc_k.PUNCHING, aisc_k.SHEAR)
        stress = self._factor(1.0, 1 / aisc_k.ASD_STRESS)
        return Factors._make([*(self._factor(*state) for state in states), stress])

    @property
    def factor_words(self) -> str:
        return "the safety factors of ASD" if self.allowable else "the resistance factors of LRFD"

    def reductions(self, stock: Stock, pascals: float) -> Array:
        return stock.tubes.reduction

    def round_widths(self, beta: Array) -> Array:
        return 0.4 / beta

    def box_widths(
        self, chord: Tubes, own: Tubes, other: Tubes, mean: Array
    ) -> tuple[Array, Array]:
        inverse = chord.b / np.minimum(own.b, own.h)
        in_k = np.maximum((0.1 + 0.01 * chord.b / chord.t) * inverse, 0.35 / mean)
        unlike = 0.63 * other.b / own.b * ((own.b == own.h) & (other.b == other.h))
        return np.maximum(in_k, unlike), 0.25 * inverse

    def has_local_modes(self, own: Tubes, other: Tubes) -> Array | bool:
        return (own.b != own.h) | (other.b != other.h) | (own.is_round + other.is_round > 0)

    def side_walls(self, chord: Tubes, h: Array, sine: Array, is_x: Array) -> tuple[Array, Array]:
        wall = (chord.f_y, chord.young, chord.t, chord.h)
        pulled = self.factors.yield_lines * aisc_k.wall_yielding(chord.f_y, chord.t, h / sine, sine)
        crippled = self._factor(*aisc_k.CRIPPLING) * aisc_k.wall_crippling(*wall, h / sine, sine)
        buckled = self._factor(*aisc_k.WALL_BUCKLING) * aisc_k.wall_buckling(*wall, sine)
        return pulled, np.minimum(np.minimum(pulled, crippled), np.where(is_x, buckled, np.inf))

    def shear_areas(self, chord: Tubes, gaps: Array) -> Array:
        return aisc_k.shear_area(chord.h, chord.t) * np.ones(gaps.shape)

    def bending_resistances(self, stock: Stock) -> Array:
        """A tube that is not compact is held to first yield."""
        tubes = stock.tubes
        ratio = tubes.young / stock.highest_yields
        most = np.where(
            tubes.is_round, aisc_h.COMPACT_ROUND * ratio, aisc_h.COMPACT_BOX * np.sqrt(ratio) + 3
        )
        moduli = np.where(tubes.b <= most * tubes.t, stock.plastic_moduli, tubes.modulus)
        factor = self._factor(aisc_h.PHI, aisc_h.OMEGA)
        return moduli * tubes.f_y * np.minimum(factor, stock.struts.materials.strut_factors)

    def interaction(
        self, axial: Array, squashing: Array, slenderness: Array, moments: EndMoments
    ) -> Array:
        # The squash load has its factor, which is nearly α in ASD and on the safe side in LRFD.
        return aisc_h.interaction(
            axial, squashing * slenderness**2, moments.greater, moments.lesser
        )


STANDARDS = {"en1993": En1993, "aisc360": Aisc360}


@remembered
def joint_standard(ground: GroundStructure) -> En1993:
    least = min(
        min(material.factor.multiplier, material.strut_factor.multiplier)
        for material in ground.properties.materials
    )
    return STANDARDS[ground.stated["joints.rule"]](least if 1 / least >= ALLOWABLE_STRESS else 0.0)
