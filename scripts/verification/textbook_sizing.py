"""The sections and holds of one textbook layout, as steps that each have a least cost."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import islice, product
from typing import Any

import numpy as np
from verification.cost_judge import cost, members, price_per_length
from verification.design_judge import limited_displacements
from verification.geometry_judge import domain, geometry
from verification.given_truss import GivenTruss
from verification.joint_judge import Judged, bent_chords
from verification.lateral_judge import Grillage, can_turn, rigid, stated_holds, with_bought
from verification.stated_bars import Bar
from verification.stated_tubes import Tube
from verification.structure import Actions, State, Structure
from verification.textbook_layouts import Form, Layout
from verification.weld_judge import Finding, Weld, code_of, headings

Tables = dict[str, Any]
Names = tuple[str, ...]  # a section for each bar
Steps = Iterator[tuple[float, "Callable[[], Steps] | GivenTruss"]]  # each with its least cost
WEBS_KEPT = 2  # for one pair of chords: the cheapest that pass in the plane


def _extremes(states: list[State]) -> list[State]:
    """Those in which some bar has its least or its greatest force."""
    forces = np.array([state.forces for state in states])
    return [states[k] for k in sorted({*forces.argmin(axis=0), *forces.argmax(axis=0)})]


class Girder:
    """One layout, with what is known so far of its sections."""

    def __init__(
        self, tables: Tables, form: Form, layout: Layout, stock: dict[str, Tube], choices: int
    ) -> None:
        self.form = form
        self.tables, self.layout, self.stock, self.choices = tables, layout, stock, choices
        self.bars = np.array(layout.loaded_chord + layout.free_chord + layout.braces)
        self.first_brace = len(self.bars) - len(layout.braces)
        self.chords = (
            range(len(layout.loaded_chord)),
            range(len(layout.loaded_chord), self.first_brace),
        )
        self.bar, self.fits, self.joint = map(cache, (self._bar, self._fits, self._joint))

    def truss(self, names: Names, held: Iterable[int] = ()) -> GivenTruss:
        return GivenTruss(self.tables, self.layout.nodes, self.bars, names, frozenset(held))

    def _bar(self, k: int, name: str) -> Bar:
        return Bar(self.s.tables, {}, name, math.nan, self.s.lengths[k], True)

    def _wear(self, names: Names) -> None:
        self.s.members = [self.bar(k, name) for k, name in enumerate(names)]

    def _fits(self, k: int, name: str) -> bool:
        bar, forces = self.bar(k, name), [state.forces[k] for state in self.states]
        return (
            max(map(abs, forces)) <= bar.in_tension()
            and bar.stance.slenderness() <= bar.setting("buckling", "max_slenderness", math.inf)
            and (min(forces) >= 0 or -min(forces) <= bar.in_compression())
        )

    def _fitting(self, bars: Iterable[int]) -> Iterator[str]:
        return (name for name in self.stock if all(self.fits(k, name) for k in bars))

    def _varied(self, names: Iterable[str], count: int) -> list[str]:
        """The cheapest few, and then the cheapest of each of as many greater widths."""
        chosen, widest = [], 0.0
        for name in names:
            width = self.stock[name].b
            if len(chosen) < count or width > widest:
                chosen.append(name)
                widest = max(widest, width)
            if len(chosen) == 2 * count:
                break
        return chosen

    def _joint(self, joint: int, names: Names) -> Judged | None:
        """It tries the least eccentricity and the greatest, which may make two Y joints."""
        meeting = self.meeting[joint]
        widths = [self.stock[name].b for name in names]
        if not max(widths) == widths[0] <= 5 * min(widths):
            return None
        for k, name in zip(meeting, names):
            self.s.members[k] = self.bar(k, name)
        chord = tuple(k for k in meeting if k < self.first_brace)
        weld = Weld(self.s, self.code, joint, chord)
        tried = weld.eccentricities()
        for own in dict.fromkeys((tried[0], max(tried))):
            if all(finding.utilisation <= 1 for finding in weld.findings(self.states, own)):
                return Judged(Finding(1, "passes"), weld, own)
        return None

    def _twin(self, point: np.ndarray, points: np.ndarray) -> int:
        for plane in self.s.tables["design"].get("symmetry", []):
            point = np.array([2 * plane["x"] - point[0], point[1]])
        return int(np.linalg.norm(points - point, axis=1).argmin())

    def begin(self) -> Steps:
        """It drops a layout that no sections can save, and weighs the others."""
        if len(np.unique(self.layout.nodes.round(9), axis=0)) < len(self.layout.nodes):
            return
        s = self.s = Structure(self.tables, self.truss((next(iter(self.stock)),) * len(self.bars)))
        self.code = code_of(s)
        welded = sorted(set(range(len(s.nodes))) - set(s.supported))
        self.meeting = {joint: list(headings(s, joint)) for joint in welded}
        for joint, meeting in self.meeting.items():
            chord = tuple(k for k in meeting if k < self.first_brace)
            if not chord or any(Weld(s, self.code, joint, chord).layout_faults()):
                return
        if s.is_mechanism(1e-11) or domain(s)["domain"]:
            return
        self.states = _extremes(s.states())
        groups = [*self.chords, *([k] for k in range(self.first_brace, len(self.bars)))]
        lightest = [
            name for bars in groups for name in islice(self._fitting(bars), 1) for _ in bars
        ]
        if len(lightest) == len(self.bars):
            self.per_length = {
                name: sum(price_per_length(s, self.bar(0, name)).values()) for name in self.stock
            }
            self.base = len(groups) * s.tables.get("cost", {}).get("member", 0)
            yield self.base + self._price(lightest), partial(self._choose_chords, tuple(lightest))

    def _price(self, names: Iterable[str], first: int = 0) -> float:
        return sum(self.per_length[own] * size for own, size in zip(names, self.s.lengths[first:]))

    def _webs(self) -> list[tuple[float, Names]]:
        """The braces under some force have the lighter section, if it is strong enough."""
        braces = range(self.first_brace, len(self.bars))
        middles = self.s.nodes[self.bars].mean(axis=1)
        twins = {k: (k, self._twin(middles[k], middles)) for k in braces}
        peaks = np.abs([state.forces for state in self.states]).max(axis=0)
        peak = {k: round(max(peaks[list(twins[k])]) / peaks.max(), 6) for k in braces}
        lights = {name for k in braces for name in self._varied(self._fitting(twins[k]), 2)}
        webs = set()
        for light, heavy in product(lights, self.heavies):
            is_fit = {k: all(self.fits(twin, light) for twin in twins[k]) for k in braces}
            for most in (
                set(peak.values()) if self.per_length[light] <= self.per_length[heavy] else ()
            ):
                webs.add(tuple(light if is_fit[k] and peak[k] <= most else heavy for k in braces))
        return sorted((self._price(web, self.first_brace), web) for web in webs)

    def _choose_chords(self, lightest: Names) -> Steps:
        s = self.s = Structure(self.tables, self.truss(lightest))
        if max(geometry(s).values()) > 1:
            return
        self.states = _extremes(s.states())
        self.fits.cache_clear()
        # With the forces fixed, a displacement is a sum over the bars of a constant over the area.
        no_loads = np.zeros(s.nodes.shape)
        stretched = [s.respond(Actions(no_loads, 0.0, own))[0] for own in np.eye(len(self.bars))]
        self.sags = np.zeros((0, len(self.bars)))
        for case, inverses in limited_displacements(s):
            strains = s.respond(s.actions(case))[1] / s.rigidities * s.areas
            shares = (np.array(stretched) * inverses)[:, inverses > 0].T
            self.sags = np.vstack([self.sags, shares * strains])
        self.areas = {name: self.bar(0, name).section.area for name in self.stock}
        forces = np.array([state.forces for state in self.states])
        hardest = {forces[:, bars].sum(axis=1).argmin() for bars in self.chords}
        self.pushing = [self.states[k] for k in hardest]  # they stand for all, out of the plane
        self.given, self.offered = stated_holds(s)
        braces = range(self.first_brace, len(self.bars))
        self.heavies = self._varied(self._fitting(braces), self.choices)
        self.webs = self._webs()
        self.suiting, self.chord_price = cache(self._suiting), cache(self._price)
        for pair in product(
            *(self._varied(self._weldable(own), self.choices) for own in self.chords)
        ):
            names = tuple(name for name, bars in zip(pair, self.chords) for _ in bars)
            yield from self._next_web(names, 0, WEBS_KEPT)

    def _joints(self, names: Names, chord: range) -> Iterator[Judged | None]:
        for joint, meeting in self.meeting.items():
            if meeting[0] in chord:
                yield self.joint(joint, tuple(names[k] for k in meeting))

    def _suiting(self, chord: range, name: str, web: Names) -> bool:
        return all(self._joints((name,) * self.first_brace + web, chord))

    def _weldable(self, chord: range) -> Iterator[str]:
        """Of the first that are strong enough, those whose joints pass with some uniform web."""
        webs = [(name,) * len(self.layout.braces) for name in self.heavies]
        for name in islice(self._fitting(chord), 10 * self.choices):
            if any(self.suiting(chord, name, web) for web in webs):
                yield name

    def _is_stiff(self, names: Names) -> bool:
        sags = self.sags @ [1 / self.areas[name] for name in names]
        return np.abs(sags).max(initial=0) <= 1

    def _next_web(self, chords: Names, web: int, left: int) -> Steps:
        if left and web < len(self.webs):
            yield (
                self.base + self.chord_price(chords) + self.webs[web][0],
                partial(self._try_web, chords, web, left),
            )

    def _try_web(self, chords: Names, web: int, left: int) -> Steps:
        names = chords + self.webs[web][1]
        passes = (
            len(set(names)) <= self.s.tables["section"].get("most_sections", math.inf)
            and self._is_stiff(names)
            and all(self.suiting(bars, names[bars[0]], self.webs[web][1]) for bars in self.chords)
        )
        if passes:
            joints = [own for bars in self.chords for own in self._joints(names, bars)]
            self._wear(names)
            if bent_chords(self.s, joints, self.states) <= 1:
                price = cost(self.s, members(self.s), 0)["total"]
                yield price, partial(self._try_holds, names, price, frozenset())
        yield from self._next_web(chords, web + 1, left - passes)

    def _try_holds(self, names: Names, price: float, bought: frozenset[int]) -> Steps:
        """It buys the hold that helps most, with its mirror image, until the truss stands."""
        self._wear(names)
        grillage = Grillage(self.s, elements=2)

        def used(more: frozenset[int]) -> float:
            holds = with_bought(self.given, self.offered, more)
            if can_turn(self.s, holds):
                return math.inf
            return max(grillage.utilisation(holds, state) for state in self.pushing)

        offers = frozenset(self.offered) - rigid(self.given)
        if "lateral_supports" not in self.tables or used(bought) <= 1:
            yield price, self.truss(names, set(self.given) - offers | bought)
        elif offers - bought and (bought or used(offers) <= 1):
            points = self.s.nodes
            pairs = {frozenset({k, self._twin(points[k], points)}) for k in offers - bought}
            best = min(sorted(pairs, key=sorted), key=lambda own: used(bought | own))
            price += sum(self.offered[k].price for k in best)
            yield price, partial(self._try_holds, names, price, bought | best)
