"""What the searches share: rounds of tasks, and the best truss that has passed the check."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from trusstopo.models.monitor import Monitor, OutOfTime
from trusstopo.search.design.ideal import Ideal
from trusstopo.search.design.polishing import Polished
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.design.verification import Verified
from trusstopo.search.design.workers import Submit
from trusstopo.structure.truss import Truss


class Search:
    def __init__(self, problem: DesignProblem, monitor: Monitor) -> None:
        self.problem = problem
        self.settings = problem.settings
        self.monitor = monitor
        self.best: Truss | None = None
        self.nearest: Verified | None = None  # while there is no valid truss
        self.ideal: Ideal | None = None
        self.finished = False
        self.is_hurried = False
        self.spent = 0.0
        self.round = 0
        self.linear_cost = np.inf  # the least of a valid truss, before any allowance was raised
        self._least_excess = np.inf

    def run(self, submit: Submit) -> None:
        raise NotImplementedError

    @property
    def cost(self) -> float:
        return np.inf if self.best is None else self.problem.model.objective(self.best)

    @property
    def deadline(self) -> float:
        left = self.monitor.seconds_left
        return np.inf if left is None else time.time() + left

    def affordable(self, work: float) -> float:
        """Shrink the work of the whole search to fit a time limit."""
        limit = self.monitor.time_limit
        most = np.inf if limit is None else self.settings.work_per_second * limit
        self.is_hurried = most < work
        return min(work, most)

    def is_better(self, polished: Polished) -> bool:
        return self.problem.model.objective(polished.verified.truss) < self.cost

    def keep(self, polished: Polished) -> None:
        truss, faults = polished.verified
        if polished.patterns and len(self.problem.ground.cases) < self.settings.most_cases:
            self.problem = self.problem.with_patterns(polished.patterns)
        if not faults:
            self.best = truss if self.is_better(polished) else self.best
            self.linear_cost = min(self.linear_cost, polished.linear_cost)
        elif self.best is None:
            excess = sum(
                max(check.utilisation - 1, 0.0) for check in self.problem.model.checks(truss)
            )
            if excess <= self._least_excess:
                self.nearest = polished.verified
                self._least_excess = excess

    def _take(self, report: Any) -> None:
        self.spent += report.spent
        if report.polished:
            self.keep(report.polished)
        if self.best is not None:
            self.monitor.bars = len(self.best.ids)
            with suppress(OutOfTime):  # the tasks that are under way end by themselves
                self.monitor.step(self.cost, 0.0)

    def run_round(
        self, stage: str, perform: Callable[[Any], Any], tasks: Sequence[Any], submit: Submit
    ) -> list[Any]:
        """Return the tasks' reports, each of which has the work `spent` and what it `polished`."""
        self.monitor.begin(stage, self.monitor.bars)
        self.round += 1
        reports = []
        for result in [submit(perform, task) for task in tasks]:
            reports.append(result())
            self._take(reports[-1])
        self.monitor.check()
        return reports
