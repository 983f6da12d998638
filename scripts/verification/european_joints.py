"""Welded joints by EN 1993-1-8:2005, chapter 7, with γM5 = 1. A resistance is a brace's force."""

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
from verification.strut_judge import reduction

ROOT_3 = math.sqrt(3)


def _shear_area(chord: Tube, gap: float, is_round: bool) -> float:
    alpha = 0 if is_round else 1 / math.sqrt(1 + 4 * gap**2 / (3 * chord.t**2))
    return (2 * chord.h + alpha * chord.b) * chord.t


def _side_wall(chord: Tube, brace: Brace, is_crossed: bool) -> float:
    stress = chord.fy
    if brace.force < 0:
        plate = 3.46 * (chord.h / chord.t - 2) / math.sqrt(brace.sine)
        stress *= reduction(plate / (math.pi * math.sqrt(chord.young / chord.fy)), chord.curve)
        stress *= 0.8 * brace.sine if is_crossed else 1
    return stress * chord.t * (2 * brace.tube.h / brace.sine + 10 * chord.t) / brace.sine


def _single_on_box(chord: Chord, brace: Brace, is_crossed: bool) -> dict[str, float]:
    """Table 7.11."""
    c, b, s = chord.tube, brace.tube, brace.sine
    beta = width_ratio(c, b)
    kn = box_stress_factor(chord.more, beta)
    modes = {"chord face": kn * yield_lines(c, brace, min(beta, 0.85))}
    if beta > 0.85:
        share = (beta - 0.85) / 0.15
        wall = kn * _side_wall(c, brace, is_crossed)
        modes = {"side wall": (1 - share) * modes["chord face"] + share * wall}
    if beta >= 0.85:
        modes["brace failure"] = b.fy * b.t * (2 * b.h - 4 * b.t + 2 * yielding_width(c, b))
    if 0.85 <= beta <= 1 - 1 / c.gamma:
        modes["punching"] = c.fy * c.t * (2 * b.h / s + 2 * punching_width(c, b)) / (ROOT_3 * s)
    if is_crossed and shears_chord(c, brace):
        modes["chord shear"] = c.fy * 2 * c.h * c.t / (ROOT_3 * s)
    return for_shape(b, modes)


def _gapped_on_box(chord: Chord, brace: Brace, other: Brace, gap: float) -> dict[str, float]:
    """Table 7.12."""
    c, b, s = chord.tube, brace.tube, brace.sine
    beta = width_ratio(c, b, other.tube)
    kn = box_stress_factor(chord.more, beta)
    modes = {
        "chord face": 8.9 * kn * c.fy * c.t**2 * math.sqrt(c.gamma) * beta / s,
        "chord shear": c.fy * _shear_area(c, gap, b.is_round) / (ROOT_3 * s),
        "brace failure": b.fy * b.t * (2 * b.h - 4 * b.t + b.b + yielding_width(c, b)),
    }
    if beta <= 1 - 1 / c.gamma:
        modes["punching"] = c.fy * c.t * (2 * b.h / s + b.b + punching_width(c, b)) / (ROOT_3 * s)
    return for_shape(b, modes)


def _on_round(chord: Chord, brace: Brace, pattern: float) -> dict[str, float]:
    """Table 7.2."""
    c = chord.tube
    return {
        "chord face": round_stress_factor(chord.less) * c.fy * c.t**2 * pattern / brace.sine,
        "punching": c.fy / ROOT_3 * round_punched_area(c, brace),
    }


class European(NamedTuple):
    megapascal: float = 1.0
    millimetre: float = 1.0
    moment_in_joint: bool = True  # the eccentricity's moment counts in the chord's stress

    def _for_grade(self, modes: dict[str, float], *tubes: Tube) -> dict[str, float]:
        """7.1.1(4)."""
        is_strong = round(max(own.fy for own in tubes) / self.megapascal, 6) > 355
        return {mode: own * (0.9 if is_strong else 1) for mode, own in modes.items()}

    def single(self, chord: Chord, brace: Brace, is_crossed: bool) -> dict[str, float]:
        c = chord.tube
        beta = width_ratio(c, brace.tube)
        if not c.is_round:
            modes = _single_on_box(chord, brace, is_crossed)
        elif is_crossed:
            modes = _on_round(chord, brace, 5.2 / (1 - 0.81 * beta))
        else:
            modes = _on_round(chord, brace, c.gamma**0.2 * (2.8 + 14.2 * beta**2))
        return self._for_grade(modes, c, brace.tube)

    def gapped(self, chord: Chord, brace: Brace, other: Brace, gap: float) -> dict[str, float]:
        c = chord.tube
        if c.is_round:
            beta = width_ratio(c, (brace if brace.force < 0 else other).tube)
            modes = _on_round(chord, brace, gap_factor(c, gap) * (1.8 + 10.2 * beta))
        else:
            modes = _gapped_on_box(chord, brace, other, gap)
        return self._for_grade(modes, c, brace.tube)

    def in_gap(self, chord: Tube, brace: Tube, gap: float, axial: float, shear: float) -> float:
        """The utilisation of a rectangular chord between two braces."""
        if chord.is_round:
            return 0.0
        (fy,) = self._for_grade({"": chord.fy}, chord).values()
        area = _shear_area(chord, gap, brace.is_round)
        sheared = shear * ROOT_3 / (fy * area)
        if sheared > 1:
            return sheared
        return axial / (fy * (chord.area - area + area * math.sqrt(1 - sheared**2)))

    def _of_tube(self, own: Tube, is_compressed: bool, class_limit: float = 70) -> Iterator[Limit]:
        squared = 235 * self.megapascal / own.fy
        yield "fy", 0, own.fy / self.megapascal, 460
        yield "wall", 2.5, own.t / self.millimetre, math.inf
        yield "width over wall", 0, own.slenderness, 50 if own.is_round else 35
        yield "depth over width", 0.5, own.h / own.b, 2
        if is_compressed:
            most = class_limit * squared if own.is_round else 38 * math.sqrt(squared) + 3
            yield "class", 0, own.slenderness, most

    def limits(self, chord: Chord, brace: Brace, is_crossed: bool) -> Iterator[Limit]:
        """7.1, and tables 7.1 and 7.8."""
        c, b = chord.tube, brace.tube
        yield from self._of_tube(c, chord.more > 0)
        yield from self._of_tube(b, brace.force < 0, 70 if c.is_round else 50)
        yield "chord's wall", 0, c.t / self.millimetre, 25
        if c.is_round:
            yield "chord's diameter over wall", 10, c.slenderness, 40 if is_crossed else 50
        least, most = (0.2, 1) if c.is_round else (0.4, 0.8) if b.is_round else (0.25, 1)
        yield "width ratio", least, b.b / c.b, most

    def gap_limits(self, chord: Tube, one: Tube, other: Tube) -> Iterator[Limit]:
        if not chord.is_round:
            least = max(0.35, 0.1 + 0.01 * chord.b / chord.t)
            yield "width ratio", least, min(one.b, other.b) / chord.b, 1

    def bent_strut(self, bar: Bar, tube: Tube, force: float, moment: float, psi: float) -> float:
        """EN 1993-1-1, 6.2.9.1 at the end, and 6.3.3 with annex B. The force is a magnitude."""
        steel = bar.material
        squashed = force / (steel.factor * tube.fy * tube.area)
        web = min(0.5, 1 - 2 * tube.b * tube.t / tube.area)
        left = 1 - squashed**1.7 if tube.is_round else min(1, (1 - squashed) / (1 - web / 2))
        bent = moment / (tube.fy * tube.plastic_modulus)
        within, across = (force / bar.buckling_at(bar.euler_load(way), way) for way in (0, 1))
        slenderness = math.sqrt(tube.fy * tube.area / bar.euler_load(False))
        k = max(0.4, 0.6 + 0.4 * psi) * (1 + min(slenderness - 0.2, 0.8) * within)
        return max(
            bent / (steel.factor * left) if left > 0 else math.inf,
            within + k * bent / steel.strut_factor,
            across + 0.6 * k * bent / steel.strut_factor,
        )
