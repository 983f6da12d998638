"""The search over members: many starts, then annealing chains from the best, ever fewer of them.

As in the search over bars, each round's tasks follow from the reports of the round before, so the
truss does not depend on the number of cores.
"""

from collections import Counter
from dataclasses import replace
from itertools import cycle

import numpy as np

from trusstopo.models import kinds
from trusstopo.models.monitor import Monitor
from trusstopo.search.design.approximation import ApproximateSizing
from trusstopo.search.design.effort import Effort
from trusstopo.search.design.halving import Halving
from trusstopo.search.design.polishing import Polished
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.design.record import Search
from trusstopo.search.design.verification import Verified
from trusstopo.search.design.workers import Submit
from trusstopo.search.members.chains import Task, perform
from trusstopo.search.members.memory import Memory, signature
from trusstopo.search.members.screening import Design, Screens, penalty_of, scored
from trusstopo.search.members.settings import Round
from trusstopo.search.members.stock import Stock

REPEATED = 0.01  # of its score: what a design loses in rank for each better one of its layout


def _ranked(designs: list[Design]) -> list[Design]:
    """Put the best first, with a little favour for layouts that differ."""
    counts = Counter[int]()
    keys = []
    for k, design in sorted(enumerate(designs), key=lambda each: each[1].score):
        layout = signature(design.layout)
        counts[layout] += 1
        keys.append((design.score * (1 + REPEATED * (counts[layout] - 1)), k))
    return [designs[k] for _, k in sorted(keys)]


class MemberSearch(Search):
    def __init__(self, problem: DesignProblem, monitor: Monitor) -> None:
        super().__init__(problem, monitor)
        self.stock = Stock.of(problem)
        self.found: list[Design] = []
        self.memory = Memory()

    def is_better(self, polished: Polished) -> bool:
        """This cost has the rules' surcharges in it."""
        return polished.linear_cost < self.linear_cost

    def _task(self, number: int, work: float) -> Task:
        seed = (self.settings.seed, self.round, number)
        to_beat = (1 - self.settings.members.least_gain) * self.linear_cost
        score = self.found[0].score if self.found else np.inf
        return Task(
            self.problem, self.stock, seed, work, self.deadline, to_beat, score, self.memory
        )

    def _run(self, stage: str, tasks: list[Task], submit: Submit) -> list[Design]:
        reports = self.run_round(stage, perform, tasks, submit)
        for report in reports:
            self.memory.merge(report.learnt)
        return [design for report in reports for design in report.found]

    def _raise_penalty(self) -> None:
        """Do so if the best design breaks a rule because that pays."""
        if not (self.found and self.found[0].violation > self.settings.members.paying):
            return
        self.problem = self.problem.stricter()
        penalty = penalty_of(self.problem)
        scores = (scored(each.cost, each.violation, penalty) for each in self.found)
        self.found = _ranked(
            [replace(each, score=score) for each, score in zip(self.found, scores)]
        )
        self.memory = Memory()

    def _make_tables(self) -> None:
        """Screen one design here, so that the stock takes the rules' tables along to each task."""
        screens = Screens(self.problem, self.stock, Effort(np.inf))
        for design in self.found[:1]:
            screens.whole(screens.batch(design))

    def _work(self) -> float:
        """The work grows with the size of the best layouts."""
        settings = self.settings.members
        bars = np.mean([len(each.picks) for each in self.found[:3]]) if self.found else 20
        most = settings.most_work_2d if self.problem.ground.axes == 2 else settings.most_work_3d
        most *= max(1.0, float(bars) / settings.usual_bars) ** 0.5
        return self.affordable(min(settings.work_per_bar_squared * float(bars) ** 2, most))

    def _chains(self, plan: Round, work: float) -> list[Task]:
        """Until a truss is valid, half the tasks are new starts."""
        tasks = [self._task(k, work) for k in range(plan.chains)]
        count = len(tasks) if self.best else len(tasks) // 2
        for k, origin in zip(range(count), cycle(self.found)):
            best = self.found[0]
            if plan.freed and k % 2 and best.layout.planes != self.problem.planes:
                origin = replace(best, layout=replace(best.layout, planes=self.problem.planes))
            tasks[k] = replace(tasks[k], origin=origin, temperature=plan.temperature)
        return tasks

    def _soften(self, work: float, submit: Submit) -> None:
        """Try the smaller allowances that the rules offer, if one of them governs."""
        problem = self.problem
        best = self.found[0]
        sizing = ApproximateSizing(problem, best.truss(self.stock))
        allowances = problem.relaxations()
        if allowances and sizing.critical_cases(self.settings.governing_margin):
            first = replace(self._task(0, work), origin=best)
            tasks = [replace(first, problem=problem.with_allowance(each)) for each in allowances]
            self._run("softening", tasks, submit)

    def _refine_areas(self, work: float, submit: Submit) -> None:
        """A family has any area, so take ever finer steps around those of the best design."""
        for step in self.settings.members.finer_steps:
            self.stock, picks = self.stock.refined(self.problem, self.found[0].picks, step)
            origin = replace(self.found[0], picks=picks)
            tasks = [self._task(k, work) for k in range(2)]
            tasks = [replace(task, origin=origin, only_sections=True) for task in tasks]
            self.found = _ranked(self._run("refining", tasks, submit)) or [origin]

    @property
    def _has_own_rules(self) -> bool:
        return any(rule.needs_members for rule in self.problem.rules)

    def _is_like_lightest(self) -> bool:
        """Tell whether members are so cheap, or so fixed, that a light truss may be a cheap one."""
        if self.problem.is_listed:
            return True
        if self._has_own_rules or not self.problem.model.objective.needs_members:
            return False
        if not (self.best and self.found):
            return True
        best = self.found[0]
        sections, lengths = self.stock.sections, best.layout.lengths
        prices = self.problem.model.objective.of_sections(best.layout, sections, lengths)
        own = prices[np.arange(len(best.picks)), best.picks].sum()
        return own > self.settings.members.mostly_steel * best.cost

    def _start_from_lightest(self, work: float, submit: Submit) -> None:
        """Run the search over bars for the least mass, without the rules that it cannot shape a
        truss for, and go on from its truss."""
        problem = self.problem
        self.monitor.begin("searching for the lightest", self.monitor.bars)
        rules = tuple(rule for rule in kinds.DESIGN.rules if not rule.needs_members)
        model = replace(kinds.DESIGN, rules=rules)
        for_mass = DesignProblem(problem.original, model, self.settings)
        lightest = Halving(for_mass, Monitor(self.monitor.seconds_left))
        try:
            lightest.run(submit)
        finally:
            if (truss := lightest.best) and not self._has_own_rules:
                self.keep(Polished(Verified(truss, []), [], problem.model.objective(truss)))
        self.is_hurried |= lightest.is_hurried
        if lightest.layout is None:
            return
        layout = problem.adopted(lightest.layout)
        none_bought = np.zeros(len(layout.nodes), bool)
        origin = Design(layout, layout.nodes, self.stock.picks_of(layout), none_bought)
        tasks = [replace(self._task(k, work), origin=origin) for k in range(2)]
        self.found = _ranked(self.found + self._run("searching", tasks, submit))

    def run(self, submit: Submit) -> None:
        settings = self.settings.members
        first = [self._task(k, settings.first_work) for k in range(2)]
        self.found = _ranked(self._run("starting", first, submit))
        self._make_tables()
        for _ in range(2):
            work = settings.start_share * self._work() / 8
            tasks = [self._task(k, work) for k in range(4)]
            self.found = _ranked(self.found + self._run("starting", tasks, submit))
        total = self._work()
        for k, plan in enumerate(settings.schedule):
            self._raise_penalty()
            lengths = sum(later.chains * later.length for later in settings.schedule[k:])
            work = max(total - self.spent, 0.0) * plan.length / lengths
            tasks = self._chains(plan, work)
            self.found = _ranked(self._run("searching", tasks, submit)) or self.found
        if self._is_like_lightest():
            self._start_from_lightest(10 * settings.closing_share * total, submit)
        if self.found and self.problem.has_family:
            self._refine_areas(settings.closing_share * total, submit)
        if self.found:
            self._soften(2 * settings.closing_share * total, submit)
        self.finished = not self.is_hurried
