"""Dual solutions: what each bar would earn in a displacement field, and the bound that follows.

A bar's ratio is what it earns over what it costs. No ratio exceeds 1 at the optimum. Each bound
here holds for any field whatever, so it owes nothing to the solver that proposed the field.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from trusstopo.analysis.operators import Operators
from trusstopo.arrays import Array, dots, norms
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import spans


@dataclass(frozen=True)
class Prices:
    ground: GroundStructure
    field: Array  # (cases, nodes, axes)

    def earnings(self, strains: Iterable[Array], limits: Array) -> Array:
        """Return what each bar earns per unit of volume, given its strain in each case."""
        raise NotImplementedError

    def ratio(self, earnings: Array, squared_lengths: Array) -> Array:
        raise NotImplementedError

    def bound(self, operators: Operators, worst_outside: float) -> float:
        """Return the lower bound, if no ratio outside `operators` exceeds `worst_outside`."""
        raise NotImplementedError

    @cached_property
    def weight_work(self) -> Array | None:
        """The weight of half a unit of volume earns this at each node: less where it sinks."""
        weights = self.ground.loading.weights
        return None if weights is None else -np.einsum("cna,ca->n", self.field, weights) / 2

    @cached_property
    def images(self) -> list[Array]:
        """Under these node numberings, a bar stands for each of its declared images."""
        images = [np.arange(len(self.ground.nodes))]
        for mirror in self.ground.mirrors:
            images += [mirror.image[view] for view in images]
        return images

    def bar_earnings(self, ids: Array, bars: Array) -> Array:
        span = spans(self.ground.nodes, bars)
        span /= dots(span, span)[:, None]
        strains = (dots(span, spans(moves, bars)) for moves in self.field)
        earned = self.earnings(strains, self.ground.properties.limits(ids))
        return earned if self.weight_work is None else earned + self.weight_work[bars].sum(axis=1)

    def ratios(self, ids: Array) -> Array:
        bars = self.ground.candidates.ends(ids)
        earned = np.mean([self.bar_earnings(ids, view[bars]) for view in self.images], axis=0)
        span = spans(self.ground.nodes, bars)
        return self.ratio(earned, dots(span, span))

    def group_ratios(self, groups: Array) -> Array:
        """Return the ratio of every listed candidate, pricing each group as a whole."""
        ids = np.arange(len(groups))
        bars = self.ground.candidates.ends(ids)
        lengths = norms(spans(self.ground.nodes, bars))
        total = np.bincount(groups, lengths)
        earned = np.bincount(groups, self.bar_earnings(ids, bars) * lengths) / total
        return self.ratio(earned, (total / np.bincount(groups)) ** 2)[groups]

    def _group_earnings(self, operators: Operators) -> Array:
        earned = self.bar_earnings(operators.ids, operators.bars)
        return operators.per_group(earned * operators.lengths)

    @property
    def _load_work(self) -> float:
        return float((self.ground.loads * self.field).sum())


class PlasticPrices(Prices):
    """A bar earns the work of its limit force over the strain, in each case."""

    def earnings(self, strains: Iterable[Array], limits: Array) -> Array:
        return reduce(np.add, (np.maximum(limits[0] * e, -limits[1] * e) for e in strains))

    def ratio(self, earnings: Array, squared_lengths: Array) -> Array:
        cost = self.ground.properties.joint_cost
        return earnings / (1 + cost / np.sqrt(squared_lengths)) if cost else earnings

    def bound(self, operators: Operators, worst_outside: float) -> float:
        """Return the Lagrangian's least value, with the field scaled so that it has one."""
        low, high = operators.bounds
        earned = self._group_earnings(operators)
        capped = high < np.inf
        scale = (earned / operators.costs)[~capped].max(initial=max(1.0, worst_outside))
        net = operators.costs - earned / scale
        losses = high[capped] @ net[capped].clip(max=0)
        return self._load_work / scale + low @ net.clip(min=0) + losses


@dataclass(frozen=True)
class StiffnessPrices(Prices):
    """A bar earns its strain energy, Σ strain² / share over the cases; shares are positive."""

    shares: Array

    def earnings(self, strains: Iterable[Array], limits: Array) -> Array:
        return reduce(np.add, (e * e / share for e, share in zip(strains, self.shares)))

    def ratio(self, earnings: Array, squared_lengths: Array) -> Array:
        return np.sqrt(earnings)

    def bound(self, operators: Operators, worst_outside: float) -> float:
        """Return the squared work of the loads over the most energy that the budget could store,
        which is a bound by the Cauchy-Schwarz inequality."""
        low, high = operators.bounds
        earned = self._group_earnings(operators)
        volumes = operators.volumes
        budget = max(1.0 - low @ volumes, 0.0)
        density = np.r_[earned / volumes, worst_outside**2]
        room = np.r_[np.minimum((high - low) * volumes, budget), budget]
        order = np.argsort(-density)
        filled = np.diff(np.minimum(np.cumsum(room[order]), budget), prepend=0.0)
        energy = low @ earned + filled @ density[order]
        return self._load_work**2 / (self.shares.sum() * energy) if energy > 0 else 0.0
