"""The tasks of the search, each of which a worker does by itself: make starts, or run a chain.

A chain is simulated annealing over layouts. Each step draws a few edits, sizes them where their
joints stand, and has the engine shape only the most promising.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError

from trusstopo.linalg.threads import quiet_blas
from trusstopo.search.design import starts, topology
from trusstopo.search.design.edits import Editor
from trusstopo.search.design.effort import Effort
from trusstopo.search.design.evaluator import Evaluator, narrowness
from trusstopo.search.design.polishing import Polished, polish
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.design.shaping import Shaped
from trusstopo.structure.truss import Truss


class Found(NamedTuple):
    layout: Truss
    score: float
    tried: frozenset[int]
    is_feasible: bool


@dataclass(frozen=True)
class Task:
    problem: DesignProblem
    seed: tuple[int, ...]
    work: float
    deadline: float
    relaxed: bool
    to_beat: float  # the least cost that a valid truss has had in a linear analysis
    origin: Truss | None = None  # of a chain
    tried: frozenset[int] = frozenset()  # the signatures of the layouts met on the way there
    temperature: float = 0.0
    ideal: Truss | None = None


@dataclass
class Report:
    found: list[Found] = field(default_factory=list)  # the best first
    polished: Polished | None = None  # of the best, if it might beat the best so far
    spent: float = 0.0


class _Worker:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.problem = task.problem
        self.settings = task.problem.settings
        self.rng = np.random.default_rng(task.seed)
        self.effort = Effort(task.work, task.deadline)
        self.evaluator = Evaluator(self.problem, self.effort, self.rng, task.relaxed)
        self.editor = Editor(self.problem, self.rng)
        names, weights = zip(*self.settings.edit_weights)
        self.edits = [getattr(Editor, name) for name in names]
        self.odds = np.array(weights) / sum(weights)
        self.tried = set(task.tried)

    def _score(self, result: Shaped) -> float:
        return result.score * (1 + self.settings.bar_price * len(result.layout.bars))

    def _estimate(self, layout: Truss) -> float:
        """Estimate the score that a sized layout will have once it is shaped."""
        problem = self.problem
        price = problem.penalty / 2 if problem.keeps_joints else self.settings.narrow_price
        cost = problem.model.objective(layout)
        surplus = max(len(layout.bars) / problem.most_bars - 1, 0.0)
        return float(cost * (1 + price * narrowness(problem, layout) + problem.penalty * surplus))

    def _improved(self, layout: Truss, steps: int) -> Truss:
        """Improve a start by swapping bars, with the joints where they are."""
        present = self._estimate(layout)
        for _ in range(steps):
            self.effort.edit(layout)
            swapped = self.editor.edited(layout, Editor.swap)
            sized = swapped and self.evaluator.sized(swapped)
            if sized and (estimate := self._estimate(sized)) < present:
                layout = sized
                present = estimate
        return layout

    def _start(self, kind: starts.Kind) -> Truss | None:
        problem = self.problem
        starter = starts.Starter(problem, self.rng, self.task.ideal)
        planes = (
            problem.likely_planes()
            if self.rng.random() < self.settings.symmetric_chance
            else problem.planes
        )
        fewest = problem.ground.axes * problem.needed.sum()
        most = problem.most_bars if problem.most_bars < np.inf else problem.ground.candidates.count
        bars = int(min(fewest, most) + (most - min(fewest, most)) * self.rng.uniform(0, 1) ** 0.7)
        layout = starter.start(kind, planes, bars)
        self.effort.start(len(layout.bars) // 2 ** len(planes) if layout else bars // 4)
        if layout is None or problem.keeps_bars:
            return layout
        return self.evaluator.sized(layout)

    def starts(self) -> Iterator[Shaped]:
        """Yield starts, each the best of a few of one kind."""
        problem = self.problem
        kinds = starts.kinds_for(problem, self.task.ideal)
        turn = self.task.seed[-1]
        while not self.effort.is_spent:
            kind = kinds[turn % len(kinds)]
            turn += 1
            drawn = list(
                filter(None, (self._start(kind) for _ in range(1 if problem.keeps_bars else 2)))
            )
            if not drawn:
                continue
            layout = min(drawn, key=self._estimate)
            layout = layout if problem.keeps_bars else self._improved(layout, len(layout.bars) // 4)
            result = None
            with suppress(LinAlgError):
                result = self.evaluator.evaluated(layout)
            if result:
                yield result

    def _perturbed(self, layout: Truss) -> Truss:
        """Give the layout other areas to start from, since sizing has local optima too."""
        group = self.problem.groups(layout)
        factors = np.exp(self.rng.uniform(0.1, 1.2) * self.rng.normal(size=group.max() + 1))
        return replace(layout, areas=layout.areas * factors[group], picks=None)

    def _edited(self, layout: Truss) -> Truss | None:
        """Make one edit, or two if the first leads where the chain has been."""
        for _ in range(2):
            edit = self.edits[self.rng.choice(len(self.edits), p=self.odds)]
            edited = self.editor.edited(layout, edit)
            self.effort.edit(layout, edited is not None)
            if edited is None or topology.signature(edited) not in self.tried:
                return edited
            layout = edited
        return None

    def _proposal(self, layout: Truss, present: float) -> Truss | None:
        """Draw edits until one is estimated to cost little more than the layout, or ever more."""
        best = None
        least = np.inf
        margin = self.settings.acceptance_margin * self.rng.exponential()
        for drawn in range(1, self.settings.most_drawn + 1):
            edited = self._edited(layout)
            fits = edited and len(edited.bars) <= max(self.problem.most_bars, len(layout.bars))
            sized = self.evaluator.sized(edited) if edited and fits else None
            if sized and (estimate := self._estimate(sized)) < least:
                best = sized
                least = estimate
            if least < present * (1 + margin * (1 + drawn / 4)) or self.effort.is_spent:
                break
        return best

    def _step(self, now: Shaped, present: float) -> Shaped | None:
        problem = self.problem
        evaluator = self.evaluator
        allowed = self._score(now) * (1 - self.task.temperature * np.log(self.rng.random()))
        perturbation = self.settings.perturbation * self.rng.random()
        if problem.keeps_bars or (
            not evaluator.relaxed and self.rng.random() < self.settings.repick_chance
        ):
            if evaluator.relaxed or (problem.keeps_joints and self.rng.random() < 0.5):
                result = evaluator.evaluated(self._perturbed(now.layout), allowed, perturbation)
            else:
                unpicked = replace(now.layout, picks=None)
                sized = unpicked if problem.keeps_joints else evaluator.sized(now.layout)
                result = evaluator.discrete(sized, allowed, 2 * perturbation) if sized else None
        elif layout := self._proposal(now.layout, present):
            self.tried.add(topology.signature(layout))
            result = evaluator.evaluated(
                layout, allowed / (1 + self.settings.bar_price * len(layout.bars)), perturbation
            )
        else:
            return None
        return result if result and self._score(result) <= allowed else None

    def chain(self, origin: Truss) -> Iterator[Shaped]:
        evaluator = self.evaluator
        if evaluator.relaxed or origin.picks is not None:
            now = evaluator.settled(origin, self.settings.near)
        else:
            now = evaluator.discrete(origin)
        if now is None:
            return
        yield now
        self.tried.add(topology.signature(now.layout))
        present = self._estimate(evaluator.sized(now.layout) or now.layout)
        while not self.effort.is_spent:
            step = None
            with suppress(LinAlgError):  # a layout that is singular to rounding
                step = self._step(now, present)
            if step:
                yield (now := step)
                present = self._estimate(evaluator.sized(now.layout) or now.layout)

    def report(self) -> Report:
        task = self.task
        found = self.starts() if task.origin is None else self.chain(task.origin)
        results = sorted(found, key=self._score)
        report = Report()
        for result in results[: 1 if task.origin else 8]:
            is_feasible = result.violation < self.settings.nearly_feasible
            report.found.append(
                Found(result.layout, self._score(result), frozenset(self.tried), is_feasible)
            )
        self.effort.deadline += 0.5
        if results:
            best = results[0]
            if self.problem.is_discrete and best.layout.picks is None:
                best = (
                    Evaluator(self.problem, self.effort, self.rng, False).discrete(best.layout)
                    or best
                )
            worth = best.cost < task.to_beat and (
                best.violation < self.settings.nearly_feasible or task.to_beat == np.inf
            )
            if worth:
                report.polished = polish(self.problem, best.layout, self.effort)
        report.spent = self.effort.spent
        return report


def perform(task: Task) -> Report:
    with quiet_blas(), np.errstate(all="ignore"):
        return _Worker(task).report()
