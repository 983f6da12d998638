"""The joints, sideways buckling and cost of a result or a `GivenTruss`."""

import math
from typing import Any

import numpy as np
from verification.cost_judge import cost, members
from verification.given_truss import GivenTruss
from verification.joint_judge import Judged, bent_chords, judged, possible_chords
from verification.lateral_judge import Grillage, Hold, can_turn, rigid, stated_holds, with_bought
from verification.structure import State, Structure
from verification.weld_judge import Weld, code_of, tube_at

ROUNDING = 1e-6


def holds_of(s: Structure, truss: Any) -> dict[int, Hold]:
    given, offered = stated_holds(s)
    if isinstance(truss, GivenTruss):
        return with_bought(given, offered, truss.held - rigid(given))
    bought = [hold.node for hold in truss.lateral_supports or () if hold.kind == "bought"]
    return with_bought(given, offered, bought)


def members_of(s: Structure, truss: Any) -> list[set[int]]:
    chords = {own.node: own.chord for own in getattr(truss, "joints", None) or ()}
    return members(s, [own.bars for own in getattr(truss, "members", None) or ()], chords)


def cost_of(s: Structure, truss: Any) -> dict[str, float]:
    return cost(s, members_of(s, truss), sum(hold.price for hold in holds_of(s, truss).values()))


def joints_of(s: Structure, truss: Any, states: list[State]) -> dict[int, Judged]:
    """All but those at supports, each with the chord and the eccentricity that are reported."""
    reported = {own.node: own for own in getattr(truss, "joints", None) or ()}
    code = code_of(s)
    found = {}
    for joint in sorted(set(range(len(s.nodes))) - set(s.supported)):
        chords, eccentricity = possible_chords(s, joint), None
        if joint in reported and reported[joint].utilisation is not None:
            own = reported[joint]
            chords = [chord for chord in chords if not own.chord or set(chord) == set(own.chord)]
            eccentricity = own.eccentricity
        welds = [Weld(s, code, joint, chord) for chord in chords]
        found[joint] = judged(welds, states, eccentricity)
    return found


def welded(s: Structure, truss: Any) -> dict[str, float]:
    shares = {}
    if s.tables.get("lateral_supports"):
        holds, grillage = holds_of(s, truss), Grillage(s)
        if can_turn(s, holds):
            shares["sideways mechanism"] = math.inf
        else:
            shares["sideways buckling"] = max(
                grillage.utilisation(holds, own) for own in s.states()
            )
    if "joints" in s.tables:
        states = s.states()
        joints = joints_of(s, truss, states)
        for joint, (finding, *_) in joints.items():
            shares[f"joint {joint + 1} ({finding.mode})"] = finding.utilisation
        shares["bent chord"] = bent_chords(s, joints.values(), states)
        tubes = [(tube_at(s, k), length) for k, length in enumerate(s.lengths)]
        shares["short bar"] = max((6 * own.h / length for own, length in tubes if own), default=0)
    return shares


def _agree(is_so: bool) -> float:
    return 0.0 if is_so else math.inf


def _cost_reports(s: Structure, result: Any) -> dict[str, float]:
    own, theirs = cost_of(s, result), result.cost or {}
    errors = {part: abs(theirs.get(part, 0) - own.get(part, 0)) for part in own | theirs}
    shares = {
        f"reported cost of {k}": e / (ROUNDING * own["total"] + 1e-300) for k, e in errors.items()
    }
    runs = sorted(sorted(member.bars) for member in result.members or ())
    return shares | {"reported members": _agree(runs == sorted(map(sorted, members_of(s, result))))}


def _lateral_reports(s: Structure, result: Any) -> dict[str, float]:
    holds = holds_of(s, result)
    listed = {hold.node for hold in result.lateral_supports or ()}
    shares = {"reported holds": _agree(listed == set(holds))}
    if not can_turn(s, holds):
        grillage = Grillage(s)
        least = min(grillage.buckling_factor(holds, own.forces) for own in s.states())
        theirs = math.inf if result.lateral_stability is None else np.min(result.lateral_stability)
        shares["reported sideways factor"] = min(theirs, 1e6) / min(least, 1e6)
    return shares


def _passed_as_braces(s: Structure, result: Any) -> dict[str, float]:
    """The joint that is built must be the one that was checked."""
    shares = {}
    for joint in result.joints or ():
        for member in result.members or ():
            there = {k for k in member.bars if joint.node in s.bars[k]}
            if len(there) > 1 and joint.node not in s.supported and there != set(joint.chord):
                shares[f"member through joint {joint.node + 1} as braces"] = math.inf
    return shares


def _joint_reports(s: Structure, result: Any) -> dict[str, float]:
    reported = {own.node: own for own in result.joints or ()}
    shares = {"reported joints": _agree(set(reported) == set(range(len(s.nodes))))}
    shares |= _passed_as_braces(s, result)
    for joint, (finding, weld, eccentricity) in joints_of(s, result, s.states()).items():
        theirs = reported.get(joint)
        if theirs is None or theirs.utilisation is None or theirs.utilisation > 1:
            continue
        name = f"joint {joint + 1} ({finding.mode})"
        shares[f"reported use of {name}"] = finding.utilisation / (theirs.utilisation + ROUNDING)
        if weld and weld.paired:
            gaps = [weld.gap(side, eccentricity) for side in weld.paired]
            error = math.inf if theirs.gap is None else min(abs(theirs.gap - own) for own in gaps)
            shares[f"reported gap of {name}"] = error / (ROUNDING * weld.tube.h)
    return shares


def is_priced(s: Structure) -> bool:
    return "cost" in s.tables or any("price" in own for own in s.tables.get("lateral_supports", []))


def welded_reports(s: Structure, result: Any) -> dict[str, float]:
    """A cost or a gap must be the judge's. A joint or a buckling factor may be reported as worse
    than the judge finds it, and never as better."""
    shares = _cost_reports(s, result) if is_priced(s) else {}
    shares |= _lateral_reports(s, result) if s.tables.get("lateral_supports") else {}
    return shares | (_joint_reports(s, result) if "joints" in s.tables else {})
