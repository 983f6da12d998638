"""Better sections from a catalogue, for joints that stay: a tabu search on the rules' derivatives.

Each step predicts every rule for every change of one or two groups to a nearby section, as linear
in the reciprocals of areas and inertias, which is exact for a determinate truss. The best few are
analysed. The price of breaking a rule rises while one is broken and falls while none is, so that
the search runs along the edge of what is allowed.
"""

from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array
from trusstopo.search.design.approximation import ApproximateSizing
from trusstopo.search.design.effort import Effort
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.design.shaping import unknowns_of
from trusstopo.structure.truss import Truss

FEASIBLE = 1e-9  # a smaller violation is none


class Exchange:
    def __init__(self, problem: DesignProblem, layout: Truss, effort: Effort) -> None:
        assert problem.catalogue is not None and layout.picks is not None
        self.layout = layout
        self.picks = layout.picks
        self.settings = problem.settings
        self.effort = effort
        self.penalty = problem.penalty
        self.most_sections = problem.form.most_sections or np.inf
        self.catalogue = problem.catalogue
        self.group = problem.groups(layout)
        sizing = ApproximateSizing(problem, layout)
        critical = sizing.critical_cases(self.settings.critical_margin)
        self.unknowns = unknowns_of(problem, layout, 0.0, critical, sizing=True)
        effort.set_up(self.unknowns)
        self.first = layout.picks[np.unique(self.group, return_index=True)[1]].clip(min=-1)
        self._rank_sections(problem)
        self.logs = np.log([self.catalogue.areas, self.catalogue.inertias])
        least, most = problem.bounds(layout, self.group)[:, :, None]
        self.allowed = (
            (least <= self.catalogue.areas) & (self.catalogue.areas <= most) & (least < most)
        )
        self.allowed &= self.offered & ~self._overrated(sizing)
        self.others = len(np.unique(layout.areas[layout.picks < 0]))
        rates = np.bincount(self.group, problem.model.objective.rates(layout))
        self.costs = np.outer(rates, self.catalogue.areas) / self.unknowns.cost
        program = self.unknowns.program
        self.places, self.signs, self.bounds = (side[~program.is_bound] for side in program.sides)
        self.places = self.places - program.size
        self._measured: dict[bytes, tuple[float, Array]] = {}  # with few groups, picks come back

    def _rank_sections(self, problem: DesignProblem) -> None:
        """Find each group's own sections, and those of them that are efficient."""
        offered = problem.ground.sections.offered
        efficient = np.zeros(offered.shape, bool)
        for choice, rows in enumerate(map(np.flatnonzero, offered)):
            if len(rows):
                efficient[choice, rows[self.catalogue.part(rows).efficient]] = True
        choices = problem.choices(self.layout, self.group)
        self.offered, self.efficient = offered[choices], efficient[choices]

    def _overrated(self, sizing: ApproximateSizing) -> Array:
        """Find for each group the sections that the program would overrate, and that are too weak
        for its present forces."""
        is_worse = np.zeros((len(self.group), len(self.catalogue.areas)), bool)
        for rule in sizing.problem.rules:
            is_worse |= rule.overrated(sizing.truss, self.catalogue)
        overrated = np.zeros(self.allowed.shape, bool)
        if is_worse.any() and sizing.analyse(self.layout.areas):
            is_weak = sizing.utilisations(self.catalogue) > 1
            np.logical_or.at(overrated, self.group, is_worse & is_weak)
        return overrated

    def _point(self, picks: Array) -> Array:
        return (self.logs[:, picks] - self.logs[:, self.first]).ravel()

    def _measure(self, picks: Array) -> tuple[float, Array]:
        """Return the cost, and the slack of each inequality."""
        if (key := picks.tobytes()) not in self._measured:
            program = self.unknowns.program
            x = self._point(picks)
            slacks = self.signs * (program.constraints(x)[self.places] - self.bounds)
            self._measured[key] = program.objective(x), np.nan_to_num(slacks, nan=-1e6)
        return self._measured[key]

    def _changes(self, picks: Array) -> tuple[Array, Array]:
        """Return groups, and the sections that they may take next."""
        rows = np.arange(len(self.catalogue.areas))
        near = np.zeros(self.offered.shape, bool)
        for among in (self.offered, self.efficient):
            rank = np.cumsum(among, axis=1) - among
            steps = np.abs(rank - np.take_along_axis(rank, picks[:, None], axis=1))
            near |= among & (steps <= self.settings.exchange_range)
        used = np.isin(rows, picks)
        if used.sum() + self.others >= self.most_sections:
            near = np.broadcast_to(used, near.shape)
        group, section = np.nonzero(near & self.allowed & (rows != picks[:, None]))
        return group, section

    def _neighbours(self, picks: Array, slacks: Array, price: float, barred: Array) -> list[Array]:
        """Return the picks that are predicted to do best."""
        group, section = self._changes(picks)
        is_open = ~barred[group, section]
        group, section = group[is_open], section[is_open]
        if not len(group):
            return []
        count = min(self.settings.most_rows, max(1, (slacks < self.settings.tight_slack).sum()))
        tight = np.argsort(slacks)[:count]
        jacobian = self.unknowns.program.jacobian(self._point(picks))[self.places[tight]]
        slopes = (self.signs[tight, None] * jacobian).reshape(len(tight), 2, -1)[:, :, group]
        reciprocals = 1 - np.exp(self.logs[:, picks[group]] - self.logs[:, section])
        # The last change is none, so that the pairs include the single changes.
        effects = np.vstack([(slopes * reciprocals).sum(axis=1).T, np.zeros(len(tight))])
        effects = effects.astype(np.float32)
        gains = np.append(self.costs[group, section] - self.costs[group, picks[group]], 0.0)
        breach = (-slacks[tight] - effects).astype(np.float32)
        alone = gains + price * breach.clip(min=0).sum(axis=1) / 2
        kept = np.append(np.argsort(alone[:-1])[: self.settings.most_paired], len(group))
        a, b = (kept[side] for side in np.triu_indices(len(kept), 1))
        merits = gains[a] + gains[b] + price * np.maximum(breach[a] - effects[b], 0).sum(axis=1)
        merits[np.append(group, -1)[a] == np.append(group, -1)[b]] = np.inf
        self.effort.predict(len(a) * len(tight))
        found = []
        for k in np.argsort(merits)[: self.settings.most_analysed]:
            pair = np.array([a[k], b[k]])
            pair = pair[pair < len(group)]
            found.append(picks.copy())
            found[-1][group[pair]] = section[pair]
        most = self.most_sections - self.others
        return [trial for trial in found if len(np.unique(trial[trial >= 0])) <= most]

    def improved(self, steps: int, rng: np.random.Generator) -> Truss:
        """Return the best layout met in so many steps."""
        picks = best = self.first
        cost, slacks = self._measure(picks)
        barred_until = np.zeros(self.allowed.shape)
        price = 1.0

        def standing(cost: float, slacks: Array) -> tuple[bool, float]:
            violation = -slacks.min(initial=0.0)
            return violation > FEASIBLE, cost * (1 + self.penalty * violation)

        record = standing(cost, slacks)
        for step in range(1, steps + 1):
            trials = self._neighbours(picks, slacks, price, barred_until >= step)
            is_spent = step > self.settings.least_exchanges and self.effort.is_spent
            if not trials or self.effort.is_late or is_spent:
                break
            self.effort.iterate(self.unknowns, points=len(trials))
            measured = [self._measure(trial) for trial in trials]
            for trial, measure in zip(trials, measured):
                if standing(*measure) < record:
                    best = trial
                    record = standing(*measure)
            k = int(
                np.argmin([cost + price * (-rows).clip(min=0).sum() for cost, rows in measured])
            )
            changed = np.flatnonzero(trials[k] != picks)
            barred_until[changed, picks[changed]] = step + rng.integers(*self.settings.tenure)
            picks = trials[k]
            slacks = measured[k][1]
            price *= 1.3 if slacks.min(initial=0.0) < -FEASIBLE else 0.7
            price = min(max(price, 1e-3), 1e3)
        picks = best[self.group]
        areas = np.where(picks < 0, self.layout.areas, self.catalogue.areas[picks])
        return replace(self.layout, picks=np.where(picks < 0, self.picks, picks), areas=areas)
