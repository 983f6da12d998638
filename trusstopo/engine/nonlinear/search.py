"""Step lengths: the rule that keeps values positive, backtracking, and the deflection σ."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from trusstopo.arrays import Array
from trusstopo.engine.nonlinear.program import Stalled

ARMIJO = 1e-4
Found = TypeVar("Found")


def to_boundary(values: Array, changes: Array, share: float) -> float:
    """Return the longest step, up to 1, that uses at most this share of any positive value."""
    return share / max(share, -(changes / values).min(initial=0.0))


def is_lower(value: float, before: float, promised: float) -> bool:
    """Apply Armijo's test, with room for rounding. It fails for NaN."""
    return bool(value <= before + ARMIJO * promised + 1e-14 * abs(before))


def backtrack(
    attempt: Callable[[float], Found | None], first: float, shrink: float, least: float = 1e-14
) -> tuple[Found, float, int]:
    """Return what the first accepted length gave, that length, and the number of trials."""
    length = first
    trials = 1
    while (found := attempt(length)) is None:
        length *= shrink
        trials += 1
        if not length >= least:
            raise Stalled("the line search found no acceptable step")
    return found, length, trials


class Deflection:
    """The deflection σ = β‖F‖² / (1 + 2β ΣF_i), summed over the m equations F_i kept positive.

    With β fixed this is Newton's method on an equivalent system, so it converges quadratically.
    β grows to strength / (√m ‖F‖) whenever a full step leaves the feasible region (Canelas 2005,
    section 2.2.2, where the strength is α₃).
    """

    def __init__(self, strength: float) -> None:
        self.strength = strength
        self.beta = 0.0

    def reset(self) -> None:
        self.beta = 0.0

    def __call__(self, norm: float, positive: Array) -> float:
        if len(positive) == 0 or norm == 0:
            return 0.0
        self.beta = self.beta or self.strength / (np.sqrt(len(positive)) * norm)
        return self.beta * norm**2 / (1 + 2 * self.beta * positive.sum())
