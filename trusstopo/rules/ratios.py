"""Rows that are a bar's demand over its capacity, smooth in the logarithms of its properties."""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules.terms import Block, Context, Quantities, Term, numbered


class Ratio(Term):
    """exp(φ) for each bar, times its force in each strength case if it is `loaded`.

    φ is a function of the logarithms of the quantities that `by` names.
    """

    by: tuple[str, ...]
    lower: Array | float = -np.inf
    upper: Array | float = 1.0
    added: Array | float = 0.0  # to each force

    def __init__(self, context: Context, loaded: bool) -> None:
        self.cases = context.truss.ground.loading.strength
        self.loaded = loaded
        self.rows = numbered(self.cases if loaded else 1, len(context.truss.ids))
        self.count = self.rows.size
        self.at = np.array([getattr(context.at, name) for name in self.by])
        self.force_at = context.at.force[: self.cases]
        self._diagonal = np.eye(len(self.by))[:, :, None]

    def in_compression(self, allowance: Array | float) -> "Ratio":
        """Make this a limit on compression alone, with this much more of it in each bar."""
        self.lower, self.upper = -1.0, np.inf
        self.added = -allowance
        return self

    def exponent(self, logs: Array) -> tuple[Array, Array, Array | float]:
        """Return φ and its two derivatives, as (bars,), (by, bars) and (by, by, bars)."""
        raise NotImplementedError

    def values(self, now: Quantities) -> Array:
        self._properties = np.array([getattr(now, name) for name in self.by])
        exponent, self._first, self._second = self.exponent(np.log(self._properties))
        self._unit = np.exp(exponent)
        forces = now.force[: self.cases] + self.added
        self._values = forces * self._unit if self.loaded else self._unit[None]
        return self._values.ravel()

    def slopes(self, now: Quantities) -> list[Block]:
        by_properties = (self._first / self._properties)[:, None] * self._values
        blocks: list[Block] = [(by_properties, self.rows, self.at[:, None])]
        return [*blocks, (self._unit, self.rows, self.force_at)] if self.loaded else blocks

    def curvature(self, now: Quantities, weights: Array) -> list[Block]:
        weights = weights.reshape(self.rows.shape)
        first = self._first
        in_logs = first[:, None] * (first - self._diagonal) + self._second
        total = (weights * self._values).sum(axis=0) / 2
        second = in_logs * (total / (self._properties[:, None] * self._properties))
        mixed = (self._unit * first / self._properties)[:, None] * weights
        blocks: list[Block] = [(second, self.at[:, None], self.at)]
        return [*blocks, (mixed, self.at[:, None], self.force_at)] if self.loaded else blocks


class Monomial(Ratio):
    """φ is linear: the ratio is a constant times a product of powers."""

    def __init__(
        self, context: Context, loaded: bool, factor: Array | float, **powers: float
    ) -> None:
        self.by = tuple(powers)
        self.powers = np.array(list(powers.values()))[:, None]
        self.constant = np.log(factor)
        super().__init__(context, loaded)

    def exponent(self, logs: Array) -> tuple[Array, Array, float]:
        return self.constant + (self.powers * logs).sum(axis=0), self.powers, 0.0
