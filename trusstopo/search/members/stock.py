"""The sections that the search picks from, in one table."""

from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array
from trusstopo.search.design.problem import DesignProblem
from trusstopo.structure.members import section_kinds
from trusstopo.structure.sections import Sections
from trusstopo.structure.truss import Truss

LADDER = (1e-3, 30.0)  # a family's least and greatest area, over the problem's typical one


class Stock:
    """It has the problem's catalogues, then these `areas` of its family if it has one, and then
    the sections of the bars that exist already."""

    def __init__(self, problem: DesignProblem, areas: Array) -> None:
        self.problem = problem
        ground = problem.ground
        offered = ground.sections.offered
        tables = [problem.catalogue] if problem.catalogue else []
        picks = [np.arange(offered.shape[1])]
        if problem.has_family:
            tables.append(ground.sections.of_areas(areas))
            picks.append(np.full(len(areas), -1))
            of_family = np.arange(len(offered)) == 0
            offered = np.c_[offered, np.repeat(of_family[:, None], len(areas), axis=1)]
        self.existing = np.full(len(ground.properties.sample_ids), -1)  # a row for each listed bar
        groups = ground.properties.groups
        if groups is not None and len(ids := np.flatnonzero(groups.area > 0)):
            bars = Truss.of_candidates(ground, ids, groups.area[ids])
            bars = replace(bars, picks=problem.existing_picks[ids])
            _, firsts, kinds = np.unique(
                section_kinds(bars), return_index=True, return_inverse=True
            )
            self.existing[ids] = offered.shape[1] + kinds
            tables.append(bars.sections.part(firsts))
            picks.append(problem.existing_picks[ids[firsts]])
            offered = np.c_[offered, np.zeros((len(offered), len(firsts)), bool)]
        self.sections = Sections(*map(np.concatenate, zip(*(table.columns for table in tables))))
        self.offered = offered & (self.sections.areas >= problem.form.least_area)
        self.picks = np.concatenate(picks)  # each row as a truss's pick

    @classmethod
    def of(cls, problem: DesignProblem) -> "Stock":
        properties = problem.ground.properties
        least, most = np.multiply(LADDER, problem.typical_area)
        least = max(problem.area_ranges[0, 0], properties.min_area) or least
        most = min(max(most, 10 * least), properties.max_area)
        count = 2 + int(np.log(max(most / least, 1)) / problem.settings.members.area_step)
        return cls(problem, np.geomspace(least, most, count))

    def refined(self, picks: Array, step: float, count: int) -> tuple["Stock", Array]:
        """Return a stock with so many finer steps on both sides of each of the family's areas
        that is picked, and the picks in it."""
        is_family = self.offered[0] & (self.picks < 0)
        first, last = np.flatnonzero(is_family)[[0, -1]]
        least = max(self.problem.area_ranges[0, 0], self.problem.ground.properties.min_area)
        used = self.sections.areas[picks[is_family[picks]]]
        steps = np.exp(step * np.arange(-count, count + 1))
        areas = np.unique(
            np.outer(used, steps).clip(least, self.problem.ground.properties.max_area)
        )
        moved = np.where(picks > last, picks + len(areas) - (last + 1 - first), picks)
        moved[is_family[picks]] = first + np.searchsorted(areas, used)
        return Stock(self.problem, areas), moved

    def allowed(self, layout: Truss) -> Array:
        """Tell which sections each bar may have, as (bars, sections)."""
        areas = self.sections.areas
        least, most = layout.bounds[:, :, None]
        allowed = self.offered[layout.choices] & (least <= areas) & (areas <= most)
        own = self.existing.take(layout.ids, mode="clip")[:, None] == np.arange(len(areas))
        return np.where(layout.is_new[:, None], allowed, own)
