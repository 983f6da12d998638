"""Every limit on the joints of a batch. The check and the screen both read this."""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.codes.aisc360.compression import nominal_stress
from trusstopo.codes.en1993 import joints as en_7
from trusstopo.codes.en1993.compression import reduction_factor
from trusstopo.rules.batch import Batch
from trusstopo.rules.joints.arrangement import Arrangement, arranged, chords_of, is_nudged, repeated
from trusstopo.rules.joints.faces import Bars, Faces
from trusstopo.rules.joints.ranges import Role
from trusstopo.rules.joints.standards import EndMoments
from trusstopo.rules.joints.table import first_kinds, table_of
from trusstopo.rules.rule import FAULTY
from trusstopo.rules.standards import rule_of
from trusstopo.structure.chords import outward

MOST = 5.0  # of a utilisation in a screen
IDLE = 1e-7  # of its squash load: a bar with less compression has none
LEAST_ANGLE = np.radians(en_7.LEAST_ANGLE)


class Kind(IntEnum):
    """The rows of the screen. Only the last two depend on the sizes of the forces."""

    ANGLE = 0  # to the chord
    BETWEEN = 1  # two braces, or a third on their side
    LENGTH = 2
    RANGE = 3  # of a bar's own section, and of a brace's width
    ROOM = 4  # for the gap, within the range of the eccentricity
    RESISTANCE = 5
    CHORD = 6  # its force in the gap, and its compression with the eccentricity's moment


class Measure(NamedTuple):
    """Utilisations at these ends of bars. Those that depend on the case have a row for each."""

    name: str
    kind: Kind
    ends: Array
    shares: Array


def _strut_shares(rule: str, slenderness: Array, alpha: Array) -> Array | float:
    """Return what buckling leaves of a tube's squash load. No tube of a joint has slender walls."""
    if rule == "en1993":
        return reduction_factor(slenderness, alpha)
    if rule == "aisc360":
        return nominal_stress(np.ones(1), slenderness**-2)
    return 1.0 if rule == "none" else np.minimum(1.0, slenderness**-2)


class Evaluation:
    def __init__(self, batch: Batch, forces: Array | None = None) -> None:
        """Any `forces` stand for those of the batch, as (cases, bars of all the variants)."""
        self.batch = batch
        self.table = table_of(batch)
        self._is_nudged = is_nudged(batch)
        kinds = batch.picks + first_kinds(batch)
        ways = outward(batch.directions)
        if forces is None:
            forces = batch.forces.swapaxes(0, 1).reshape(-1, kinds.size)
        self.bars = Bars(kinds.ravel(), batch.lengths.ravel(), ways.ravel(), forces, self._held)
        self.arrangement = self._arranged(ways)
        self.faces = Faces(self.table, self.bars, self.arrangement)

    def _held(self, choices: Array) -> Array:
        """Finite differences must not step over a choice."""
        if not self._is_nudged:
            return choices
        return np.tile(choices[: len(choices) // len(self.batch)], len(self.batch))

    def _arranged(self, ways: Array) -> Arrangement:
        batch = self.batch
        found = arranged(batch.layout, ways[: 1 if self._is_nudged else None], chords_of(batch))
        return repeated(found, *batch.picks.shape) if self._is_nudged else found

    def parts(self) -> tuple[Array, Array]:
        """Return the ends at the joints that are checked, and the part that each plays."""
        faces, bars = self.faces, self.bars
        roles = np.full(len(bars.ways), -1)
        roles[faces.first] = roles[faces.second] = Role.CHORD + faces.meeting.is_crossed
        roles[faces.ends] = ~faces.is_round
        first, second = self.arrangement.first, self.arrangement.second
        roles[first] = roles[second] = np.maximum(roles[first], Role.CHORD)
        ends = np.flatnonzero(roles >= 0)
        least = bars.forces.min(axis=0, initial=0.0)
        is_pushed = self._held(least < -IDLE * self.table.squash_loads[bars.kinds])
        return ends, 2 * roles[ends] + is_pushed[ends >> 1]

    def end_moments(self) -> Array:
        """Return the eccentricities' moments on the chords, as (cases, ends)."""
        faces = self.faces
        moments = np.zeros((len(self.bars.forces), len(self.bars.ways)))
        whole = faces.chosen(faces.moments)
        moments[:, faces.second] = whole * faces.moment_shares[1]
        moments[:, faces.first] = whole * faces.moment_shares[0]
        return moments

    def beam_columns(self) -> Measure:
        faces, bars, table = self.faces, self.bars, self.table
        ends = np.full(len(bars.kinds), -1)
        ends[faces.first >> 1], ends[faces.second >> 1] = faces.first, faces.second
        ends = ends[ends >= 0]
        kinds = bars.kinds[ends >> 1]
        moments, resistances = self.end_moments(), table.bending_resistances[kinds]
        one, other = (moments.take(each, axis=1) / resistances for each in (ends, ends ^ 1))
        squashing = np.maximum(bars.forces.take(ends >> 1, axis=1) / -table.squash_loads[kinds], 0)
        slenderness = table.slenderness[kinds] * bars.lengths[ends >> 1]
        kept = _strut_shares(
            rule_of(self.batch.ground), slenderness, table.stock.tubes.alpha[kinds]
        )
        first, second = self.arrangement.first, self.arrangement.second
        runs_on = np.zeros(len(bars.ways), bool)
        runs_on[first] = runs_on[second] = first != second
        at_far_end = np.where(one < other, runs_on[ends], runs_on[ends ^ 1])
        bending = EndMoments(np.maximum(one, other), np.minimum(one, other), at_far_end)
        shares = table.standard.interaction(squashing / kept, squashing, slenderness, bending)
        return Measure("member", Kind.CHORD, ends, shares)

    def measures(self) -> Iterator[Measure]:
        faces, bars, table = self.faces, self.bars, self.table
        braces = faces.ends
        lengths = en_7.LEAST_LENGTH * table.widths[bars.kinds] / bars.lengths
        yield Measure("length", Kind.LENGTH, np.arange(0, len(bars.ways), 2), lengths)
        ends, parts = self.parts()
        yield Measure("section", Kind.RANGE, ends, table.range_shares[parts, bars.kinds[ends >> 1]])
        yield Measure("crowd", Kind.BETWEEN, braces, FAULTY * (self.arrangement.neighbours > 1))
        yield Measure("angle", Kind.ANGLE, braces, LEAST_ANGLE / np.maximum(faces.angles, 1e-9))
        yield Measure(
            "between", Kind.BETWEEN, braces, LEAST_ANGLE / np.maximum(faces.between, 1e-9)
        )
        yield Measure("narrow", Kind.RANGE, braces, faces.chosen(faces.narrowness))
        yield Measure("wide", Kind.RANGE, braces, faces.wideness)
        yield Measure("room", Kind.ROOM, braces, faces.chosen(faces.room))
        yield Measure("resistance", Kind.RESISTANCE, braces, faces.chosen(faces.shares))
        in_gap = faces.chosen(faces.gap_shares)
        yield Measure("gap", Kind.CHORD, faces.first, in_gap)
        yield Measure("gap", Kind.CHORD, faces.second, in_gap)
        yield self.beam_columns()

    def screen(self) -> Array:
        """Return the worst utilisations, as (variants, kinds, bars)."""
        found = np.zeros((len(Kind), len(self.bars.kinds)))
        for _, kind, ends, shares in self.measures():
            worst = shares if shares.ndim == 1 else shares.max(axis=0, initial=0.0)
            np.maximum.at(found[kind], ends >> 1, worst)
        return np.fmin(found, MOST).reshape(len(Kind), len(self.batch), -1).swapaxes(0, 1)


def section_shares(batch: Batch) -> Array:
    """Return what each bar of the first variant would have with each section, for its length and
    in the most lenient part that it may play, as (bars, sections)."""
    table, layout = table_of(batch), batch.layout
    kinds = first_kinds(batch)[:, None] + np.arange(len(batch.catalogue.areas))
    least = batch.forces[0].min(axis=0, initial=0.0)[:, None]
    is_pushed = (least < -IDLE * table.squash_loads[kinds]).astype(int)
    ranges = table.range_shares.reshape(len(Role), 2, -1).min(axis=0)[is_pushed, kinds]
    is_welded = ~layout.restraints.supported[layout.bars].all(axis=1, keepdims=True)
    lengths = en_7.LEAST_LENGTH * table.widths[kinds] / batch.lengths[0, :, None]
    return np.fmin(np.maximum(lengths, ranges * is_welded), MOST)
