"""The tubes of a welded joint as the codes see them, and the formulae that both codes have."""

import math
from functools import cache
from typing import NamedTuple

from verification.shapes import Section, plastic_modulus
from verification.stated_materials import Material

Limit = tuple[str, float, float, float]  # a ratio's name, with its least, its value and its most


class Tube(NamedTuple):
    """Its depth h lies in the plane of the truss, as does the bending of its moduli."""

    is_round: bool
    h: float
    b: float
    t: float
    area: float
    inertia: float
    plastic_modulus: float
    curve: str
    fy: float
    young: float
    ultimate: float | None = None

    @property
    def gamma(self) -> float:
        return self.b / (2 * self.t)

    @property
    def elastic_modulus(self) -> float:
        return 2 * self.inertia / self.h

    @property
    def slenderness(self) -> float:
        return max(self.h, self.b) / self.t

    @property
    def is_square(self) -> bool:
        return math.isclose(self.h, self.b)


class Chord(NamedTuple):
    """With its compressive stress over fy on each side of the joint, which is 0 in tension."""

    tube: Tube
    less: float = 0.0
    more: float = 0.0


class Brace(NamedTuple):
    tube: Tube
    sine: float
    force: float  # positive in tension


@cache
def tube_of(section: Section, material: Material, is_turned: bool) -> Tube | None:
    if section.shape not in ("tube", "box"):
        return None
    h, b, outer, inner = section.outline
    h, b, inertia = (b, h, section.iy) if is_turned else (h, b, section.ix)
    t = section.walls[0].thickness
    inner = min(h, b) / 2 - t if section.shape == "tube" else inner
    plastic = plastic_modulus(h, b, outer) - plastic_modulus(h - 2 * t, b - 2 * t, inner)
    steel = section.curves[0], material.tension, material.young, material.ultimate
    return Tube(section.shape == "tube", h, b, t, section.area, inertia, plastic, *steel)


def width_ratio(chord: Tube, *braces: Tube) -> float:
    """β, rounded so that a ratio at the end of a range is in it, in any units."""
    widths = [own.b for own in braces] + [own.h for own in braces] * (len(braces) > 1)
    return round(sum(widths) / len(widths) / chord.b, 9)


def widest_gap(chord: Tube, one: Tube, other: Tube) -> float:
    """Beyond it they are two Y joints, by the notes to EN 1993-1-8, table 7.8 and AISC 360, K3."""
    return math.inf if chord.is_round else 1.5 * chord.b * (1 - width_ratio(chord, one, other))


def gap_factor(chord: Tube, gap: float) -> float:
    """kg, or Qg."""
    decay = 1 + math.exp(min(0.5 * gap / chord.t - 1.33, 700))
    return chord.gamma**0.2 * (1 + 0.024 * chord.gamma**1.2 / decay)


def round_stress_factor(ratio: float) -> float:
    """kp, or Qf."""
    return 1 - 0.3 * ratio * (1 + ratio)


def box_stress_factor(ratio: float, beta: float) -> float:
    """kn, or Qf."""
    return min(1.0, 1.3 - 0.4 * ratio / beta)


def yielding_width(chord: Tube, brace: Tube) -> float:
    return brace.b * min(1, 10 * chord.t / chord.b * chord.fy * chord.t / (brace.fy * brace.t))


def punching_width(chord: Tube, brace: Tube) -> float:
    return brace.b * min(1, 10 * chord.t / chord.b)


def round_punched_area(chord: Tube, brace: Brace) -> float:
    """It is infinite where the brace is too wide to pass through the chord's face."""
    if brace.tube.b > (chord.b - 2 * chord.t) * (1 + 1e-9):
        return math.inf
    return chord.t * math.pi * brace.tube.b * (1 + brace.sine) / (2 * brace.sine**2)


def yield_lines(chord: Tube, brace: Brace, beta: float) -> float:
    """What the flat face of an unstressed chord resists of one brace's force."""
    eta = brace.tube.h / (chord.b * brace.sine)
    pattern = 2 * eta / (1 - beta) + 4 / math.sqrt(1 - beta)
    return chord.fy * chord.t**2 * pattern / brace.sine


def shears_chord(chord: Tube, brace: Brace) -> bool:
    """Whether an X joint is so inclined that a length of chord lies between its two sides."""
    return math.sqrt(max(0, 1 - brace.sine**2)) > brace.tube.h / chord.h


def for_shape(brace: Tube, modes: dict[str, float]) -> dict[str, float]:
    """A round brace on a flat face has π/4 of each resistance, but for the chord's shear."""
    share = math.pi / 4 if brace.is_round else 1
    return {mode: own * (1 if mode == "chord shear" else share) for mode, own in modes.items()}
