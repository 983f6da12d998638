"""Successive halving: many starts, then annealing chains from the best, of which ever fewer go on.

It runs in rounds. Each round's tasks follow from the reports of the round before, taken in their
order, so the truss does not depend on the number of cores or on their speed.
"""

from dataclasses import replace
from itertools import cycle

import numpy as np

from trusstopo.models.monitor import Monitor
from trusstopo.search.design import ideal
from trusstopo.search.design.annealing import Found, Report, Task, perform
from trusstopo.search.design.approximation import ApproximateSizing
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.design.record import Search
from trusstopo.search.design.settings import Round
from trusstopo.search.design.workers import Submit
from trusstopo.structure.truss import Truss


class Halving(Search):
    """If its first rounds find no truss, any `other` search is run, and takes over if it does."""

    def __init__(
        self, problem: DesignProblem, monitor: Monitor, other: Search | None = None
    ) -> None:
        super().__init__(problem, monitor)
        self.other = other
        self._worth = self.settings.polishing_gain
        self.layout: Truss | None = None  # the best of the last round

    def _task(self, number: int, work: float, relaxed: bool) -> Task:
        to_beat = (1 - self._worth) * self.linear_cost
        known = self.ideal and self.ideal.truss
        seed = (*filter(None, [self.settings.seed]), self.round, number)
        return Task(self.problem, seed, work, self.deadline, relaxed, to_beat, ideal=known)

    def _run(self, stage: str, tasks: list[Task], submit: Submit) -> list[Report]:
        return self.run_round(stage, perform, tasks, submit)

    def _work(self, found: list[Found]) -> float:
        """The work grows with the size of the best layouts, and shrinks to fit a time limit."""
        settings = self.settings
        problem = self.problem
        bars = np.mean([len(each.layout.bars) for each in found[:3]]) if found else 0
        bars = bars if self.best else max(bars, 20)
        work = max(settings.work_per_bar_squared * bars**2, settings.least_work)
        most = settings.most_work_2d if problem.ground.axes == 2 else settings.most_work_3d
        if problem.keeps_bars and problem.keeps_joints:
            most = settings.most_sizing_work
            work /= 1 if problem.catalogue else 4
        return self.affordable(min(work, most))

    def _starts(self, submit: Submit) -> list[Found]:
        convex = submit(ideal.on_given_nodes, self.problem, self.monitor.seconds_left)
        first = [self._task(k, self.settings.first_work, True) for k in range(3)]
        reports = self._run("starting", first, submit)
        self.ideal = convex()
        found = self._ranked(reports)
        for _ in range(2):
            work = self.settings.start_share * self._work(found) / 8
            reports += self._run("starting", [self._task(k, work, True) for k in range(4)], submit)
            found = self._ranked(reports)
        return found

    def _chains(self, found: list[Found], plan: Round, work: float) -> list[Task]:
        """Start chains from the best layouts. Until one is valid, half the tasks are new starts."""
        problem = self.problem
        relaxed = plan.relaxed and not problem.keeps_bars
        tasks = [self._task(k, work, relaxed) for k in range(plan.chains)]
        count = len(tasks) if self.best else len(tasks) // 2
        for k, (layout, _, tried, _) in zip(range(count), cycle(found)):
            origin = replace(layout, planes=problem.planes) if plan.freed else layout
            if problem.is_discrete and not relaxed and layout.picks is None:
                tried = frozenset()
            task = replace(tasks[k], origin=problem.adopted(origin), tried=tried, ideal=None)
            tasks[k] = replace(task, temperature=plan.temperature)
        return tasks

    def _relaxed(self, found: list[Found], work: float, gain: float, submit: Submit) -> list[Found]:
        """Try the smaller allowances that the rules offer, and keep one that saves the `gain`."""
        problem = self.problem
        allowances = problem.relaxations()
        if not (found and allowances):
            return found
        sizing = ApproximateSizing(problem, found[0].layout)
        if not sizing.critical_cases(self.settings.governing_margin):
            return found
        cost, linear_cost = self.cost, self.linear_cost
        origin = replace(sizing.truss, picks=None)
        first = replace(self._task(0, work, True), origin=origin, to_beat=(1 - gain) * cost)
        tasks = [replace(first, problem=problem.with_allowance(each)) for each in allowances]
        reports = self._run("softening", tasks, submit)
        pays = self.cost < (1 - gain / 2) * cost  # after what polishing adds
        for allowance, report in zip(allowances, reports):
            if pays and report.polished and report.polished.verified.truss is self.best:
                self.problem = self.problem.with_allowance(allowance)
                self.linear_cost = report.polished.linear_cost
                return report.found + found
        self.linear_cost = linear_cost
        return found

    def _ranked(self, reports: list[Report]) -> list[Found]:
        """Return the layouts with the best first, each once."""
        ranked: list[Found] = []
        found = [each for report in reports for each in report.found]
        for each in sorted(found, key=lambda each: each.score):
            if not ranked or each.score > (1 + self.settings.distinct) * ranked[-1].score:
                ranked.append(each)
        return ranked

    def run(self, submit: Submit) -> None:
        settings = self.settings
        found = self._starts(submit)
        total = self._work(found)
        for_relaxing = settings.relaxation_share * total
        for k, plan in enumerate(settings.schedule):
            if k == settings.patient_rounds and self.other and not self.best:
                self.other.run(submit)
                if self.other.best:
                    return
            if k in settings.relaxation_rounds:
                found = self._relaxed(found, for_relaxing, settings.relaxation_gain, submit)
            if found and not found[0].is_feasible:
                self.problem = self.problem.stricter()
            lengths = sum(later.chains * later.length for later in settings.schedule[k:])
            work = max(total - self.spent, 0.0) * plan.length / lengths
            self._worth = settings.polishing_gain * (k < len(settings.schedule) - 1)
            reports = self._run("searching", self._chains(found, plan, work), submit)
            found = self._ranked(reports) or found
        self._relaxed(found, for_relaxing, settings.relaxation_gain / 4, submit)
        self.layout = found[0].layout if found else None
        self.finished = not self.is_hurried
