"""The linear statics and eigenvalues of a truss under a problem's tables, by dense matrices."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import block_diag, eigh, null_space
from verification.stated_bars import Bar
from verification.stated_loads import Case, combined, listed_out, selected
from verification.stated_nodes import given_nodes
from verification.stated_units import GRAVITY, plain, unit

Tables = dict[str, Any]
NOISE = 1e-9  # of the largest force: what rounding leaves in a bar that has none


class Actions(NamedTuple):
    loads: NDArray
    settlements: Any = 0.0  # of the ground under each joint
    strains: Any = 0.0  # that each bar would take if it were free


class State(NamedTuple):
    """The forces of one case, and the joints that its loads act on, besides the truss's weight."""

    forces: list[float]
    loaded: frozenset[int]


class Structure:
    """`truss` may also have `homes`, where its joints stood before a user moved them, and
    `groups`, the entry of [[groups]] that each bar belongs to."""

    def __init__(self, tables: Tables, truss: Any) -> None:
        self.tables = tables = plain(tables)
        self.given = given_nodes(tables)
        self._cases: dict[str, list[Case]] = {}
        self.nodes = truss.nodes
        self.bars = truss.bars
        self.homes = getattr(truss, "homes", self.nodes)
        self.numbers = getattr(truss, "numbers", np.zeros(len(self.bars)))
        self.axes = self.nodes.shape[1]
        self.margin = 2e-6 * np.ptp(self.given, axis=0).max()
        self.lengths = np.array([math.dist(*self.nodes[bar]) for bar in self.bars])
        self.along = np.diff(self.nodes[self.bars], axis=1)[:, 0] / self.lengths[:, None]
        groups = getattr(truss, "groups", None) or [self._group(own) for own in self.numbers]
        self.members = [
            Bar(tables, *own, self.axes == 2)
            for own in zip(groups, truss.sections, truss.areas, self.lengths)
        ]
        self.areas = np.array(truss.areas)
        self.rigidities = self.areas * [bar.material.young for bar in self.members]
        self.masses = self.areas * self.lengths * [bar.material.density for bar in self.members]
        self.gravity = np.array(tables["design"].get("gravity", np.zeros(self.axes)))
        holds, self.springs = self._supports(self.nodes)
        self.supported = [
            k for k, free in enumerate(holds) if free.shape[1] < self.axes or self.springs[k].any()
        ]
        self.basis = block_diag(*holds)
        self.stiffness = self.assembled(self.rigidities / self.lengths, 0, 0)
        self.stiffness += self.on_joints(self.springs)

    def _group(self, number: int) -> Tables:
        return next((own for own in self.tables.get("groups", []) if number in own["bars"]), {})

    def _supports(self, nodes: NDArray) -> tuple[list[NDArray], NDArray]:
        """The ways in which each of these is free, and its springs."""
        holds = [[np.zeros(self.axes)] for _ in nodes]
        springs = np.zeros(nodes.shape)
        settling = {
            node
            for entry in self.tables.get("loads", [])
            if "displacement" in entry
            for node in self.selected(entry, self.given)
        }
        for support in self.tables["supports"]:
            ways = [support["normal"]] if "normal" in support else []
            ways += list(self.directions(support.get("fix", "")))
            own = self.selected(support, self.given)
            stays = "stiffness" in support or settling & set(own)
            for joint in self.selected({"nodes": np.add(own, 1)} if stays else support, nodes):
                holds[joint] += ways
                springs[joint] += support.get("stiffness", 0)
        return [null_space(np.array(rows)) for rows in holds], springs

    def directions(self, letters: str) -> NDArray:
        return np.eye(self.axes)[["xyz".index(letter) for letter in letters]]

    def selected(self, entry: Tables, nodes: NDArray | None = None) -> list[int]:
        return selected(entry, self.nodes if nodes is None else nodes, self.given)

    def assembled(self, axial: Any, sideways: Any, mass: Any) -> NDArray:
        matrix = np.zeros((self.nodes.size,) * 2)
        for bar, length, k, g, m in zip(
            self.bars, self.lengths, *np.broadcast_arrays(axial, sideways, mass)
        ):
            along = np.diff(self.nodes[bar], axis=0) / length
            own = k * along.T @ along + g * (np.eye(self.axes) - along.T @ along)
            block = np.kron([[1, -1], [-1, 1]], own) + m / 6 * np.kron(
                [[2, 1], [1, 2]], np.eye(self.axes)
            )
            places = (bar[:, None] * self.axes + np.arange(self.axes)).ravel()
            matrix[np.ix_(places, places)] += block
        return self.basis.T @ matrix @ self.basis

    def on_joints(self, values: NDArray) -> NDArray:
        return (self.basis.T * values.ravel()) @ self.basis

    def is_mechanism(self, least: float) -> bool:
        matrix = self.assembled(np.ones(len(self.bars)), 0, 0) + self.on_joints(self.springs > 0)
        return bool(np.linalg.eigvalsh(matrix).min(initial=np.inf) < least)

    def cases(self, table: str = "combinations") -> list[Case]:
        if table not in self._cases:
            self._cases[table] = listed_out(self.tables, self.given, table)
        return self._cases[table]

    def _at_joints(self, vectors: NDArray, must_land: bool) -> NDArray:
        found = np.zeros(self.nodes.shape)
        for node in np.flatnonzero(vectors.any(axis=1)):
            joints = self.selected({"nodes": [node + 1]})
            if must_land and not joints:
                free = self._supports(self.given)[0][node]
                assert np.allclose(vectors[node] @ free, 0), f"node {node + 1} has no joint"
            found[joints] += vectors[node]
        return found

    def actions(self, case: Case) -> Actions:
        loads = self._at_joints(case.loads, True)
        for bar, mass in zip(self.bars, self.masses):
            loads[bar] += case.self_weight * mass / 2 * self.gravity
        strains = np.zeros(len(self.bars))
        for rise, listed in case.warmings:
            for k, bar in enumerate(self.members):
                if listed is None or self.numbers[k] in listed:
                    strains[k] += rise * bar.material.expansion
        return Actions(loads, self._at_joints(case.settlements, False), strains)

    def held_part(self, settlements: Any) -> NDArray:
        ground = (settlements + np.zeros(self.nodes.shape)).ravel()
        return (ground - self.basis @ (self.basis.T @ ground)).reshape(self.nodes.shape)

    def unbalanced(self, loads: NDArray, forces: NDArray) -> NDArray:
        """What the loads and the bars leave to the supports."""
        left = loads.copy()
        np.add.at(left, self.bars[:, 0], forces[:, None] * self.along)
        np.add.at(left, self.bars[:, 1], -forces[:, None] * self.along)
        return left

    def _forces(self, moves: NDArray, strains: Any) -> NDArray:
        stretches = (np.diff(moves[self.bars], axis=1)[:, 0] * self.along).sum(axis=1)
        return self.rigidities * (stretches / self.lengths - strains)

    def respond(self, actions: Actions) -> tuple[NDArray, NDArray]:
        """The displacements and forces."""
        moves = self.held_part(actions.settlements)
        left = self.unbalanced(actions.loads, self._forces(moves, actions.strains))
        left += self.springs * (actions.settlements - moves)
        free = np.linalg.solve(self.stiffness, self.basis.T @ left.ravel())
        moves = moves + (self.basis @ free).reshape(moves.shape)
        return moves, self._forces(moves, actions.strains)

    def states(self) -> list[State]:
        """One for each strength case. A force that is only rounding is 0."""
        found = []
        for case in self.cases():
            forces = self.respond(self.actions(case))[1]
            forces[np.abs(forces) < NOISE * np.abs(forces).max()] = 0
            loaded = np.flatnonzero(self._at_joints(case.loads, True).any(axis=1))
            found.append(State(forces.tolist(), frozenset(loaded.tolist())))
        return found

    def buckling(self, forces: NDArray) -> list[tuple[float, NDArray]]:
        """Each factor with its mode, from the least."""
        values, vectors = eigh(-self.assembled(0, forces / self.lengths, 0), self.stiffness)
        return [
            (1 / value, (self.basis @ vector).reshape(self.nodes.shape))
            for value, vector in zip(values[::-1], vectors.T[::-1])
            if value > 1e-300
        ]

    def _lumped(self, entry: Tables) -> NDArray:
        masses = np.zeros(self.nodes.shape)
        assert self.selected(entry), "no joint carries a mass"
        masses[self.selected(entry)] = entry.get("mass", 1.0)
        if "cases" in entry:
            *_, all_on = combined(self.tables, self.given, "", entry["cases"])
            gravity = np.linalg.norm(self.gravity) or GRAVITY * unit(self.tables, "m")
            masses *= -self._at_joints(all_on.loads, True)[:, -1:] / gravity
        return masses

    def frequencies(self) -> NDArray:
        mass = self.assembled(0, 0, self.masses)
        for entry in self.tables.get("masses", []):
            mass += self.on_joints(self._lumped(entry))
        return np.sqrt(eigh(self.stiffness, mass, eigvals_only=True)) / (2 * np.pi)
