"""The plastic and compliance models in general, with one cell for each bar in each case.

A plastic cell (p, n) has p + n = area, and carries the force tension·p - compression·n. For a force
q and a length l, a compliance cell [[area, q], [q, s]] ≥ 0 makes l·s bound the energy q²l/area.
"""

from abc import abstractmethod

import numpy as np
import scipy.sparse as sp

from trusstopo.analysis.operators import Operators, case_orbits, scale_columns
from trusstopo.arrays import Array
from trusstopo.engine.conic.cells import CellEquations, Cells
from trusstopo.engine.conic.cones import ROOT2
from trusstopo.engine.conic.linear import LinearProgram
from trusstopo.engine.conic.path import Point
from trusstopo.models.convex.prices import PlasticPrices, Prices, StiffnessPrices
from trusstopo.models.convex.subproblem import ConeSubproblem, Snapshot, labels


class CellSubproblem(ConeSubproblem):
    def _assemble(
        self,
        parts: list[sp.csc_array],
        capacity: tuple[sp.csc_array, Array],
        loose: tuple[sp.csc_array, Array],
        right: Array,
    ) -> None:
        """Build the program. `capacity` and `loose` are columns of the main rows, with costs."""
        operators = self.operators
        floor, ceiling = operators.bounds
        capped = np.flatnonzero(ceiling < np.inf)
        owner = operators.per_column(operators.group)
        self.cells = cells = Cells(parts, owner, capacity[0], loose[0], capped)
        self.main_rows = len(right)
        freedoms = operators.freedoms
        budgets = np.full(len(right) - freedoms.count, -1)
        blocks = np.r_[freedoms.blocks, budgets]
        equations = CellEquations(cells, blocks, np.r_[freedoms.parts, budgets])
        self.program = LinearProgram(
            np.r_[capacity[1], np.zeros(len(capped)), loose[1], np.zeros(len(parts) * len(owner))],
            cells.matrix(),
            np.r_[right - capacity[0] @ floor, floor[owner], (ceiling - floor)[capped]],
            cells.cone,
            equations,
            offset=capacity[1] @ floor,
        )
        groups = operators.group_ids
        leaders = operators.ids[operators.leaders]
        cases = operators.cases
        self.columns = np.concatenate(
            [labels(groups, 0, 1), labels(groups[capped], 1, 1), np.arange(len(loose[1]))]
            + [labels(leaders, 2, len(parts) * cases)]
        )
        self.rows = np.concatenate(
            [-1 - freedoms.keys, np.arange(len(budgets))]
            + [labels(leaders, 1, cases), labels(groups[capped], 0, 1)]
        )

    @abstractmethod
    def _unit_costs(self, y: Array) -> Array:
        """Return what a unit of each group's area costs."""

    def _centre(self, point: Point, new: Array, centrality: float, margin: float) -> None:
        """Price the new cells' sizes so that each group's slack is shared among its columns."""
        cells = self.cells
        program = self.program
        x, y, z = point
        new_groups, _, _, new_cells = cells.split(new)
        size_rows, cap_rows = np.split(y[self.main_rows :], [len(cells.owner)])
        main = np.r_[y[: self.main_rows], np.zeros(len(y) - self.main_rows)]
        net, _, _, cell_costs = cells.split(program.c - program.transpose @ main)
        prices = cells.least_size_price(cell_costs)
        slack = np.abs(net - np.bincount(cells.owner, prices, len(net)))
        ways = 1 + np.bincount(cells.owner, minlength=len(net))
        share = np.maximum(slack, margin * self._unit_costs(y)) / ways
        size_rows[new_cells[0]] = -(prices + share[cells.owner])[new_cells[0]]
        floor, ceiling = self.operators.bounds[:, cells.capped]
        room = np.maximum(ceiling - floor, 1e-3 * ceiling)
        cap_rows[new_groups[cells.capped]] = -centrality / room[new_groups[cells.capped]]
        wanted = program.c - program.transpose @ y
        wanted[: len(net)] = np.maximum(wanted[: len(net)], share)
        z[new] = wanted[new]
        x[new] = centrality * program.cone.inverse(z)[new]

    def _cold(self, budget_prices: Array, objective: float) -> Point:
        count = len(self.columns)
        point = Point(np.ones(count), np.zeros(len(self.rows)), np.ones(count))
        point.y[self.operators.freedoms.count : self.main_rows] = -budget_prices
        self._centre(point, np.ones(count, bool), objective / self.program.cone.degree, 0.0)
        return point

    def _fill(self, point: Point, new: Array, old: Snapshot) -> None:
        self._centre(point, new, old.centrality, old.gap)

    def areas(self, point: Point) -> Array:
        return self.cells.split(point.x)[0] + self.operators.bounds[0]

    def slacks(self, point: Point) -> Array:
        ways = 1 + np.bincount(self.cells.owner)
        return ways * self.cells.split(point.z)[0] / self._unit_costs(point.y)


class Plastic(CellSubproblem):
    def __init__(self, operators: Operators) -> None:
        self.operators = operators
        matrix = operators.equilibrium
        limits = operators.ground.properties.limits(operators.ids)
        tension, compression = map(operators.per_column, limits)
        self.signed_limits = np.array([tension, -compression])
        self._assemble(
            [scale_columns(matrix, limit) for limit in self.signed_limits],
            (-operators.weight, operators.costs),
            (sp.csc_array((matrix.shape[0], 0)), np.zeros(0)),
            operators.load,
        )

    def _unit_costs(self, y: Array) -> Array:
        return self.operators.costs

    def start(self, volume: float) -> Point:
        markup = self.operators.costs.sum() / self.operators.volumes.sum()
        markup *= np.abs(1 / self.signed_limits[self.signed_limits != 0]).mean()
        return self._cold(np.zeros(0), 2 * (volume * markup + self.program.offset))

    def forces(self, point: Point) -> Array:
        return (self.signed_limits * self.cells.split(point.x)[3]).sum(axis=0)

    def prices(self, point: Point) -> Prices:
        return PlasticPrices(self.operators.ground, self.operators.freedoms.expand(point.y))


class Compliance(CellSubproblem):
    """Model 1, with the rows of equilibrium, one for each case's energy, and one for the volume.

    The loose scalars are the slack of each of those rows, and then the largest compliance τ. The
    first case's row is subtracted from the others, so that τ stands in one row only: its huge
    term in the Newton matrix would otherwise swamp the differences between the cases.
    """

    def __init__(self, operators: Operators) -> None:
        self.operators = operators
        matrix = operators.equilibrium
        cases = operators.cases
        dofs, count = matrix.shape
        self.mix = np.eye(cases + 1)
        self.mix[1:cases, 0] = -1

        # Cases that mirror each other each hold a part of their common energy.
        orbit = np.r_[case_orbits(cases, operators.exact), cases]
        self.shared = (orbit[:, None] == orbit) / np.bincount(orbit)[orbit]

        def below(budgets: sp.csc_array) -> sp.csc_array:
            none = sp.csc_array((dofs, budgets.shape[1]))
            return sp.vstack([none, sp.csc_array(self.mix) @ budgets], format="csc")

        def in_rows(rows: Array, values: Array) -> sp.csc_array:
            entries = sp.csc_array((values, (rows, np.arange(len(rows)))), (cases + 1, len(rows)))
            return below(sp.csc_array(self.shared) @ entries)

        height = dofs + cases + 1
        forces = sp.csc_array((matrix.data / ROOT2, matrix.indices, matrix.indptr), (height, count))
        energies = in_rows(np.arange(count) // len(operators.leaders), operators.column_volumes)
        volume = in_rows(np.full(operators.group_count, cases), operators.volumes)
        loose = below(sp.csc_array(np.c_[np.eye(cases + 1), np.r_[-np.ones(cases), 0]]))
        self._assemble(
            [sp.csc_array((height, count)), forces, energies],
            (volume, np.zeros(operators.group_count)),
            (loose, np.eye(cases + 2)[-1]),
            np.r_[operators.load, np.zeros(cases), 1.0],
        )

    def _unit_costs(self, y: Array) -> Array:
        return -y[self.main_rows - 1] * self.operators.volumes

    def start(self, volume: float) -> Point:
        operators = self.operators
        cases = operators.cases
        compliance = 2 * volume**2 / min(1.0, operators.bounds[1] @ operators.volumes)
        prices = np.r_[np.full(cases, 1 / (cases + 1)), compliance]
        return self._cold(np.linalg.solve(self.mix.T, prices), 4 * compliance)

    def forces(self, point: Point) -> Array:
        return self.cells.split(point.x)[3][1] / ROOT2

    def prices(self, point: Point) -> Prices:
        freedoms = self.operators.freedoms
        budgets = self.shared @ self.mix.T @ point.y[freedoms.count : self.main_rows]
        budgets = np.abs(budgets).clip(min=1e-30)
        field = freedoms.expand(point.y) / (2 * np.sqrt(budgets[-1]))
        return StiffnessPrices(self.operators.ground, field, budgets[:-1])
