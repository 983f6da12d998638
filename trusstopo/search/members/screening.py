"""The cost of many variants of a layout, and how they fare under every rule's screen."""

from copy import copy
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules.batch import Batch
from trusstopo.search.design.effort import Effort
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.members.stock import Stock
from trusstopo.structure.truss import Truss

T = TypeVar("T", float, Array)
ROUNDING = 1e-9  # by which a utilisation that is exactly at its limit may exceed 1
GROSS = 4.0  # a violation at which the penalty has grown by 1
WORST = 1e6  # of a utilisation


@dataclass(frozen=True)
class Design:
    """One variant of a layout. Its `score` is the cost with a penalty on the `violation`, or else
    what one more move of its joints is expected to leave of that."""

    layout: Truss
    nodes: Array
    picks: Array  # rows of the stock
    bought: Array
    cost: float = np.inf
    violation: float = np.inf  # the sum of the utilisations' excesses
    score: float = np.inf

    def truss(self, stock: Stock) -> Truss:
        picks = None if stock.picks is None else stock.picks[self.picks]
        areas = stock.sections.areas[self.picks]
        return replace(self.layout, nodes=self.nodes, areas=areas, picks=picks, bought=self.bought)


class Screened(NamedTuple):
    batch: Batch
    bare_costs: Array
    surcharges: Array  # (variants, rows)
    of_bars: Array  # (variants, kinds, bars)
    others: Array  # (variants, rows), as is the next
    costly: Array

    @property
    def costs(self) -> Array:
        return self.bare_costs * (1 + self.surcharges.clip(min=0).sum(axis=1))

    @property
    def rows(self) -> Array:
        return np.hstack([self.of_bars.reshape(len(self.batch), -1), self.others, self.costly])

    @property
    def violations(self) -> Array:
        return (self.rows - (1 + ROUNDING)).clip(min=0).sum(axis=1)

    def part(self, chosen: Array) -> "Screened":
        return Screened(self.batch.part(chosen), *(values[chosen] for values in self[1:]))


def scored(costs: T, violations: T, penalty: float) -> T:
    """A gross violation counts by its square, or else a truss of nothing would score best."""
    return costs * (1 + violations * (penalty + violations / GROSS))


def penalty_of(problem: DesignProblem) -> float:
    """It grows as the problem is made stricter."""
    return problem.settings.members.penalty * problem.penalty / problem.settings.penalty


def _bounded(parts: list[Array]) -> Array:
    return np.fmin(np.concatenate(parts, axis=1), WORST)  # which also takes the place of NaN


class Screens:
    def __init__(self, problem: DesignProblem, stock: Stock, effort: Effort) -> None:
        self.problem = problem
        self.settings = replace(problem.settings.members, penalty=penalty_of(problem))
        self.stock = stock
        self.effort = effort
        self.objective = problem.model.objective
        self.quick_rules = [rule for rule in problem.rules if not rule.is_costly]
        self.costly_rules = [rule for rule in problem.rules if rule.is_costly]

    def batch(self, design: Design, is_local: bool = False, **varied: Array) -> Batch:
        """Return variants of the design that have other `nodes`, `picks` or holds `bought`."""
        count = max(map(len, varied.values()), default=1)
        is_still = "nodes" not in varied
        for name in ("nodes", "picks", "bought"):
            if name not in varied:
                varied[name] = getattr(design, name)[None].repeat(count, axis=0)
        allowance = self.problem.allowance
        sections = self.stock.sections
        return Batch(
            design.layout,
            sections,
            **varied,
            allowance=allowance,
            is_local=is_local,
            is_still=is_still,
        )

    def most_variants(self, layout: Truss) -> int:
        """So many of a large layout fill the memory that a batch may take."""
        return max(4, self.settings.most_entries // (layout.nodes.size * len(layout.bars)))

    def quick(self, batch: Batch, costs: Array | None = None) -> Screened:
        self.effort.screen(batch)
        count, bars = batch.picks.shape
        none = np.zeros((count, 0))
        of_bars, others, surcharges = [np.zeros((count, 0, bars))], [none], [none]
        for rule in self.quick_rules:
            if (rows := rule.bar_screen(batch)) is not None:
                of_bars.append(rows)
            if (rows := rule.screen(batch)) is not None:
                others.append(rows)
            if (rows := rule.surcharges(batch)) is not None:
                surcharges.append(rows)
        costs = self.objective.of_batch(batch) if costs is None else costs
        return Screened(
            batch, costs, _bounded(surcharges), _bounded(of_bars), _bounded(others), none
        )

    def completed(self, screened: Screened) -> Screened:
        """Add the rows of the costly rules."""
        given = (rule.screen(screened.batch) for rule in self.costly_rules)
        found = [rows for rows in given if rows is not None]
        self.effort.screen_costly(screened.batch, found)
        return screened._replace(costly=_bounded([screened.costly, *found]))

    def whole(self, batch: Batch) -> Screened:
        return self.completed(self.quick(batch))

    def own_utilisations(self, batch: Batch) -> Array:
        """Return each bar's with each section under one variant's forces, as (bars, sections)."""
        found = np.zeros((batch.picks.shape[1], len(batch.catalogue.areas)))
        for rule in self.quick_rules:
            found = np.fmax(found, rule.section_screen(batch))
        return found

    def stricter(self) -> "Screens":
        """Return screens whose penalty no saving outweighs."""
        strict = copy(self)
        strict.settings = replace(
            self.settings, penalty=self.settings.penalty + self.settings.strict_penalty
        )
        return strict

    def scores(self, screened: Screened) -> Array:
        return scored(screened.costs, screened.violations, self.settings.penalty)

    def design(self, screened: Screened, variant: int = 0) -> Design:
        batch = screened.batch
        cost = float(screened.costs[variant])
        violation = float(screened.violations[variant])
        score = float(self.scores(screened)[variant])
        nodes, picks, bought = batch.nodes[variant], batch.picks[variant], batch.bought[variant]
        return Design(batch.layout, nodes, picks, bought, cost, violation, score)
