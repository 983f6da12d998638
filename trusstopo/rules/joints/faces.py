"""The braces on the faces of their chords: their angles, gaps and eccentricities, and how hard
they work the joints.

Arrays end in an axis over the braces. Before it may come one over the cases, and before that one
over the details: two braces on a box may make a K joint, or with a wider gap two Y joints. The
first detail has the lesser eccentricity.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.codes.en1993 import joints as en_7
from trusstopo.rules.joints.arrangement import Arrangement
from trusstopo.rules.joints.resistances import Meeting, Modes, on_box, on_round
from trusstopo.rules.joints.table import Table

FLATTEST = 0.1  # the least sine in a formula; such a brace fails for its angle
FADING = 1e-3  # of its squash load: below this compression, a chord's share of a moment fades
SLIGHT = 1e-3  # of its neighbour's force: a brace with less is not to blame for the two together
ROUND_BRACE_WIDTHS = (0.4, 0.8)  # on a box


class Bars(NamedTuple):
    """The bars of all the variants."""

    kinds: Array
    lengths: Array
    ways: Array  # for each end
    forces: Array  # (cases, bars)
    held: Callable[[Array], Array]  # keeps a choice as in the first variant, for finite differences


class Faces:
    def __init__(self, table: Table, bars: Bars, found: Arrangement) -> None:
        self.table = table
        self.standard = table.standard
        self.bars = bars
        self.partners = found.partners
        self.opposites = found.opposites
        self.is_opposed = found.opposites >= 0
        self.has_opposed = bool(self.is_opposed.any())
        self.is_paired = found.neighbours == 1
        self.ends = found.ends
        self.first, self.second = found.first[found.joints], found.second[found.joints]
        self.runs_through = self.first != self.second
        self._measure_angles()
        kinds = bars.kinds[found.ends >> 1]
        chord = table.weaker(bars.kinds[self.first >> 1], bars.kinds[self.second >> 1])
        own, other = table.tubes(kinds), table.tubes(kinds[found.partners])
        self.meeting = Meeting(chord, own, other, self.sines, found.is_crossed[found.joints])
        self.is_round = chord.is_round > 0
        self.has_round, self.has_box = bool(self.is_round.any()), not self.is_round.all()
        self.reductions = np.minimum(chord.reduction, np.minimum(own.reduction, other.reduction))
        self._detail()
        self._load()
        self._choose()

    def _of_partners(self, values: Array) -> Array:
        return values.take(self.partners, axis=-1)

    def _of_far_side(self, values: Array) -> Array:
        return values.take(self.opposites, axis=-1) * self.is_opposed

    def _by_shape(self, on_round: Array | float, on_box: Array | float) -> Array:
        if self.has_round and self.has_box:
            return np.where(self.is_round, on_round, on_box)
        return np.asarray(on_round if self.has_round else on_box)

    def _measure_angles(self) -> None:
        """At a kink, a brace stands on the bar that it leans towards."""
        ways = self.bars.ways
        own, ahead = ways[self.ends].conj(), ways[self.first]
        behind = np.where(self.runs_through, ways[self.second], -ahead)
        ahead, behind = ahead * own, behind * own
        nearer = np.where(ahead.real > behind.real, ahead, behind)
        sines = np.abs(nearer.imag)
        self.angles = np.arctan2(sines, np.abs(nearer.real))
        self.sines = np.maximum(sines, FLATTEST)
        axis = ahead - behind
        self._straightness = np.sqrt(axis.real**2 + axis.imag**2) / 2  # cos of half the kink
        self.leans = axis.real / (2 * self._straightness)  # the cosine towards the first bar
        between = own * self._of_partners(own).conj()
        self.between = np.where(
            self.is_paired, np.arctan2(np.abs(between.imag), between.real), np.inf
        )

    def _detail(self) -> None:
        """The gap is (h_0 / 2 + e) (cot θ_1 + cot θ_2) - h_1 / 2 sin θ_1 - h_2 / 2 sin θ_2."""
        chord, own, other, sines, _ = self.meeting
        slopes = self.leans / sines
        slopes = slopes - self._of_partners(slopes)
        self._is_ahead = slopes > 0
        spread = np.maximum(np.abs(slopes), 1e-3)
        feet = own.h / (2 * sines)
        feet = feet + self._of_partners(feet)
        face = chord.h / (2 * self._straightness)
        concentric = face * spread - feet
        least = own.t + other.t
        self.is_k = self.is_paired[None]
        gaps = np.maximum(concentric, least)[None]
        in_k, in_y = self._width_shares()
        if self.has_box:
            widest = self._by_shape(np.inf, 1.5 * (1 - self.meeting.mean_width) * chord.b)
            narrowest = self._by_shape(least, np.maximum(least, widest / 3))
            is_close = self.bars.held(concentric <= widest)
            self.is_k = np.array([is_close, ~is_close | self.is_round])
            self.is_k &= self.is_paired & (narrowest <= widest)
            least = np.where(self.is_k, narrowest, np.maximum(least, widest))
            gaps = np.minimum(np.maximum(concentric, least), np.where(self.is_k, widest, np.inf))
        most = en_7.ECCENTRICITY * chord.h
        self.gaps = np.where(self.is_paired, gaps, 0.0)
        self.needed = (self.gaps - concentric) / spread * self.is_paired  # the eccentricity
        self.eccentricities = np.minimum(self.needed, most)
        self.room = np.where(self.is_paired, (least + feet) / ((face + most) * spread), 0.0)
        self.room = np.broadcast_to(self.room, gaps.shape)
        self.narrowness = np.where(self.is_k, in_k, in_y)

    def _width_shares(self) -> tuple[Array, Array]:
        """Return a brace's least width over the one that it has, in a K joint and in any other."""
        chord, own, other = self.meeting[:3]
        beta = own.b / chord.b
        of_round = of_box = (beta, beta)
        self.wideness = beta * own.is_round * ~self.is_round / ROUND_BRACE_WIDTHS[1]
        if self.has_round:
            of_round = (self.standard.round_widths(beta), 0.2 / beta)
        if self.has_box:
            in_k, in_y = self.standard.box_widths(chord, own, other, self.meeting.mean_width)
            if_round = ROUND_BRACE_WIDTHS[0] / beta * own.is_round
            of_box = (np.maximum(in_k, if_round), np.maximum(in_y, if_round))
        return self._by_shape(of_round[0], of_box[0]), self._by_shape(of_round[1], of_box[1])

    def _chord_stresses(self, first: Array, second: Array, along: Array) -> Array:
        """The compressed bars of the chord share the eccentricity's moment by their I / L."""
        chord, bars = self.meeting.chord, self.bars
        self.moments = np.abs(self.eccentricities)[:, None] * np.abs(
            along + self._of_partners(along)
        )
        if self.has_opposed:
            self.moments += self._of_far_side(self.moments)
        stiffness = self.table.inertias[bars.kinds] / bars.lengths
        ratio = stiffness[self.second >> 1] / stiffness[self.first >> 1]
        f_c = self.standard.factors.stress * chord.f_y
        scale = -1 / (f_c * chord.area)
        axial = [np.maximum(forces * scale, 0.0) for forces in (first, second)]
        one, other = (np.minimum(each, FADING) for each in axial)
        other = other * ratio
        self.moment_shares = (one / (FADING + other), other / (FADING * ratio + one))
        bending = self.moments / (f_c * chord.modulus)
        one, other = (each + share * bending for each, share in zip(axial, self.moment_shares))
        lesser = np.minimum(one, other) if self.has_round else 0.0
        return self._by_shape(lesser, np.maximum(one, other) if self.has_box else 0.0)

    def _resistances(self, stresses: Array) -> tuple[Modes, Modes]:
        given = (self.standard, self.meeting, self.gaps[:, None], stresses, self.forces < 0)
        if not (self.has_round and self.has_box):
            return on_round(*given) if self.has_round else on_box(*given)
        as_k, as_y = (
            Modes(*map(self._by_shape, *modes)) for modes in zip(on_round(*given), on_box(*given))
        )
        return as_k, as_y

    def _load(self) -> None:
        """What two braces balance of each other is a K joint's, and the rest a Y joint's."""
        forces = self.bars.forces
        self.forces = forces.take(self.ends >> 1, axis=1)
        first = forces.take(self.first >> 1, axis=1)
        second = forces.take(self.second >> 1, axis=1) * self.runs_through
        along = self.forces * self.leans
        self.as_k, self.as_y = self._resistances(self._chord_stresses(first, second, along))
        across = self.forces * (self.sines / self.reductions)
        others = self._of_partners(across) * self.is_paired
        is_opposite = across * others < 0
        across, others = np.abs(across), np.abs(others)
        lesser, greater = np.minimum(across, others) * is_opposite, np.maximum(across, others)
        balanced = lesser / self.sines * self.is_k[:, None]
        self.k_shares = balanced / self.as_k.least
        self.y_shares = (across / self.sines - balanced) / self.as_y.least
        together = np.minimum(across + others, across / SLIGHT) * ~is_opposite
        self.together = together / self._resisted_together()
        in_gap = np.where(self._is_ahead, first + along, second - along)
        self._load_gap(greater, np.abs(in_gap), along)
        self.gap_shares *= np.minimum(1.0, lesser / (SLIGHT * greater + 1e-300))
        self.shares = np.maximum(
            np.maximum(self.k_shares + self.y_shares, self.together), self.shear
        )

    def _resisted_together(self) -> Array:
        """Return what a face resists of two braces of one sign. A round one resists no more than of
        the stronger alone, and nor does a box with a brace on its far side (EN 1993-1-8, table
        7.15). Any other box has yield lines around both, as wide as the weaker."""
        chord, own = self.meeting[:2]
        alone = self.as_y.chord * self.sines
        stronger = np.maximum(alone, self._of_partners(alone))
        if not self.has_box:
            return stronger
        foot = own.h / self.sines
        fans = 2 * chord.b * np.sqrt(1 - np.minimum(own.b / chord.b, en_7.WIDE))
        both = alone * (1 + (self.gaps + self._of_partners(foot)) / (foot + fans))[:, None]
        both = np.minimum(both, self._of_partners(both))
        return self._by_shape(stronger, np.where(self.is_opposed, np.minimum(stronger, both), both))

    def _load_gap(self, shears: Array, axial: Array, along: Array) -> None:
        """Between two braces the chord takes their shear, beside its own force. A round one needs
        this check only if it has braces on both sides."""
        chord, own, other = self.meeting[:3]
        if not (self.has_box or self.has_opposed):
            self.shear = self.gap_shares = np.zeros(self.moments.shape)
            return
        if self.has_opposed:
            shears = shears + self._of_far_side(shears)
            along = np.abs(along) + np.abs(self._of_partners(along)) * self.is_paired
            axial = axial + self._of_far_side(along)
        counts = self.is_paired & (self.is_opposed | ~self.is_round)
        gaps = np.where(own.is_round + other.is_round > 0, np.inf, self.gaps)
        areas = self._by_shape(chord.area * (2 / np.pi), self.standard.shear_areas(chord, gaps))
        areas = np.broadcast_to(areas, gaps.shape)[:, None]
        f_y = self.standard.factors.shear * chord.f_y
        self.shear = shears * (counts / (self.standard.shear_yield * f_y * areas))
        kept = en_7.gap_share(
            self._by_shape(0.999, np.minimum(areas / chord.area, 0.999)), self.shear
        )
        self.gap_shares = axial * (counts / (f_y * chord.area * self.reductions)) / kept

    def _choose(self) -> None:
        """A joint takes its second detail only if the first fails, and the second does better."""
        self.is_second = np.zeros(len(self.ends), bool)
        if len(self.is_k) == 1:
            return
        worst = np.maximum(self.shares, self.gap_shares).max(axis=1, initial=0.0)
        worst = np.maximum(worst, np.maximum(self.room, self.narrowness))
        worst = np.maximum(worst, self._of_partners(worst))
        if self.has_opposed:
            worst = np.maximum(worst, self._of_far_side(worst))
        self.is_second = self.bars.held(worst[0] > np.maximum(worst[1], 1.0))

    def chosen(self, values: Array) -> Array:
        """Return those of the details that the joints have."""
        return values[0] if len(values) == 1 else np.where(self.is_second, values[1], values[0])
