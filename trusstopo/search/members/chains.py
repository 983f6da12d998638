"""The tasks of the search over members: make and tune starts, or anneal from one design."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from trusstopo.linalg.threads import quiet_blas
from trusstopo.search.design.effort import Effort
from trusstopo.search.design.polishing import Polished
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.members import starts
from trusstopo.search.members.delivery import delivered_design
from trusstopo.search.members.edits import Editor, is_sound
from trusstopo.search.members.memory import Memory
from trusstopo.search.members.screening import Design, Screens
from trusstopo.search.members.stock import Stock
from trusstopo.search.members.tuning import Tuner
from trusstopo.structure.lateral_supports import holds_of
from trusstopo.structure.truss import Truss


@dataclass(frozen=True)
class Task:
    problem: DesignProblem
    stock: Stock
    seed: tuple[int, ...]
    work: float
    deadline: float
    to_beat: float  # a design that costs less is worth verifying
    best_score: float  # so far, of any design
    memory: Memory
    origin: Design | None = None  # of a chain
    temperature: float = 0.0
    only_sections: bool = False


@dataclass
class Report:
    found: list[Design] = field(default_factory=list)  # the best first
    polished: Polished | None = None
    learnt: Memory = field(default_factory=Memory)
    spent: float = 0.0


class _Worker:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.problem = task.problem
        self.settings = task.problem.settings.members
        self.rng = np.random.default_rng(task.seed)
        self.effort = Effort(task.work, task.deadline)
        self.screens = Screens(task.problem, task.stock, self.effort)
        self.editor = Editor(task.problem, task.stock, self.rng)
        self.memory = Memory(dict(task.memory.layouts))
        self.learnt = Memory()

    def _draw(self, weights: tuple[tuple[str, float], ...]) -> str:
        names, odds = zip(*weights)
        return names[self.rng.choice(len(names), p=np.divide(odds, sum(odds)))]

    def _is_promising(self, layout: Truss, best: float) -> bool:
        return self.rng.random() < self.memory.promise(layout, best, self.settings.luck)

    def _learn(self, tuner: Tuner) -> None:
        for memory in (self.memory, self.learnt):
            memory.add(tuner.layout, tuner.design.score)

    def _settled(self, design: Design) -> Design | None:
        """Give the design a layout with its joints where they now are, if that is sound."""
        truss = replace(design.truss(self.task.stock), picks=None, bought=None)
        layout = self.problem.adopted(truss)
        self.effort.edit(layout, whole=False)
        if not is_sound(self.problem, layout):
            return None
        return replace(design, layout=layout, bought=design.bought & holds_of(layout).is_offered)

    def _unsized(self, layout: Truss) -> Design:
        """Give a layout any sections that it may have, and a hold or two."""
        stock = self.task.stock
        picks = stock.nearest(layout, np.full(len(layout.bars), self.problem.typical_area))
        offered = np.flatnonzero(holds_of(layout).is_offered)
        bought = np.zeros(len(layout.nodes), bool)
        bought[layout.images[:, self.rng.permutation(offered)[: 1 + len(offered) // 12]]] = True
        return Design(layout, layout.nodes, picks, bought & holds_of(layout).is_offered)

    def _start(self, kind: starts.Kind, cutoff: float) -> Design | None:
        layout = starts.start(self.problem, kind, self.rng)
        self.effort.start(len(layout.bars) // 2 if layout else 10)
        layout = layout and self.editor.straight(layout)
        if layout is None or not self._is_promising(layout, cutoff):
            return None
        tuner = Tuner(self.screens, self._unsized(layout), self.rng)
        tuner.pick_anew()
        first = tuner.model.design
        if tuner.could_be_mended() or cutoff == np.inf:
            tuner.tune(cutoff, patience=2, generations=2)
        self._learn(tuner)
        return self._settled(tuner.design) or self._settled(first)

    def starts(self) -> Iterator[Design]:
        """The very first tasks begin with the plainest kind, to have a valid truss soon."""
        kinds = starts.kinds_for(self.problem)
        best = self.task.best_score
        for turn in count(0 if best == np.inf else int(self.rng.integers(len(kinds)))):
            if self.effort.is_spent:
                return
            design = None
            with suppress(np.linalg.LinAlgError):  # a layout that is singular to rounding
                cutoff = best * (1 + self.settings.start_reach)
                design = self._start(kinds[turn % len(kinds)], cutoff)
            if design:
                best = min(best, design.score)
                yield design

    def _edited(self, design: Design) -> Design | None:
        """Make one edit, or sometimes two."""
        edited = None
        for _ in range(1 + (self.rng.random() < self.settings.second_edit_chance)):
            name = self._draw(self.settings.edit_weights)
            found = self.editor.edited(edited or design, name)
            self.effort.edit(design.layout, whole=found is not None)
            edited = found or edited
        return edited

    def _step(self, kind: str, tuner: Tuner, allowed: float) -> Design | None:
        """Return a design near the tuner's, which this kind of step has made."""
        now = tuner.design
        if kind == "resize":
            tuner.resize(int(self.rng.integers(1, 3)))
            tuner.tie()
            return tuner.design if tuner.design.score < now.score else None
        if kind == "rehold":
            choices = tuner.hold_choices()
            start = replace(now, bought=self.rng.choice(choices)) if len(choices) else None
        elif kind == "edit":
            start = self._edited(now)
            start = start if start and self._is_promising(start.layout, allowed) else None
        else:
            start = self.editor.edited(now, "jolt") or now
        if start is None:
            self.effort.edit(now.layout, whole=False)
            return None
        trial = Tuner(self.screens, start, self.rng)
        if kind == "repick":
            trial.pick_anew()
        if trial.could_be_mended():
            if kind in ("edit", "rehold"):
                trial.shape(allowed * (1 + self.settings.reach_of_cycles[0]))
            trial.tune(allowed, 1, 1 + (kind == "repick"), with_holds=kind != "rehold")
        self._learn(trial)
        return trial.design

    def chain(self, origin: Design) -> Iterator[Design]:
        task = self.task
        now = self._settled(origin)
        if now is None:
            return
        tuner = Tuner(self.screens, now, self.rng)
        tuner.shape()
        now = self._settled(tuner.design) or now
        yield now
        while not self.effort.is_spent:
            allowed = now.score * (1 - task.temperature * np.log(self.rng.random()))
            kind = "resize" if task.only_sections else self._draw(self.settings.step_weights)
            step = None
            with suppress(np.linalg.LinAlgError):
                step = self._step(kind, tuner, allowed)
            if step and step.score < allowed:
                now = self._settled(step) or now
                tuner = Tuner(self.screens, now, self.rng)
                yield now

    def report(self) -> Report:
        task = self.task
        found = self.starts() if task.origin is None else self.chain(task.origin)
        ranked = sorted(found, key=lambda design: design.score)
        report = Report(
            ranked[: 1 if task.origin else self.settings.kept_starts], learnt=self.learnt
        )
        self.effort.deadline += 0.5
        if ranked and ranked[0].score < task.to_beat:
            with suppress(np.linalg.LinAlgError):
                report.polished = delivered_design(self.screens, ranked[0], self.rng)
        report.spent = self.effort.spent
        return report


def perform(task: Task) -> Report:
    with quiet_blas(), np.errstate(all="ignore"):
        return _Worker(task).report()
