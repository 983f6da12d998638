"""Better sections from a catalogue, for joints that stay: a tabu search on the rules' derivatives.

Each step predicts every rule for every change of one or two groups to a nearby section, as linear
in the reciprocals of areas and inertias, which is exact for a determinate truss. The best few are
analysed. The price of breaking a rule rises while one is broken and falls while none is, so that
the search runs along the edge of what is allowed.
"""

from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules import struts
from trusstopo.rules.standards import standard_of
from trusstopo.search.design.brief import Brief
from trusstopo.search.design.effort import Effort
from trusstopo.search.design.layout import Layout
from trusstopo.search.design.shaping import NEAR_BUCKLING, unknowns_of
from trusstopo.search.design.sketch import Sketch

NEAR = 2  # sections up and down the list
WATCHED = 0.35  # a row with more slack is left out of the predictions
MOST_ROWS = 60
MOST_PAIRED = 110  # changes, the most promising by themselves
ANALYSED = 3
LEAST_STEPS = 20  # that are taken even if the task's work is spent
TENURE = (3, 9)  # steps for which a group may not go back
ROUNDING = 1e-9


class Exchange:
    def __init__(self, brief: Brief, layout: Layout, effort: Effort) -> None:
        assert brief.catalogue is not None and layout.picks is not None
        self.layout = layout
        self.effort = effort
        self.penalty = brief.penalty
        self.most_sections = brief.most_sections or np.inf
        self.catalogue = brief.catalogue
        self.group = brief.groups(layout)
        sketch = Sketch(brief, layout)
        self.unknowns = unknowns_of(
            brief, layout, 0.0, sketch.buckling_cases(NEAR_BUCKLING), sizing=True
        )
        effort.set_up(self.unknowns)
        self.first = layout.picks[np.unique(self.group, return_index=True)[1]]
        self.logs = np.log([self.catalogue.areas, self.catalogue.inertias])
        least, most = brief.bounds(layout, self.group)[:, :, None]
        self.allowed = (
            (least <= self.catalogue.areas) & (self.catalogue.areas <= most) & (least < most)
        )
        self.allowed &= ~self._overrated(sketch)
        self.others = len(np.unique(least[self.first < 0]))
        lengths = np.bincount(self.group, brief.ground.properties.costs(layout.lengths))
        self.costs = np.outer(lengths, self.catalogue.areas) / self.unknowns.cost
        program = self.unknowns.program
        self.places, self.signs, self.bounds = (side[~program.is_bound] for side in program.sides)
        self.places = self.places - program.size

    def _overrated(self, sketch: Sketch) -> Array:
        """The program gives every section of a group the curve and the walls of its first. These
        sections are worse than that, and too weak for the group's present forces."""
        catalogue = self.catalogue
        ground = sketch.brief.ground
        layout = self.layout
        overrated = np.zeros(self.allowed.shape, bool)
        if not standard_of(ground).is_code or not ground.is_loaded:
            return overrated
        materials = ground.properties.materials_of(sketch.brief.ids(layout)).part(np.s_[:, None])
        strut = struts.as_struts(ground, materials, catalogue, layout.lengths[:, None])
        walls = standard_of(ground).effective_shares(strut)
        first = self.first[self.group, None]
        is_worse = walls < np.take_along_axis(walls, first, axis=1)
        is_worse |= catalogue.curves > catalogue.curves[first]
        if is_worse.any() and sketch.analyse(layout.areas):
            np.logical_or.at(overrated, self.group, is_worse & (sketch.shares(catalogue) > 1))
        return overrated

    def _point(self, picks: Array) -> Array:
        return (self.logs[:, picks] - self.logs[:, self.first]).ravel()

    def _measure(self, picks: Array) -> tuple[float, Array]:
        """The cost, and the slack of each inequality."""
        program = self.unknowns.program
        x = self._point(picks)
        slacks = self.signs * (program.constraints(x)[self.places] - self.bounds)
        return program.objective(x), np.nan_to_num(slacks, nan=-1e6)

    def _changes(self, picks: Array) -> tuple[Array, Array]:
        """Groups, and the sections that they may take next."""
        rows = np.arange(len(self.catalogue.areas))
        rank = np.searchsorted(self.catalogue.efficient, rows)
        near = np.abs(rows - picks[:, None]) <= NEAR
        near |= np.isin(rows, self.catalogue.efficient) & (np.abs(rank - rank[picks, None]) <= NEAR)
        used = np.isin(rows, picks)
        if used.sum() + self.others >= self.most_sections:
            near = np.broadcast_to(used, near.shape)
        group, section = np.nonzero(near & self.allowed & (rows != picks[:, None]))
        return group, section

    def _neighbours(self, picks: Array, slacks: Array, price: float, barred: Array) -> list[Array]:
        """The picks that are predicted to do best."""
        group, section = self._changes(picks)
        group, section = (own[~barred[group, section]] for own in (group, section))
        if not len(group):
            return []
        tight = np.argsort(slacks)[: min(MOST_ROWS, max(1, (slacks < WATCHED).sum()))]
        jacobian = self.unknowns.program.jacobian(self._point(picks))[self.places[tight]]
        slopes = (self.signs[tight, None] * jacobian).reshape(len(tight), 2, -1)[:, :, group]
        reciprocals = 1 - np.exp(self.logs[:, picks[group]] - self.logs[:, section])
        # The last change is none, so that the pairs include the single changes.
        effects = np.vstack([(slopes * reciprocals).sum(axis=1).T, np.zeros(len(tight))]).astype(
            np.float32
        )
        gains = np.append(self.costs[group, section] - self.costs[group, picks[group]], 0.0)
        breach = (-slacks[tight] - effects).astype(np.float32)
        alone = gains + price * breach.clip(min=0).sum(axis=1) / 2
        kept = np.append(np.argsort(alone[:-1])[:MOST_PAIRED], len(group))
        a, b = (kept[side] for side in np.triu_indices(len(kept), 1))
        merits = gains[a] + gains[b] + price * np.maximum(breach[a] - effects[b], 0).sum(axis=1)
        merits[np.append(group, -1)[a] == np.append(group, -1)[b]] = np.inf
        self.effort.predict(len(a) * len(tight))
        found = []
        for k in np.argsort(merits)[:ANALYSED]:
            own = np.array([a[k], b[k]])
            own = own[own < len(group)]
            found.append(picks.copy())
            found[-1][group[own]] = section[own]
        return [
            own
            for own in found
            if len(np.unique(own[own >= 0])) + self.others <= self.most_sections
        ]

    def improved(self, steps: int, rng: np.random.Generator) -> Layout:
        """The best layout met in so many steps."""
        picks = best = self.first
        cost, slacks = self._measure(picks)
        barred_until = np.zeros(self.allowed.shape)
        price = 1.0

        def standing(cost: float, slacks: Array) -> tuple[bool, float]:
            violation = -slacks.min(initial=0.0)
            return violation > ROUNDING, cost * (1 + self.penalty * violation)

        record = standing(cost, slacks)
        for step in range(1, steps + 1):
            trials = self._neighbours(picks, slacks, price, barred_until >= step)
            if not trials or self.effort.is_late or (step > LEAST_STEPS and self.effort.is_spent):
                break
            self.effort.iterate(self.unknowns)
            measured = [self._measure(trial) for trial in trials]
            for trial, own in zip(trials, measured):
                if standing(*own) < record:
                    best = trial
                    record = standing(*own)
            k = int(np.argmin([cost + price * (-own).clip(min=0).sum() for cost, own in measured]))
            changed = np.flatnonzero(trials[k] != picks)
            barred_until[changed, picks[changed]] = step + rng.integers(*TENURE)
            picks = trials[k]
            slacks = measured[k][1]
            price = float(
                np.clip(price * (1.3 if slacks.min(initial=0.0) < -ROUNDING else 0.7), 1e-3, 1e3)
            )
        picks = best[self.group]
        areas = np.where(picks < 0, self.layout.areas, self.catalogue.areas[picks])
        return replace(self.layout, picks=picks, areas=areas)
