"""The tasks of the search, each of which a worker does by itself: make starts, or walk from one.

A walk is simulated annealing over layouts. Each step draws a few edits, sizes them where their
joints stand, and has the engine shape only the most promising.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError

from trusstopo.linalg.threads import quiet_blas
from trusstopo.search.design import starts
from trusstopo.search.design.brief import Brief
from trusstopo.search.design.edits import EDITS, Editor
from trusstopo.search.design.effort import Effort
from trusstopo.search.design.layout import Layout
from trusstopo.search.design.proof import Proof, proven
from trusstopo.search.design.shaping import NEAR, Shaped
from trusstopo.search.design.trial import Judge, narrowness
from trusstopo.structure.truss import Truss

HOPE = 0.004  # the mean share by which an edit's guessed cost may rise, and the edit still be tried
MOST_DRAWN = 16
NARROW = 0.02  # the share of the cost that opening an angle from nothing is guessed to take
PER_BAR = 5e-5  # of the cost: of two trusses as light, the one of fewer bars is the better
DARING = 0.12
FIT = 2e-3  # a layout that breaks no rule by more is worth an exact solve


class Found(NamedTuple):
    layout: Layout
    score: float
    tried: frozenset[int]
    is_fit: bool


@dataclass(frozen=True)
class Task:
    brief: Brief
    seed: tuple[int, ...]
    work: float
    deadline: float
    relaxed: bool
    to_beat: float  # the least cost that a valid truss has had in a linear analysis
    origin: Layout | None = None  # of a walk
    tried: frozenset[int] = frozenset()  # the signatures of the layouts met on the way there
    heat: float = 0.0  # a step that costs this share more is taken one time in three
    ideal: Truss | None = None


@dataclass
class Report:
    found: list[Found] = field(default_factory=list)  # the best first
    proof: Proof | None = None  # of the best, if it might beat the best so far
    spent: float = 0.0


def _score(result: Shaped) -> float:
    return result.score * (1 + PER_BAR * len(result.layout.bars))


class _Worker:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.brief = task.brief
        self.rng = np.random.default_rng(task.seed)
        self.effort = Effort(task.work, task.deadline)
        self.judge = Judge(self.brief, self.effort, self.rng, task.relaxed)
        self.editor = Editor(self.brief, self.rng)
        self.edits = list(EDITS)
        self.odds = np.array(list(EDITS.values())) / sum(EDITS.values())
        self.tried = set(task.tried)

    def _guess(self, layout: Layout) -> float:
        """At the cost that a sized layout will have."""
        brief = self.brief
        price = brief.penalty / 2 if brief.keeps_joints else NARROW
        cost = layout.areas @ brief.ground.properties.costs(layout.lengths)
        surplus = max(len(layout.bars) / brief.most_bars - 1, 0.0)
        return float(cost * (1 + price * narrowness(brief, layout) + brief.penalty * surplus))

    def _improved(self, layout: Layout, steps: int) -> Layout:
        """By swapping bars, with the joints where they are."""
        guess = self._guess(layout)
        for _ in range(steps):
            self.effort.edit(layout)
            swapped = self.editor.edited(layout, Editor.swap)
            if (
                swapped
                and (sized := self.judge.sized(swapped))
                and (own := self._guess(sized)) < guess
            ):
                layout = sized
                guess = own
        return layout

    def _start(self, kind: starts.Kind) -> Layout | None:
        brief = self.brief
        starter = starts.Starter(brief, self.rng, self.task.ideal)
        planes = brief.likely_planes() if self.rng.random() < 0.7 else brief.planes
        fewest = brief.ground.axes * brief.needed.sum()
        most = brief.most_bars if brief.most_bars < np.inf else brief.ground.candidates.count
        bars = int(min(fewest, most) + (most - min(fewest, most)) * self.rng.uniform(0, 1) ** 0.7)
        layout = starter.start(kind, planes, bars)
        self.effort.start(len(layout.bars) // 2 ** len(planes) if layout else bars // 4)
        if layout is None or brief.keeps_bars:
            return layout
        return self.judge.sized(layout)

    def starts(self) -> Iterator[Shaped]:
        """Each is the best of a few of one kind."""
        brief = self.brief
        kinds = starts.kinds_for(brief, self.task.ideal)
        turn = self.task.seed[-1]
        while not self.effort.is_spent:
            kind = kinds[turn % len(kinds)]
            turn += 1
            drawn = list(
                filter(None, (self._start(kind) for _ in range(1 if brief.keeps_bars else 2)))
            )
            if not drawn:
                continue
            layout = min(drawn, key=self._guess)
            layout = layout if brief.keeps_bars else self._improved(layout, len(layout.bars) // 4)
            result = None
            with suppress(LinAlgError):
                result = self.judge.judged(layout)
            if result:
                yield result

    def _shaken(self, layout: Layout) -> Layout:
        """With other areas to start from, since sizing has local optima too."""
        group = self.brief.groups(layout)
        factors = np.exp(self.rng.uniform(0.1, 1.2) * self.rng.normal(size=group.max() + 1))
        return replace(layout, areas=layout.areas * factors[group], picks=None)

    def _edited(self, layout: Layout) -> Layout | None:
        """By one edit, or by two if the first leads where the walk has been."""
        for _ in range(2):
            edit = self.edits[self.rng.choice(len(self.edits), p=self.odds)]
            edited = self.editor.edited(layout, edit)
            self.effort.edit(layout, edited is not None)
            if edited is None or edited.signature not in self.tried:
                return edited
            layout = edited
        return None

    def _proposal(self, layout: Layout, guess: float) -> Layout | None:
        """An edit that is guessed to cost little more than the layout; ever more will do."""
        best = None
        least = np.inf
        hope = HOPE * self.rng.exponential()
        for drawn in range(1, MOST_DRAWN + 1):
            edited = self._edited(layout)
            fits = edited and len(edited.bars) <= max(self.brief.most_bars, len(layout.bars))
            if (
                edited
                and fits
                and (sized := self.judge.sized(edited))
                and (own := self._guess(sized)) < least
            ):
                best = sized
                least = own
            if least < guess * (1 + hope * (1 + drawn / 4)) or self.effort.is_spent:
                break
        return best

    def _step(self, now: Shaped, guess: float) -> Shaped | None:
        brief = self.brief
        judge = self.judge
        allowed = _score(now) * (1 - self.task.heat * np.log(self.rng.random()))
        daring = DARING * self.rng.random()
        if brief.keeps_bars or (not judge.relaxed and self.rng.random() < 0.25):
            if judge.relaxed or (brief.keeps_joints and self.rng.random() < 0.5):
                result = judge.judged(self._shaken(now.layout), allowed, daring)
            else:
                sized = (
                    judge.sized(now.layout)
                    if not brief.keeps_joints
                    else replace(now.layout, picks=None)
                )
                result = judge.discrete(sized, allowed, 2 * daring) if sized else None
        elif layout := self._proposal(now.layout, guess):
            self.tried.add(layout.signature)
            result = judge.judged(layout, allowed / (1 + PER_BAR * len(layout.bars)), daring)
        else:
            return None
        return result if result and _score(result) <= allowed else None

    def walk(self, origin: Layout) -> Iterator[Shaped]:
        judge = self.judge
        if judge.relaxed or origin.picks is not None:
            now = judge.settled(origin, NEAR)
        else:
            now = judge.discrete(origin)
        if now is None:
            return
        yield now
        self.tried.add(now.layout.signature)
        guess = self._guess(judge.sized(now.layout) or now.layout)
        while not self.effort.is_spent:
            step = None
            with suppress(LinAlgError):  # a layout that is singular to rounding
                step = self._step(now, guess)
            if step:
                yield (now := step)
                guess = self._guess(judge.sized(now.layout) or now.layout)

    def report(self) -> Report:
        task = self.task
        results = sorted(
            self.starts() if task.origin is None else self.walk(task.origin), key=_score
        )
        report = Report(
            [
                Found(own.layout, _score(own), frozenset(self.tried), own.violation < FIT)
                for own in results[: 1 if task.origin else 8]
            ]
        )
        self.effort.deadline += 0.5
        for best in results[:1]:
            if self.brief.is_discrete and best.layout.picks is None:
                best = Judge(self.brief, self.effort, self.rng, False).discrete(best.layout) or best
            worth = best.cost < task.to_beat and (best.violation < FIT or task.to_beat == np.inf)
            if worth:
                report.proof = proven(self.brief, best.layout, self.effort)
        report.spent = self.effort.spent
        return report


def perform(task: Task) -> Report:
    with quiet_blas(), np.errstate(all="ignore"):
        return _Worker(task).report()
