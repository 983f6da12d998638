"""The sections that the search picks from, in one table."""

from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array
from trusstopo.search.design.problem import DesignProblem
from trusstopo.structure.members import section_kinds
from trusstopo.structure.sections import Sections
from trusstopo.structure.truss import Truss

LADDER = (1e-3, 30.0)  # a family's least and greatest area, over the problem's typical one
FINER = 12  # steps on each side of an area


def _area_limits(problem: DesignProblem) -> tuple[float, float]:
    properties = problem.ground.properties
    return max(problem.area_ranges[0, 0], properties.min_area), properties.max_area


class Stock:
    """It has the problem's catalogues, then these `areas` of its family if it has one, and then
    the sections of the bars that exist already."""

    def __init__(self, problem: DesignProblem, areas: Array) -> None:
        ground = problem.ground
        offered = ground.sections.offered
        tables = [problem.catalogue] if problem.catalogue else []
        picks = [np.arange(offered.shape[1])]
        self.family = range(offered.shape[1], offered.shape[1] + problem.has_family * len(areas))
        if problem.has_family:
            tables.append(ground.sections.of_areas(areas))
            picks.append(np.full(len(areas), -1))
            of_family = np.arange(len(offered)) == 0
            offered = np.c_[offered, np.repeat(of_family[:, None], len(areas), axis=1)]
        self.existing = np.full(len(ground.properties.sample_ids), -1)  # each listed bar's row
        groups = ground.properties.groups
        if groups is not None and len(ids := np.flatnonzero(groups.area > 0)):
            bars = Truss.of_candidates(ground, ids, groups.area[ids])
            bars = replace(bars, picks=problem.existing_picks[ids])
            _, firsts, kinds = np.unique(section_kinds(bars), True, True)
            self.existing[ids] = offered.shape[1] + kinds
            tables.append(bars.sections.part(firsts))
            picks.append(problem.existing_picks[ids[firsts]])
            offered = np.c_[offered, np.zeros((len(offered), len(firsts)), bool)]
        self.sections = Sections(*map(np.concatenate, zip(*(table.columns for table in tables))))
        self.offered = offered & (self.sections.areas >= problem.form.least_area)
        self.picks = np.concatenate(picks) if problem.catalogue else None  # as a truss has them

    @classmethod
    def of(cls, problem: DesignProblem) -> "Stock":
        least, most = _area_limits(problem)
        least = least or LADDER[0] * problem.typical_area
        most = max(least, min(max(LADDER[1] * problem.typical_area, 100 * least), most))
        count = 2 + int(np.log(most / least) / problem.settings.members.area_step)
        return cls(problem, np.unique(np.geomspace(least, most, count)))

    def refined(self, problem: DesignProblem, picks: Array, step: float) -> tuple["Stock", Array]:
        """Return a stock with finer steps around the family's areas that are picked, and the same
        picks in it."""
        start, stop = self.family.start, self.family.stop
        is_family = (start <= picks) & (picks < stop)
        used = self.sections.areas[picks[is_family]]
        steps = np.exp(step * np.arange(-FINER, FINER + 1))
        areas = np.outer(np.append(used, self.sections.areas[start]), steps)
        areas = np.unique(areas.clip(*_area_limits(problem)))
        moved = np.where(picks >= stop, picks + len(areas) - len(self.family), picks)
        moved[is_family] = start + np.searchsorted(areas, used)
        return Stock(problem, areas), moved

    def allowed(self, layout: Truss) -> Array:
        """Tell which sections each bar may have, as (bars, sections)."""
        areas = self.sections.areas
        least, most = layout.bounds[:, :, None]
        allowed = self.offered[layout.choices] & (least <= areas) & (areas <= most)
        own = self.existing.take(layout.ids, mode="clip")[:, None] == np.arange(len(areas))
        return np.where(layout.is_new[:, None], allowed, own)

    def picks_of(self, layout: Truss) -> Array:
        """Return the sections of a layout from the search over bars, or a family's next above."""
        picks = self.nearest(layout, layout.areas)
        picks += (self.sections.areas[picks] < layout.areas) & np.isin(picks, self.family[:-1])
        if layout.picks is None:
            return picks
        return np.where(layout.is_new & (layout.picks >= 0), layout.picks, picks)

    def nearest(self, layout: Truss, areas: Array) -> Array:
        """Return for each bar the section that it may have whose area is nearest to this."""
        apart = np.abs(np.log(self.sections.areas / areas[:, None]))
        return np.where(self.allowed(layout), apart, np.inf).argmin(axis=1)
