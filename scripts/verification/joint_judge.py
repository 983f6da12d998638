"""The chord and the eccentricity of each welded joint, and the chords under their moments.

Of bars that tie for the widest, a tube that runs through the joint is the chord (AISC 360, K3).
Otherwise any of them may be.
"""

import math
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from verification.structure import State, Structure
from verification.weld_judge import LEAST_ANGLE, TIE, Finding, Weld, headings, tube_at, turn

CARRIED = 0.25  # of a moment, to a bar's far end where the chord runs on; 0.27 for equal spans


def possible_chords(s: Structure, joint: int) -> list[tuple[int, ...]]:
    """There are several where bars tie for the widest, and none unless all are tubes."""
    away = headings(s, joint)
    tubes = {k: tube_at(s, k) for k in away}
    if None in tubes.values():
        return []
    widest = [k for k in away if tubes[k].b > (1 - TIE) * max(own.b for own in tubes.values())]
    pairs = [
        (a, b)
        for a, b in combinations(widest, 2)
        if abs(turn(away[a] - away[b] + math.pi)) <= LEAST_ANGLE * (1 + TIE)
    ]
    if any(math.isclose(tubes[a].h, tubes[b].h) for a, b in pairs):
        return pairs
    return pairs + [(k,) for k in widest]


class Judged(NamedTuple):
    finding: Finding
    weld: Weld | None = None
    eccentricity: float = 0.0


def judged(welds: list[Weld], states: list[State], eccentricity: float | None = None) -> Judged:
    """At the given eccentricity. Without one, at the least that passes, or else at the best."""
    tried = [Judged(Finding(math.inf, "no chord that the code covers"))] * (not welds)
    for weld in sorted(welds, key=lambda own: (-len(own.chord), -own.tube.area)):
        for own in weld.eccentricities() if eccentricity is None else [eccentricity]:
            tried.append(Judged(weld.finding(states, own), weld, own))
            if tried[-1].finding.utilisation <= 1:
                return tried[-1]
    return min(tried, key=lambda own: own.finding)


def bent_chords(s: Structure, joints: Iterable[Judged], states: list[State]) -> float:
    """The utilisation of the compression chords under the moments of the eccentricities."""
    joints = [own for own in joints if own.weld]
    eccentric = [own for own in joints if own.eccentricity]
    running = {(k, own.weld.joint) for own in joints if own.weld.chord[1:] for k in own.weld.chord}
    worst = 0.0
    for state in states:
        moments = {
            (k, weld.joint): moment
            for _, weld, eccentricity in eccentric
            for k, moment in weld.moments(state, eccentricity).items()
        }
        for (k, joint), moment in moments.items():
            far = k, int(s.bars[k].sum()) - joint
            if state.forces[k] < 0 and moment and abs(moment) >= abs(moments.get(far, 0)):
                psi = max(-1, -moments.get(far, 0) / moment - CARRIED * (far in running))
                bar, tube = s.members[k], tube_at(s, k)
                used = eccentric[0].weld.code.bent_strut(
                    bar, tube, -state.forces[k], abs(moment), psi
                )
                worst = max(worst, used)
    return worst
