"""Which trial points the primal-dual method accepts: by a filter, or by a merit function.

Both judge a pair: the barrier objective, and the residual of the equalities and slacks.
"""

from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.engine.nonlinear.search import is_lower


class Measures(NamedTuple):
    barrier: float
    residual: Array

    @property
    def violation(self) -> float:
        return float(np.abs(self.residual).sum())


class Merit:
    """The barrier objective plus β‖residual‖²/2, with β raised until the step descends."""

    def __init__(self, start: Measures) -> None:
        self.reset()

    def reset(self) -> None:
        self.beta = 0.0

    def prepare(self, now: Measures, slope: float) -> float:
        """Begin a line search, and return the shortest step worth trying."""
        squared = now.residual @ now.residual
        if squared > 1e-30 and slope > self.beta * squared / 2:
            self.beta = 10 * slope / squared
        self.now = now
        self.slope = slope - self.beta * squared
        return 1e-14

    def _value(self, measures: Measures) -> float:
        return measures.barrier + self.beta / 2 * (measures.residual @ measures.residual)

    def accepts(self, trial: Measures, length: float) -> bool:
        return is_lower(self._value(trial), self._value(self.now), length * self.slope)


class Filter:
    """A trial must lower the objective or the violation, and no earlier point may be better in
    both. The rules and constants are those of Wächter and Biegler (2006)."""

    def __init__(self, start: Measures) -> None:
        self.small, self.large = (factor * max(1.0, start.violation) for factor in (1e-4, 1e4))
        self.reset()

    def reset(self) -> None:
        self.entries = [(-np.inf, self.large)]

    def prepare(self, now: Measures, slope: float) -> float:
        """Begin a line search, and return the shortest step worth trying."""
        self.now = now
        self.slope = np.float64(slope)
        violation = np.float64(now.violation)
        if slope >= 0:
            return 5e-7
        switch = violation**1.1 / (-self.slope) ** 2.3 if violation <= self.small else np.inf
        return max(0.05 * min(1e-5, 1e-8 * violation / -slope, switch), 1e-14)

    def allows(self, trial: Measures) -> bool:
        return all(
            trial.barrier < barrier or trial.violation < most for barrier, most in self.entries
        )

    def block(self) -> None:
        """Forbid a return to the current point."""
        now = self.now
        self.entries.append((now.barrier - 1e-8 * now.violation, (1 - 1e-5) * now.violation))

    def accepts(self, trial: Measures, length: float) -> bool:
        now = self.now
        violation = np.float64(now.violation)
        if not self.allows(trial):
            return False
        descends = is_lower(trial.barrier, now.barrier, length * self.slope)
        switches = self.slope < 0 and length * (-self.slope) ** 2.3 > violation**1.1
        if switches and (descends or violation <= self.small):
            return descends
        improves = is_lower(trial.barrier, now.barrier - 1e-8 * violation, 0)
        if trial.violation > (1 - 1e-5) * violation and not improves:
            return False
        self.block()
        return True
