"""The tasks of the search over members: make and tune starts, or anneal from one design."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from trusstopo.linalg.threads import quiet_blas
from trusstopo.search.design.effort import Effort
from trusstopo.search.design.polishing import Polished
from trusstopo.search.members import starts
from trusstopo.search.members.delivery import delivered_design
from trusstopo.search.members.edits import Editor, is_sound
from trusstopo.search.members.screening import Design, Screens
from trusstopo.search.members.stock import Stock
from trusstopo.search.members.tuning import Tuner
from trusstopo.structure.lateral_supports import holds_of
from trusstopo.structure.truss import Truss

TRACE = None


@dataclass(frozen=True)
class Task:
    stock: Stock
    seed: tuple[int, ...]
    work: float
    deadline: float
    to_beat: float  # the cost of the best valid truss
    best_score: float = np.inf
    origin: Design | None = None  # of a chain
    temperature: float = 0.0


@dataclass
class Report:
    found: list[Design] = field(default_factory=list)  # the best first
    polished: Polished | None = None
    spent: float = 0.0


class _Worker:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.problem = task.stock.problem
        self.settings = self.problem.settings.members
        self.rng = np.random.default_rng(task.seed)
        self.effort = Effort(task.work, task.deadline)
        self.screens = Screens(self.problem, task.stock, self.effort)
        self.editor = Editor(task.stock, self.rng)
        self.names, weights = zip(*self.settings.edit_weights)
        self.odds = np.array(weights) / sum(weights)

    def _settled(self, design: Design) -> Design | None:
        """Give the design a layout with its joints where they now are, if that is sound."""
        layout = self.problem.adopted(
            replace(design.truss(self.task.stock), picks=None, bought=None)
        )
        self.effort.edit(layout, whole=False)
        if not is_sound(self.problem, layout):
            return None
        return replace(design, layout=layout, bought=design.bought & holds_of(layout).is_offered)

    def _unsized(self, layout: Truss) -> Design:
        allowed = self.task.stock.allowed(layout)
        apart = np.abs(np.log(self.task.stock.sections.areas / self.problem.typical_area))
        picks = np.where(allowed, apart, np.inf).argmin(axis=1)
        offered = np.flatnonzero(holds_of(layout).is_offered)
        bought = np.zeros(len(layout.nodes), bool)
        bought[layout.images[:, self.rng.permutation(offered)[: 1 + len(offered) // 12]]] = True
        return Design(layout, layout.nodes, picks, bought)

    def _start(self, kind: starts.Kind, cutoff: float) -> Design | None:
        layout = starts.start(self.problem, kind, self.rng)
        self.effort.start(len(layout.bars) // 2 if layout else 10)
        layout = layout and self.editor._straight(layout)
        if layout is None:
            return None
        tuner = Tuner(self.screens, self._unsized(layout), self.rng)
        tuner.pick_first()
        tuner.tune(cutoff, patience=2, generations=2)
        if TRACE is not None:
            TRACE.append((kind.__name__, np.inf, tuner.design.score, self.effort.spent))
        return self._settled(tuner.design)

    def starts(self) -> Iterator[Design]:
        kinds = starts.kinds_for(self.problem)
        best = self.task.best_score
        turn = self.task.seed[-1]
        while not self.effort.is_spent:
            turn += 1
            with suppress(np.linalg.LinAlgError):
                if design := self._start(
                    kinds[turn % len(kinds)], best * (1 + self.settings.start_reach)
                ):
                    best = min(best, design.score)
                    yield design

    def _step(self, now: Design, tuner: Tuner, allowed: float) -> Design | None:
        name = self.names[self.rng.choice(len(self.names), p=self.odds)]
        self.name = name
        if name == "resize":
            tuner.resize(int(self.rng.integers(1, 3)))
            tuner.tie()
            return tuner.design if tuner.design.score < now.score else None
        if name == "rehold":
            choices = tuner.hold_choices()
            edited = replace(now, bought=self.rng.choice(choices)) if len(choices) else None
        else:
            edited = self.editor.edited(now, name)
            self.effort.edit(now.layout, whole=edited is not None)
        if edited is None:
            return None
        trial = Tuner(self.screens, edited, self.rng)
        if name != "jolt":
            trial.shape(allowed * (1 + self.settings.reach_of_cycles[0]))
        if trial.design.violation < self.settings.hopeless or name == "jolt":
            trial.tune(allowed, patience=1, with_holds=name != "rehold")
        return trial.design if trial.design.score < allowed else None

    def chain(self, origin: Design) -> Iterator[Design]:
        now = self._settled(origin)
        if now is None:
            return
        tuner = Tuner(self.screens, now, self.rng)
        tuner.shape()
        now = self._settled(tuner.design) or now
        yield now
        while not self.effort.is_spent:
            allowed = now.score * (1 - self.task.temperature * np.log(self.rng.random()))
            step = None
            with suppress(np.linalg.LinAlgError):
                step = self._step(now, tuner, allowed)
                step = step and self._settled(step)
            if TRACE is not None:
                TRACE.append(
                    (self.name, now.score, step.score if step else np.inf, self.effort.spent)
                )
            if step:
                yield (now := step)
                tuner = Tuner(self.screens, now, self.rng)

    def report(self) -> Report:
        task = self.task
        found = self.starts() if task.origin is None else self.chain(task.origin)
        report = Report(sorted(found, key=lambda design: design.score)[: 1 if task.origin else 8])
        self.effort.deadline += 0.5
        if report.found and report.found[0].score < task.to_beat:
            report.polished = delivered_design(self.screens, report.found[0], self.rng)
        report.spent = self.effort.spent
        return report


def perform(task: Task) -> Report:
    with quiet_blas(), np.errstate(all="ignore"):
        return _Worker(task).report()
