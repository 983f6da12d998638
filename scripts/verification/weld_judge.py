"""One welded joint with its chord chosen: its braces, its gap, and its utilisation.

Where the codes leave a doubt, this is their plain reading:

- What the braces on one side do not balance is an X joint if a load or a brace on the other side
  takes it through the chord, and otherwise a Y joint.
- In an X joint of braces, two that push or pull alike load one face together (EN 1993-1-8, tables
  7.6 and 7.15).
- A chord of two sections has the weaker one's face.
- At a kink each brace has its angle to the nearer arm, and the eccentricity lies on the bisector.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise, product
from typing import NamedTuple

from verification.american_joints import American
from verification.european_joints import European
from verification.stated_tubes import Brace, Chord, Limit, Tube, tube_of, widest_gap, width_ratio
from verification.stated_units import unit
from verification.structure import State, Structure

Code = European | American
TIE = 1e-6  # a ratio or an angle so near its limit is within it
LEAST_ANGLE = math.radians(30)
TRIED = 6  # steps over the range of the eccentricity


class Finding(NamedTuple):
    utilisation: float
    mode: str


class Leg(NamedTuple):
    """A brace, with its angle from the bisector of its side, anticlockwise."""

    bar: int
    lean: float
    sine: float  # of its angle to the chord


def code_of(s: Structure) -> Code:
    megapascal = unit(s.tables, "MPa")
    if s.tables["joints"]["rule"] == "en1993":
        return European(megapascal, unit(s.tables, "mm"))
    return American(megapascal, min(bar.material.factor for bar in s.members) <= 1 / 1.5)


def tube_at(s: Structure, k: int) -> Tube | None:
    bar = s.members[k]
    return tube_of(bar.section, bar.material, bar.stance.is_turned)


def turn(angle: float) -> float:
    return math.remainder(angle, math.tau)


def _outside(limits: Iterable[Limit]) -> Iterator[Finding]:
    for name, least, value, most in limits:
        if not least - TIE * abs(least) <= value <= most + TIE * abs(most):
            yield Finding(math.inf, f"{name} out of range")


def _used(force: float, modes: dict[str, float]) -> Finding:
    mode = min(modes, key=modes.__getitem__)
    return Finding(abs(force) / modes[mode] if modes[mode] > 0 else math.inf, mode)


class Weld:
    """A joint with one choice of its chord."""

    def __init__(self, s: Structure, code: Code, joint: int, chord: tuple[int, ...]) -> None:
        self.s, self.code, self.joint, self.chord = s, code, joint, chord
        self.headings = headings(s, joint)
        self.tubes = {k: tube_at(s, k) for k in self.headings}
        self.tube = min((self.tubes[k] for k in chord), key=lambda own: own.fy * own.t**2)
        first = self.headings[chord[0]]
        opening = (self.headings[chord[1]] - first) % math.tau if chord[1:] else math.pi
        self.kink = abs(opening - math.pi)
        # Each side by its bisector, with half the angle between the chord's arms there.
        self.halves = {first + opening / 2: opening / 2}
        self.halves[first + opening / 2 + math.pi] = math.pi - opening / 2
        self.sides: dict[float, list[Leg]] = {}
        for bisector, half in self.halves.items():
            leans = sorted((turn(own - bisector), k) for k, own in self.headings.items())
            legs = [
                Leg(k, lean, math.sin(half - abs(lean)))
                for lean, k in leans
                if k not in chord and abs(lean) <= half
            ]
            self.sides |= {bisector: legs} if legs else {}
        self.paired = [bisector for bisector, legs in self.sides.items() if len(legs) == 2]

    def layout_faults(self) -> Iterator[Finding]:
        for legs in self.sides.values():
            if len(legs) > 2:
                yield Finding(math.inf, "three braces on a side")
            if self.tube.is_round and not all(self.tubes[leg.bar].is_round for leg in legs):
                yield Finding(math.inf, "a rectangular brace on a round chord")
            angles = [math.asin(leg.sine) for leg in legs]
            angles += [b.lean - a.lean for a, b in pairwise(legs)]
            yield from _outside([("angle", LEAST_ANGLE, min(angles), math.inf)])

    def gap(self, side: float, eccentricity: float) -> float:
        """Between the toes, along the chord's face."""
        one, other = self.sides[side]
        rise = self.tube.h / 2 / math.sin(self.halves[side]) + eccentricity
        apart = rise * (math.sin(other.lean) / other.sine - math.sin(one.lean) / one.sine)
        return apart - sum(self.tubes[leg.bar].h / (2 * leg.sine) for leg in (one, other))

    def eccentricity(self, side: float, gap: float) -> float:
        return (gap - self.gap(side, 0)) / (self.gap(side, 1) - self.gap(side, 0))

    def _pair(self, side: float) -> list[Tube]:
        return [self.tube, *(self.tubes[leg.bar] for leg in self.sides[side])]

    def _least_gap(self, side: float) -> float:
        chord, one, other = self._pair(side)
        for_face = 0 if chord.is_round else 0.5 * chord.b * (1 - width_ratio(chord, one, other))
        return max(one.t + other.t, for_face)

    def moments(self, state: State, eccentricity: float) -> dict[int, float]:
        """The anticlockwise moment on each bar of the chord, shared by I / L."""
        total = sum(
            -eccentricity * state.forces[leg.bar] * math.sin(leg.lean)
            for side in self.paired
            for leg in self.sides[side]
        )
        shares = {k: self.tubes[k].inertia / self.s.lengths[k] for k in self.chord}
        return {k: total * share / sum(shares.values()) for k, share in shares.items()}

    def _stressed(self, state: State, eccentricity: float) -> Chord:
        ratios = [0.0] * (2 - len(self.chord))
        for k, moment in self.moments(state, eccentricity * self.code.moment_in_joint).items():
            own, force = self.tubes[k], state.forces[k]
            stress = -force / own.area + abs(moment) / own.elastic_modulus
            ratios.append(stress / own.fy if force < 0 else 0.0)
        return Chord(self.tube, min(ratios), max(ratios))

    def _force_in_gap(self, side: float, state: State) -> float:
        """From the chord and the brace on one hand of it. A load along the chord makes the two
        hands differ, and then it is the lesser."""
        pulls = []
        for hand, leg in zip((-1, 1), self.sides[side]):
            arms = [k for k in self.chord if hand * turn(self.headings[k] - side) > 0]
            along = [state.forces[k] * math.sin(self.headings[k] - side) for k in (*arms, leg.bar)]
            pulls.append(abs(sum(along)))
        return min(pulls)

    def _on_side(
        self, side: float, state: State, eccentricity: float, tie: float
    ) -> Iterator[Finding]:
        code, chord = self.code, self._stressed(state, eccentricity)
        braces = [Brace(self.tubes[k], sine, state.forces[k]) for k, _, sine in self.sides[side]]
        normals = [brace.force * brace.sine for brace in braces]
        is_crossed = len(self.sides) == 2 or self.joint in state.loaded
        balanced, gap, is_near = 0.0, math.inf, False
        if side in self.paired:
            gap = self.gap(side, eccentricity)
            is_near = gap <= widest_gap(*self._pair(side)) + tie * self.tube.b
            yield from _outside([("gap", self._least_gap(side), gap, math.inf)])
            yield from _outside([("eccentricity", -0.55, eccentricity / self.tube.h, 0.25)])
            yield from _outside(code.gap_limits(*self._pair(side)) if is_near else ())
            if math.prod(normals) < 0:
                shear = min(map(abs, normals))
                balanced = shear * is_near
                axial = self._force_in_gap(side, state) if len(self.sides) == 1 else 0.0
                yield Finding(code.in_gap(self.tube, braces[0].tube, gap, axial, shear), "in gap")
        faces = []
        for brace, other, normal in zip(braces, braces[::-1], normals):
            rest = (abs(normal) - balanced) / brace.sine
            crosses = is_crossed and rest > TIE * abs(brace.force)
            yield from _outside(code.limits(chord, brace, crosses))
            modes = code.single(chord, brace, crosses)
            faces.append(modes.get("chord face", math.inf) * brace.sine)
            parts = [_used(rest, modes)] if rest else []
            if balanced:
                modes = code.gapped(chord, brace, other, gap)
                modes.pop("chord shear", None)  # it acts in the gap, and not under the brace
                parts.append(_used(balanced / brace.sine, modes))
            if parts:
                yield Finding(sum(own.utilisation for own in parts), max(parts).mode)
        if is_near and len(self.sides) == 2 and math.prod(normals) > 0:
            yield _used(sum(normals), {"chord face, under both braces": max(faces)})

    def findings(
        self, states: list[State], eccentricity: float, tie: float = TIE
    ) -> Iterator[Finding]:
        if fault := next(self.layout_faults(), None):
            yield fault
            return
        for state, side in product(states, self.sides):
            yield from self._on_side(side, state, eccentricity, tie)

    def finding(self, states: list[State], eccentricity: float) -> Finding:
        """At the very limit of a K joint's gap, it may be that or two Y joints."""
        details = (self.findings(states, eccentricity, tie) for tie in (TIE, -TIE))
        return min(max(own, default=Finding(0.0, "no force")) for own in details)

    def eccentricities(self) -> list[float]:
        """Those worth trying, from the least moment."""
        if not self.paired or any(self.layout_faults()):
            return [0.0]
        most = 0.25 * self.tube.h
        closest = max(self.eccentricity(side, self._least_gap(side)) for side in self.paired)
        least = min(most, max(-0.55 * self.tube.h, closest))
        tried = {0.0, *(least + (most - least) * k / TRIED for k in range(TRIED + 1))}
        for side in self.paired:
            tried.add(self.eccentricity(side, widest_gap(*self._pair(side))))
        return sorted((own for own in tried if least <= own <= most), key=abs)


def headings(s: Structure, joint: int) -> dict[int, float]:
    """The direction in which each of its bars leaves a joint."""
    found = {}
    for k, ends in enumerate(s.bars.tolist()):
        if joint in ends:
            x, y = s.nodes[sum(ends) - joint] - s.nodes[joint]
            found[k] = math.atan2(y, x)
    return found
