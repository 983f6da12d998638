"""The joints of one truss in words: their checks and their faults."""

from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import Array
from trusstopo.codes.en1993 import joints as en_7
from trusstopo.rules.batch import Batch
from trusstopo.rules.joints.evaluation import Evaluation, Kind, Measure
from trusstopo.rules.joints.patterns import deciding_cases
from trusstopo.rules.joints.ranges import Limit, uncovered
from trusstopo.rules.joints.resistances import Modes
from trusstopo.rules.rule import breach_text
from trusstopo.solution import Check
from trusstopo.structure.truss import Truss

AS_WRITTEN = 1e-6  # by which a truss may exceed a limit, since its numbers were written out
CROWDED = "three or more braces on one side, as in a KT joint"
IN_GAP = "chord force in the gap"
RULES = {
    Kind.ANGLE: "brace angle to the chord",
    Kind.BETWEEN: "angle between braces",
    Kind.LENGTH: "bar length, of six widths",
    Kind.RANGE: "joint's range of validity",
    Kind.ROOM: "room for a joint's gap",
    Kind.RESISTANCE: "joint resistance",
    Kind.CHORD: "chord at its joints",
}


def fails(shares: Array) -> Array:
    return ~(shares <= 1 + AS_WRITTEN)


def _worst(measure: Measure) -> Array:
    """Return each entry's utilisation in its worst case."""
    return np.nan_to_num(np.atleast_2d(measure.shares), nan=np.inf).max(axis=0, initial=0.0)


class Report:
    def __init__(self, truss: Truss) -> None:
        self.truss = truss
        self.cases = deciding_cases(truss)
        self.evaluation = Evaluation(Batch.of(truss), self.cases.forces)
        self.faces = self.evaluation.faces
        self.standard = self.evaluation.table.standard
        self.measures = list(self.evaluation.measures())
        self.worst = list(map(_worst, self.measures))
        self.at = truss.bars.ravel()  # the joint of each end

    def _at(self, values: Array | float, case: int, brace: int) -> float:
        """Return one of a brace's values in the detail that it has."""
        faces = self.faces
        detail = int(faces.is_second[brace])
        return float(np.broadcast_to(values, faces.shares.shape)[detail, case, brace])

    def _weakest(self, modes: Modes, case: int, brace: int) -> int:
        return int(np.argmin([self._at(values, case, brace) for values in modes]))

    def mode(self, case: int, brace: int) -> str:
        """Name what governs a brace's resistance, by the greater part of its utilisation."""
        faces = self.faces
        parts = (faces.k_shares, faces.y_shares, faces.together, faces.shear)
        as_k, as_y, together, shear = (self._at(values, case, brace) for values in parts)
        if shear > max(as_k + as_y, together):
            return "chord shear"
        if together > (1 + 1e-9) * (as_k + as_y):
            return "chord face under both braces"
        weakest = self._weakest(faces.as_k if as_k > as_y else faces.as_y, case, brace)
        chord, own = faces.meeting[:2]
        is_wide = not faces.is_round[brace] and own.b[brace] > en_7.WIDE * chord.b[brace]
        of_chord = "chord side walls" if is_wide and as_k <= as_y else "chord face"
        return (of_chord, "brace failure", "punching shear")[weakest]

    def _limit(self, measure: Measure, k: int, case: int, share: float) -> tuple[Limit, str]:
        """Return one entry of a measure in the figures that an engineer knows, with its clause."""
        faces, standard, bars = self.faces, self.standard, self.evaluation.bars
        bar = measure.ends[k] >> 1
        match measure.name:
            case "length":
                length = bars.lengths[bar]
                return Limit("", share * length, length, "length", True), standard.length_clause
            case "section":
                part = self.evaluation.parts()[1][k]
                limit = self.evaluation.table.worst_limit(part, bars.kinds[bar])
                return limit, standard.range_clause
            case "crowd":
                return uncovered(CROWDED, np.array(share > 0)), standard.scope_clause
            case "angle" | "between":
                least = en_7.LEAST_ANGLE
                return Limit("", least, least / share, "angle", True), standard.scope_clause
            case "narrow" | "wide":
                beta = faces.meeting.own.b[k] / faces.meeting.chord.b[k]
                sizes = (share * beta, beta) if measure.name == "narrow" else (beta, beta / share)
                limit = Limit("brace width over chord's", *sizes, "", measure.name == "narrow")
                return limit, standard.range_clause
            case "room":
                name = "the braces overlap" if fails(np.array(share)) else ""
                return Limit(name, share, 1.0), standard.eccentricity_clause
            case "member":
                name = "compression with the eccentricity's moment"
                return Limit(name, share, 1.0), standard.member_clause
        clause = standard.round_clause if faces.is_round[k] else standard.box_clause
        if measure.name == "gap":
            return Limit(IN_GAP, share, 1.0), clause
        mode, force = self.mode(case, k), abs(faces.forces[case, k])
        is_own = mode != "chord shear" and 0 < share < np.inf and force > 0
        limit = Limit(mode, force, force / share, "force") if is_own else Limit(mode, share, 1.0)
        return limit, clause

    def _case(self, measure: Measure, k: int) -> int:
        return int(measure.shares[:, k].argmax()) if measure.shares.ndim == 2 else -1

    def cause(self, row: int, k: int) -> str:
        """Name the limit of an entry that does not depend on the case."""
        measure = self.measures[row]
        return self._limit(measure, k, -1, float(self.worst[row][k]))[0].name or RULES[measure.kind]

    def _check(self, row: int, k: int) -> tuple[Check, str]:
        """Return an entry's check, and the words for its fault."""
        measure, truss = self.measures[row], self.truss
        case = self._case(measure, k)
        limit, clause = self._limit(measure, k, case, float(self.worst[row][k]))
        end = measure.ends[k]
        bar, node = f"bar {truss.numbers[end >> 1]}", f"node {self.at[end] + 1}"
        is_of_bar = measure.name in ("length", "member")
        sizes = (float(limit.demands), float(limit.capacities))
        check = Check(
            RULES[measure.kind],
            *sizes,
            limit.quantity,
            bar if is_of_bar else node,
            self.cases.names[case] if case >= 0 else "",
            ", ".join(filter(None, [clause, limit.name, "" if is_of_bar else bar])),
            limit.is_least,
            self.standard.factor_words if measure.name in ("resistance", "gap") else "",
        )
        if measure.kind == Kind.ROOM and limit.name:
            sizes_text = self._eccentricities(k)
            named = check._replace(rule=f"{check.rule}: e of {sizes_text}")
            return named, f"{limit.name} at {node}: a gap needs an eccentricity of {sizes_text}"
        is_range = measure.kind == Kind.RANGE  # which has many limits
        named = check._replace(rule=f"{check.rule}: {limit.name}") if is_range else check
        if not limit.is_measured:
            return named, f"the joint at {node} is not covered: it has {limit.name}"
        cause = ", ".join(filter(None, ["" if is_of_bar else bar, limit.name]))
        return named, breach_text(check, truss.ground.units) + (f" ({cause})" if cause else "")

    def _eccentricities(self, brace: int) -> str:
        """Set the eccentricity that a brace's gap needs against the greatest allowed."""
        faces = self.faces
        sizes = (faces.chosen(faces.needed), en_7.ECCENTRICITY * faces.meeting.chord.h)
        needed, most = (
            self.truss.ground.units.readable(size[brace], "length", "{:.4g}".format)
            for size in sizes
        )
        return f"{needed} against {most} allowed"

    def checks(self) -> Iterator[Check]:
        """Yield the worst of each kind."""
        for kind in Kind:
            rows = [row for row, measure in enumerate(self.measures) if measure.kind == kind]
            row = max(rows, key=lambda row: self.worst[row].max(initial=0.0))
            if self.worst[row].any():
                yield self._check(row, int(self.worst[row].argmax()))[0]

    def case_shares(self) -> Array:
        """Return the greatest utilisation in each of the cases, of those that depend on it."""
        loaded = [each.shares for each in self.measures if each.shares.ndim == 2]
        return np.nan_to_num(np.concatenate(loaded, axis=1), nan=np.inf).max(axis=1, initial=0.0)

    def _failures(self) -> dict[tuple[str, str], tuple[int, int]]:
        """Return the worst entries that fail, for each place and measure."""
        found = {}
        for row, measure in enumerate(self.measures):
            failing = np.flatnonzero(fails(self.worst[row]))
            for k in failing[np.argsort(self.worst[row][failing])].tolist():
                end = measure.ends[k]
                is_of_bar = measure.name in ("length", "member")
                place = f"bar {end >> 1}" if is_of_bar else f"node {self.at[end]}"
                found[place, measure.name] = (row, k)
        return found

    def faults(self) -> Iterator[str]:
        for row, k in self._failures().values():
            yield self._check(row, k)[1]
