"""The search over members: many starts, then annealing chains from the best, ever fewer of them.

As in the search over bars, each round's tasks follow from the reports of the round before, so the
truss does not depend on the number of cores.
"""

from copy import copy
from dataclasses import replace
from itertools import cycle

import numpy as np

from trusstopo.models.monitor import Monitor
from trusstopo.search.design import topology
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.design.record import Search
from trusstopo.search.design.workers import Submit
from trusstopo.search.members.chains import Report, Task, perform
from trusstopo.search.members.screening import Design
from trusstopo.search.members.settings import Round
from trusstopo.search.members.stock import Stock
from trusstopo.structure.members import runs_of


def _ranked(designs: list[Design]) -> list[Design]:
    """Put the best first, and of designs that have one layout only the best two."""
    counts: dict[tuple[int, int], int] = {}
    ranked = []
    for design in sorted(designs, key=lambda design: design.score):
        key = (topology.signature(design.layout), runs_of(design.layout).lines.max())
        counts[key] = counts.get(key, 0) + 1
        ranked.append((counts[key] > 1, design))
    return [design for _, design in sorted(ranked, key=lambda each: each[0])]


class MemberSearch(Search):
    def __init__(self, problem: DesignProblem, monitor: Monitor) -> None:
        super().__init__(problem, monitor)
        self.stock = Stock.of(problem)
        self.found: list[Design] = []

    def _task(self, number: int, work: float) -> Task:
        stock = copy(self.stock)
        stock.problem = self.problem
        seed = (self.settings.seed, self.round, number)
        score = self.found[0].score if self.found else np.inf
        to_beat = (1 - self.settings.members.least_gain) * self.cost
        return Task(stock, seed, work, self.deadline, to_beat, score)

    def _run(self, stage: str, tasks: list[Task], submit: Submit) -> list[Design]:
        reports: list[Report] = self.run_round(stage, perform, tasks, submit)
        return [design for report in reports for design in report.found]

    def _work(self) -> float:
        settings = self.settings.members
        bars = np.mean([len(each.picks) for each in self.found[:3]]) if self.best else 40
        most = settings.most_work_2d if self.problem.ground.axes == 2 else settings.most_work_3d
        most *= max(1.0, bars / 40)
        return self.affordable(min(max(settings.work_per_bar * bars, settings.least_work), most))

    def _chains(self, plan: Round, work: float) -> list[Task]:
        """Until a truss is valid, half the tasks are new starts."""
        tasks = [self._task(k, work) for k in range(plan.chains)]
        count = len(tasks) if self.best else len(tasks) // 2
        for k, origin in zip(range(count), cycle(self.found)):
            if plan.freed and k % 2 and self.found[0].layout.planes != self.problem.planes:
                layout = replace(self.found[0].layout, planes=self.problem.planes)
                origin = replace(self.found[0], layout=layout)
            tasks[k] = replace(tasks[k], origin=origin, temperature=plan.temperature)
        return tasks

    def run(self, submit: Submit) -> None:
        settings = self.settings.members
        first = [self._task(k, settings.first_work) for k in range(2)]
        self.found = _ranked(self._run("starting", first, submit))
        for _ in range(2):
            work = settings.start_share * self._work() / 8
            tasks = [self._task(k, work) for k in range(4)]
            self.found = _ranked(self.found + self._run("starting", tasks, submit))
        total = self._work()
        for k, plan in enumerate(settings.schedule):
            lengths = sum(later.chains * later.length for later in settings.schedule[k:])
            work = max(total - self.spent, 0.0) * plan.length / lengths
            tasks = self._chains(plan, work)
            self.found = _ranked(self._run("searching", tasks, submit)) or self.found
        self.finished = not self.is_hurried
