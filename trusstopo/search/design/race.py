"""The search as a whole: many starts, then walks from the best, of which ever fewer go on.

It runs in rounds. Each round's tasks follow from the reports of the round before, taken in their
order, so the truss does not depend on the number of cores or on their speed.
"""

import time
from contextlib import suppress
from dataclasses import replace
from itertools import cycle
from typing import NamedTuple

import numpy as np

from trusstopo.models.kinds import DESIGN
from trusstopo.models.monitor import Monitor, OutOfTime
from trusstopo.rules.standards import load_level
from trusstopo.search.design import ideal
from trusstopo.search.design.audit import Audit
from trusstopo.search.design.brief import Brief
from trusstopo.search.design.sketch import Sketch
from trusstopo.search.design.walk import Found, Report, Task, perform
from trusstopo.search.design.workers import Submit
from trusstopo.structure.truss import Truss

MOST_WORK = {2: 45_000.0, 3: 185_000.0}  # in the units of `Effort`, for each number of axes
WORK_PER_BAR_SQUARED = 60.0
LEAST_WORK = 3000.0
SIZING_WORK = 28_000.0
WORK_PER_SECOND = 1400.0  # on two cores
FIRST_WORK = 300.0
STARTS = 0.1  # of the work


class Round(NamedTuple):
    walkers: int
    length: float  # of each walk, beside those of the other rounds
    heat: float
    relaxed: bool = False  # the sections are not chosen yet
    freed: bool = False  # of any symmetry that the problem does not declare


SCHEDULE = (
    *[Round(8, 1, 3e-3, relaxed=True)] * 2,
    *[Round(6, 1, 3e-3, relaxed=True)] * 2,
    *[Round(4, 1.5, 2e-3)] * 4,
    *[Round(2, 2, 1.5e-3)] * 3,
    *[Round(2, 2, 5e-4, freed=True)] * 3,
)
WORTH_A_PROOF = 1e-3  # the share by which a truss must be lighter, until the last round
DISTINCT = 3e-4  # two layouts whose scores differ by less are taken for the same
SOFT = (1.6, 3.0, 5.5)  # buckling factors that are tried, as multiples of the analysed loads
SOFTENINGS = (0, 8)  # the rounds before which they are, beside the end
SOFTENING = 0.004  # of the work, for each
WORTH_SOFTENING = 0.05  # the share by which a linear analysis must then be lighter
ACTIVE = 1.05  # times the least factor: a layout that buckles below that is governed by it
MOST_CASES = 48  # that the search lists; a proof adds any more that one truss needs


class Race:
    def __init__(self, brief: Brief, monitor: Monitor) -> None:
        self.brief = brief
        self.monitor = monitor
        self.best: Truss | None = None
        self.nearest: Audit | None = None  # while there is no valid truss
        self.ideal: ideal.Ideal | None = None
        self.finished = False
        self.spent = 0.0
        self._round = 0
        self._hurried = False
        self._worth = WORTH_A_PROOF
        self._least_excess = np.inf
        self._linear_cost = np.inf

    @property
    def cost(self) -> float:
        return np.inf if self.best is None else DESIGN.objective(self.best)

    def _task(self, number: int, work: float, relaxed: bool) -> Task:
        left = self.monitor.seconds_left
        deadline = np.inf if left is None else time.time() + left
        known = self.ideal and self.ideal.truss
        return Task(
            self.brief,
            (self._round, number),
            work,
            deadline,
            relaxed,
            (1 - self._worth) * self._linear_cost,
            ideal=known,
        )

    def _take(self, report: Report) -> None:
        self.spent += report.spent
        proof = report.proof
        audit = proof and proof.audit
        if proof and proof.patterns and len(self.brief.ground.cases) < MOST_CASES:
            self.brief = self.brief.with_patterns(proof.patterns)
        if proof and not proof.audit.faults:
            self._linear_cost = min(self._linear_cost, proof.linear_cost)
        if audit and not audit.faults and DESIGN.objective(audit.truss) < self.cost:
            self.best = audit.truss
        elif audit and self.best is None and (excess := _excess(audit)) <= self._least_excess:
            self.nearest = audit
            self._least_excess = excess
        if self.best is not None:
            self.monitor.bars = len(self.best.ids)
            with suppress(OutOfTime):  # the tasks that are under way end by themselves
                self.monitor.step(self.cost, 0.0)

    def _run(self, stage: str, tasks: list[Task], submit: Submit) -> list[Report]:
        self.monitor.begin(stage, self.monitor.bars)
        self._round += 1
        reports = []
        for result in [submit(perform, task) for task in tasks]:
            reports.append(result())
            self._take(reports[-1])
        self.monitor.check()
        return reports

    def _work(self, found: list[Found]) -> float:
        """It grows with the size of the best layouts so far, and shrinks to fit a time limit."""
        brief = self.brief
        bars = np.mean([len(own.layout.bars) for own in found[:3]]) if found else 0
        bars = bars if self.best else max(bars, 20)
        work = max(WORK_PER_BAR_SQUARED * bars**2, LEAST_WORK)
        most = MOST_WORK[brief.ground.axes]
        if brief.keeps_bars and brief.keeps_joints:
            most = SIZING_WORK
            work /= 1 if brief.catalogue else 4
        work = min(work, most)
        limit = self.monitor.time_limit
        self._hurried = limit is not None and WORK_PER_SECOND * limit < work
        return WORK_PER_SECOND * limit if limit is not None and self._hurried else work

    def _starts(self, submit: Submit) -> list[Found]:
        convex = submit(ideal.on_given_nodes, self.brief, self.monitor.seconds_left)
        first = [self._task(k, FIRST_WORK, True) for k in range(3)]
        reports = self._run("starting", first, submit)
        self.ideal = convex()
        found = _ranked(reports)
        for _ in range(2):
            work = STARTS * self._work(found) / 8
            reports += self._run("starting", [self._task(k, work, True) for k in range(4)], submit)
            found = _ranked(reports)
        return found

    def _walks(self, found: list[Found], own: Round, work: float) -> list[Task]:
        """From the best layouts. Until one is valid, half of the tasks are new starts."""
        tasks = [
            self._task(k, work, own.relaxed and not self.brief.keeps_bars)
            for k in range(own.walkers)
        ]
        walking = tasks if self.best else tasks[: len(tasks) // 2]
        for k, (task, (layout, _, tried, _)) in enumerate(zip(walking, cycle(found))):
            origin = replace(layout, planes=self.brief.planes) if own.freed else layout
            is_new = self.brief.is_discrete and not task.relaxed and layout.picks is None
            tasks[k] = replace(
                task,
                origin=origin,
                tried=frozenset() if is_new else tried,
                heat=own.heat,
                ideal=None,
            )
        return tasks

    def _softened(
        self, found: list[Found], work: float, gain: float, submit: Submit
    ) -> list[Found]:
        """Under a code, a truss with a low buckling factor is lighter, but must also pass when
        deformed. While that still saves the share `gain`, the search goes on with such trusses."""
        brief = self.brief
        level = load_level(brief.stated)
        briefs = {
            own.least_factor: own for own in (brief.with_least_factor(level * f) for f in SOFT)
        }
        briefs = {factor: own for factor, own in briefs.items() if factor < brief.least_factor}
        if not (found and briefs and Sketch(brief, found[0].layout).buckling_cases(ACTIVE)):
            return found
        cost, linear_cost = self.cost, self._linear_cost
        first = replace(self._task(0, work, True), origin=replace(found[0].layout, picks=None))
        tasks = [replace(first, brief=own, to_beat=(1 - gain) * cost) for own in briefs.values()]
        reports = self._run("softening", tasks, submit)
        pays = self.cost < (1 - gain / 2) * cost  # after what the deformed truss adds
        for factor, report in zip(briefs, reports):
            if pays and report.proof and report.proof.audit.truss is self.best:
                self.brief = self.brief.with_least_factor(factor)
                self._linear_cost = report.proof.linear_cost
                return report.found + found
        self._linear_cost = linear_cost
        return found

    def run(self, submit: Submit) -> None:
        found = self._starts(submit)
        total = self._work(found)
        for k, own in enumerate(SCHEDULE):
            if k in SOFTENINGS:
                found = self._softened(found, SOFTENING * total, WORTH_SOFTENING, submit)
            if found and not found[0].is_fit:
                self.brief = self.brief.stricter()
            lengths = sum(later.walkers * later.length for later in SCHEDULE[k:])
            work = max(total - self.spent, 0.0) * own.length / lengths
            self._worth = WORTH_A_PROOF * (k < len(SCHEDULE) - 1)
            found = _ranked(self._run("searching", self._walks(found, own, work), submit)) or found
        self._softened(found, SOFTENING * total, WORTH_SOFTENING / 4, submit)
        self.finished = not self._hurried


def _excess(audit: Audit) -> float:
    return sum(max(check.utilisation - 1, 0.0) for check in DESIGN.checks(audit.truss))


def _ranked(reports: list[Report]) -> list[Found]:
    """The best first, each once."""
    ranked: list[Found] = []
    for own in sorted((own for report in reports for own in report.found), key=lambda f: f.score):
        if not ranked or own.score > (1 + DISTINCT) * ranked[-1].score:
            ranked.append(own)
    return ranked
