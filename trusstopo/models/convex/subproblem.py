"""A convex model on one set of bars, as a program for the engine."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from trusstopo.analysis.operators import Operators
from trusstopo.arrays import Array, locate
from trusstopo.engine.conic.linear import LinearProgram
from trusstopo.engine.conic.path import Callback, Iterate, Point, follow
from trusstopo.engine.conic.steps import PredictorCorrector
from trusstopo.models.convex.prices import Prices
from trusstopo.structure.truss import Truss


class Snapshot(NamedTuple):
    """An iterate with a label on each entry, so that another set of bars can start from it."""

    columns: Array
    rows: Array
    point: Point
    gap: float
    centrality: float  # the mean complementarity product


def labels(ids: Array, first: int, count: int) -> Array:
    """Return `count` labels for each id, in rows; `first` tells one kind of entry from another."""
    return ((ids + 1) * 4096 + first + np.arange(count)[:, None]).ravel()


class Subproblem(ABC):
    operators: Operators

    @abstractmethod
    def start(self, volume: float) -> Point:
        """Return a cold start, given a rough volume that would carry the loads at unit stress."""

    @abstractmethod
    def solve(self, start: Point, gap: float, callback: Callback) -> list[Iterate]:
        """Return the improving iterates, up to this gap or until the callback returns True."""

    @abstractmethod
    def areas(self, point: Point) -> Array:
        """Return the area of each group."""

    @abstractmethod
    def slacks(self, point: Point) -> Array:
        """Return how far each group is from paying for itself, as a share of its cost."""

    @abstractmethod
    def forces(self, point: Point) -> Array:
        """Return the force of each column of the equilibrium matrix."""

    def objective(self, iterate: Iterate) -> float:
        return iterate.objective

    def truss(self, point: Point) -> Truss:
        """Return a truss with every bar, however thin, and only as exact as the iterate."""
        operators = self.operators
        areas = self.areas(point)[operators.group]
        forces = operators.all_forces(self.forces(point))
        return Truss.of_candidates(operators.ground, operators.ids, areas, forces)


class ConeSubproblem(Subproblem):
    """Its rows are linear, so its multipliers price other bars, and it can resume with more."""

    program: LinearProgram
    columns: Array
    rows: Array

    @abstractmethod
    def prices(self, point: Point) -> Prices: ...

    @abstractmethod
    def _fill(self, point: Point, new: Array, old: Snapshot) -> None:
        """Give the `new` columns, and the rows that come with them, well-centred values."""

    def solve(self, start: Point, gap: float, callback: Callback) -> list[Iterate]:
        rule = PredictorCorrector(self.program, 0.3 * gap)
        return follow(rule, self.program.evaluate(start), gap, callback)

    def snapshot(self, iterate: Iterate) -> Snapshot:
        centrality = iterate.point.x @ iterate.point.z / self.program.cone.degree
        return Snapshot(self.columns, self.rows, iterate.point, iterate.gap, centrality)

    def resume(self, old: Snapshot) -> Point:
        column = locate(self.columns, old.columns)
        row = locate(self.rows, old.rows)
        x, y, z = old.point
        point = Point(x[column], np.where(row < 0, 0.0, y[row]), z[column])
        self._fill(point, column < 0, old)
        return point
