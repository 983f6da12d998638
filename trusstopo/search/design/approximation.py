"""Approximate sizing: in a fraction of a millisecond, tell whether a layout is rigid, and about how
heavy it would be with its joints where they are. Each rule gives its own estimate."""

from functools import reduce

import numpy as np

from trusstopo.analysis import dense
from trusstopo.arrays import Array, group_max
from trusstopo.rules.estimate import Estimate
from trusstopo.search.design.problem import DesignProblem
from trusstopo.structure.sections import Sections
from trusstopo.structure.truss import Truss


class ApproximateSizing(Estimate):
    def __init__(self, problem: DesignProblem, layout: Truss) -> None:
        super().__init__(problem.adopted(layout), problem.allowance)
        self.problem = problem

    @property
    def spare_bars(self) -> int:
        """A rigid layout has this many more bars than freedoms."""
        return self.holding.shape[1] - self.assembly.count

    @property
    def holding(self) -> Array:
        """This is the equilibrium matrix of the bars, and then of any elastic supports."""
        return self.assembly.with_supports(self.equilibrium)

    def mechanisms(self) -> Array:
        return dense.mechanisms(self.holding)

    def redundancies(self) -> Array:
        """Return the projector onto the bars' self-stresses. None may rest on springs, since the
        bars that share a load among soft springs are not spare."""
        if self.truss.restraints.springs is None:
            return dense.redundancies(self.equilibrium)
        held = np.c_[self.equilibrium, dense.mechanisms(self.equilibrium).T]
        return dense.redundancies(held)[: len(self.truss.bars), : len(self.truss.bars)]

    def critical_cases(self, margin: float) -> tuple[int, ...]:
        found = {case for rule in self.problem.rules for case in rule.critical_cases(self, margin)}
        return tuple(sorted(found))

    def utilisations(self, catalogue: Sections) -> Array:
        """Return each bar's own utilisation with each section, as (bars, sections)."""
        none = np.zeros((len(self.truss.bars), len(catalogue.areas)))
        found = (rule.utilisations(self, catalogue) for rule in self.problem.rules)
        return reduce(np.maximum, found, none)

    def needed_areas(self) -> Array:
        """Return the area in the family that each bar needs by itself."""
        found = (rule.needed_areas(self) for rule in self.problem.rules)
        return reduce(np.maximum, filter(np.ndim, found), np.zeros(len(self.truss.bars)))

    def sized(self, group: Array) -> Array | None:
        """Return areas that suit the forces which they nearly give, or None for a mechanism."""
        least, most = self.problem.bounds(self.truss, group)
        areas = self.truss.areas
        for _ in range(2 if self.spare_bars else 1):
            if not self.analyse(areas):
                return None
            needed = np.maximum(self.needed_areas(), least[group])
            for rule in self.problem.rules:
                needed = rule.enlarged(self, needed)
            areas = group_max(needed, group, len(least)).clip(least, most)[group]
        return areas
