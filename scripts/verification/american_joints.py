"""Welded joints by AISC 360-22, chapter K. A resistance is a brace's available strength.

That edition leaves a single branch on a rectangular chord to chapter J, for which the forms of
360-10, table K2.2 stand here.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from verification.stated_bars import Bar
from verification.stated_tubes import (
    Brace,
    Chord,
    Limit,
    Tube,
    box_stress_factor,
    for_shape,
    gap_factor,
    punching_width,
    round_punched_area,
    round_stress_factor,
    shears_chord,
    width_ratio,
    yield_lines,
    yielding_width,
)

OMEGA = {1.0: 1.5, 0.95: 1.58, 0.9: 1.67, 0.75: 2.0}  # beside each φ


class American(NamedTuple):
    megapascal: float = 1.0
    is_allowable: bool = False
    moment_in_joint: bool = False  # K3 leaves out an eccentricity that is within its limits

    def _factor(self, phi: float) -> float:
        return 1 / OMEGA[phi] if self.is_allowable else phi

    def _qf(self, chord: Chord, beta: float) -> float:
        """K1.3."""
        available = 0.6 if self.is_allowable else 1
        if chord.tube.is_round:
            return round_stress_factor(chord.less / available)
        return max(0.4, box_stress_factor(chord.more / available, beta))

    def _on_round(self, chord: Chord, brace: Brace, pattern: float) -> dict[str, float]:
        """Table K3.1."""
        c = chord.tube
        face = c.fy * c.t**2 * pattern * self._qf(chord, 1) / brace.sine
        return {
            "chord face": self._factor(0.9) * face,
            "punching": self._factor(0.95) * 0.6 * c.fy * round_punched_area(c, brace),
        }

    def _shear(self, chord: Tube) -> float:
        """G4. No wall within the limits of chapter K buckles in shear."""
        return self._factor(0.9) * 0.6 * chord.fy * 2 * (chord.h - 3 * chord.t) * chord.t

    def _side_wall(self, chord: Chord, brace: Brace, is_crossed: bool) -> float:
        c = chord.tube
        bearing, flat = brace.tube.h / brace.sine, c.h - 3 * c.t
        yielding = self._factor(1.0) * 2 * c.fy * c.t * (7.5 * c.t + bearing)
        if is_crossed:
            crippling = self._factor(0.9) * 48 * c.t**3 / flat
        else:
            crippling = self._factor(0.75) * 1.6 * c.t**2 * (1 + 3 * bearing / flat)
        crippling *= math.sqrt(c.young * c.fy) * self._qf(chord, 1)
        return min(yielding, crippling if brace.force < 0 else math.inf) / brace.sine

    def single(self, chord: Chord, brace: Brace, is_crossed: bool) -> dict[str, float]:
        c, b, s = chord.tube, brace.tube, brace.sine
        beta = width_ratio(c, b)
        if c.is_round and is_crossed:
            return self._on_round(chord, brace, 5.7 / (1 - 0.81 * beta))
        if c.is_round:
            return self._on_round(chord, brace, (3.1 + 15.6 * beta**2) * c.gamma**0.2)
        modes = {}
        if beta <= 0.85:
            face = yield_lines(c, brace, beta) * self._qf(chord, beta)
            modes["chord face"] = self._factor(1.0) * face
        else:
            walls = 2 * b.h + 2 * yielding_width(c, b) - 4 * b.t
            modes["brace failure"] = self._factor(0.95) * b.fy * b.t * walls
        if beta <= 1 - 1 / c.gamma and (beta > 0.85 or c.gamma < 5):
            edges = 2 * b.h / s + 2 * punching_width(c, b)
            modes["punching"] = self._factor(0.95) * 0.6 * c.fy * c.t * edges / s
        if beta == 1:
            modes["side wall"] = self._side_wall(chord, brace, is_crossed)
        if is_crossed and shears_chord(c, brace):
            modes["chord shear"] = self._shear(c) / s
        return for_shape(b, modes)

    def gapped(self, chord: Chord, brace: Brace, other: Brace, gap: float) -> dict[str, float]:
        """Tables K3.1 and K3.2."""
        c, b, s = chord.tube, brace.tube, brace.sine
        if c.is_round:
            beta = width_ratio(c, (brace if brace.force < 0 else other).tube)
            return self._on_round(chord, brace, (2 + 11.33 * beta) * gap_factor(c, gap))
        beta = width_ratio(c, b, other.tube)
        face = 9.8 * c.fy * c.t**2 * beta * math.sqrt(c.gamma) * self._qf(chord, beta) / s
        modes = {"chord face": self._factor(0.9) * face}
        if not b.is_square and b.b < c.b - 2 * c.t:
            edges = 2 * b.h / s + b.b + punching_width(c, b)
            modes["punching"] = self._factor(0.95) * 0.6 * c.fy * c.t * edges / s
        if not b.is_square and c.b / c.t < 15:
            walls = 2 * b.h + b.b + yielding_width(c, b) - 4 * b.t
            modes["brace failure"] = self._factor(0.95) * b.fy * b.t * walls
        if not c.is_square:
            modes["chord shear"] = self._shear(c) / s
        return for_shape(b, modes)

    def in_gap(self, chord: Tube, brace: Tube, gap: float, axial: float, shear: float) -> float:
        """Chapter K has no rule for the chord's force there."""
        return 0.0 if chord.is_square else shear / self._shear(chord)

    def limits(self, chord: Chord, brace: Brace, is_crossed: bool) -> Iterator[Limit]:
        """Tables K3.1A and K3.2A. They accept A500 C, whose Fy / Fu is 50 / 62."""
        c, b = chord.tube, brace.tube
        for own in (c, b):
            yield "Fy", 0, own.fy / self.megapascal, 360
            yield "Fy over Fu", 0, own.fy / (own.ultimate or math.inf), 50 / 62
            yield "width over wall", 0, own.slenderness, 50 if own.is_round else 35
            yield "depth over width", 0.5, own.h / own.b, 2
        if c.is_round and is_crossed:
            yield "chord's diameter over wall", 0, c.slenderness, 40
        if brace.force < 0:
            most = 0.05 * b.young / b.fy if b.is_round else 1.25 * math.sqrt(b.young / b.fy)
            yield "strut's width over wall", 0, b.slenderness, most
        yield "width ratio", 0.2 if c.is_round else 0.25, min(b.b, b.h) / c.b, 1

    def gap_limits(self, chord: Tube, one: Tube, other: Tube) -> Iterator[Limit]:
        narrowest = min(one.b, one.h, other.b, other.h) / chord.b
        yield "width ratio", 0.4 if chord.is_round else 0.1 + chord.gamma / 50, narrowest, 1
        if not chord.is_round:
            yield "mean width ratio", 0.35, width_ratio(chord, one, other), math.inf
        if not chord.is_round and one.is_square and other.is_square:
            yield "ratio of the branches", 0.63, one.b / other.b, 1 / 0.63

    def bent_strut(self, bar: Bar, tube: Tube, force: float, moment: float, psi: float) -> float:
        """H1.1, with B1 of appendix 8. The force is a magnitude."""
        stable = 1 - (1.6 if self.is_allowable else 1) * force / bar.euler_load(False)
        amplified = moment * max(1, (0.6 + 0.4 * psi) / stable) if stable > 0 else math.inf
        bent = amplified / (bar.material.factor * tube.fy * tube.plastic_modulus)
        axial = force / bar.in_compression()
        return axial + 8 / 9 * bent if axial >= 0.2 else axial / 2 + bent
