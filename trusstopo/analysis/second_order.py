"""The forces and displacements of a deformed truss, where a linear analysis may not do."""

from typing import NamedTuple

import numpy as np

from trusstopo.analysis.deformed import Actions, deformed_of
from trusstopo.analysis.imperfections import imperfections
from trusstopo.analysis.imposed import imposed_on
from trusstopo.analysis.modes import modes_of
from trusstopo.analysis.patterns import SwitchedCase, WorstPattern, every_pattern
from trusstopo.arrays import Array
from trusstopo.codes.en1993.stability import SWAY
from trusstopo.structure.truss import Truss

SNAPPING = 10.0  # a buckling factor above this leaves little chance of snapping through
LINEAR_ERROR = 1.1  # about what the codes accept of a linear analysis, at a buckling factor of 10
BATCH = 1 << 20  # numbers in the imperfections that are analysed at once
ALL_ANALYSED = 64  # patterns of one case, up to which each is analysed
PREDICTED = 12  # otherwise so many are, beside those that differ from the least stable in one load


class Effects(NamedTuple):
    """One case's effects, or each case's in rows. They are zero where a linear analysis will do."""

    reached: Array  # the share of the analysed loads
    least: Array  # of each bar's force, over the imperfections
    greatest: Array
    displacements: Array  # (joints, axes), without an imperfection


class SecondOrderAnalysis:
    """The truss is rigid, and its loads for strength are raised to a `level`. Below the buckling
    factor `threshold` it is analysed with imperfections; with a threshold of 0, it is analysed only
    for forces far beyond its `capacities`, which are two rows for tension and compression."""

    def __init__(self, truss: Truss, level: float, threshold: float, capacities: Array) -> None:
        self.truss = truss
        self.level = level
        self.threshold = threshold
        self.tension, self.compression = capacities
        self.deformed = deformed_of(truss)

    def _is_sensitive(self, forces: Array) -> bool:
        """Tell whether these forces of a linear analysis call for checks on the deformed truss."""
        return bool(self.threshold) and not self.deformed.is_stable(self.threshold * forces)

    def _may_be_far_out(self, forces: Array) -> bool:
        """Tell the same without a code, where those checks count only if they fail by much."""
        return not (self.threshold or self.deformed.is_stable(SNAPPING * forces))

    def _is_overloaded(self, forces: Array) -> bool:
        capacities = np.where(forces > 0, self.tension, self.compression)
        return bool((np.abs(forces) > LINEAR_ERROR * capacities).any())

    def _extremes(self, actions: Actions, forces: Array) -> tuple[float, Array]:
        """Return the share reached, and the forces of the perfect truss and each imperfect one."""
        deformed = self.deformed
        states = [perfect := deformed.follow(actions.times(self.level))]
        found = perfect.forces / self.level
        if perfect.reached == 1 and self._may_be_far_out(forces) and self._is_overloaded(found):
            return 1.0, found[None]
        if perfect.reached < 1 or not self._is_sensitive(forces):
            return perfect.reached, np.zeros((1, len(forces)))
        factors, modes = modes_of(self.truss).buckling_below(forces, self.threshold)
        changes = imperfections(self.truss, forces, factors, modes, SWAY)
        for batch in np.array_split(changes, 1 + changes.size // BATCH):
            states += deformed.imperfect(actions.times(self.level), perfect, batch)
        reached = min(state.reached for state in states)
        return reached, np.array([state.forces for state in states]) * (reached == 1) / self.level

    def effects(self, case: int, loads: Array, forces: Array) -> Effects:
        """`loads` and the `forces` of a linear analysis are the case's own, or a pattern's."""
        truss = self.truss
        assembly = self.deformed.assembly
        imposed = imposed_on(truss)
        imposed = imposed and imposed.of_cases(case)
        actions = self.deformed.actions(loads, imposed)
        reached, found = 1.0, np.zeros((1, len(forces)))
        if case < truss.ground.loading.strength:
            reached, found = self._extremes(actions, forces)
        displacements = np.zeros(truss.nodes.shape)
        limits = np.inf if truss.displacement_limits is None else truss.displacement_limits[case]
        is_limited = reached == 1 and np.isfinite(limits).any()
        if is_limited and (self._is_sensitive(forces) or self._may_be_far_out(forces)):
            state = self.deformed.follow(actions)
            reached = state.reached
            nonlinear = assembly.expanded(state.u) + (imposed.displacements if imposed else 0.0)
            if self.threshold or (np.abs(nonlinear) > LINEAR_ERROR * limits).any():
                displacements = nonlinear
        return Effects(np.array(reached), found.min(axis=0), found.max(axis=0), displacements)

    def _utilisations(self, case: SwitchedCase, pattern: Array) -> Array:
        """Return those of each bar pushed and pulled, and of each limited displacement."""
        truss = self.truss
        loads = truss.loads[case.index] - np.tensordot(~pattern, case.fields, 1)
        forces = case.forces(pattern)
        reached, least, greatest, displacements = self.effects(case.index, loads, forces)
        found = np.r_[least, greatest] if least.any() else np.tile(forces, 2)
        shares = (
            np.nan_to_num(found / np.r_[-self.compression, self.tension]) * case.is_for_strength
        )
        if truss.displacement_limits is not None:
            shares = np.append(
                shares, np.abs(displacements / truss.displacement_limits[case.index])
            )
        return shares if reached == 1 else np.full(len(shares), 1e9 / (reached + 1))

    def worst_pattern(self, case: SwitchedCase, start: Array) -> WorstPattern:
        """The response is not linear, so analyse every pattern if they are few. Otherwise analyse
        those that the response to each load points to, from the pattern `start`."""
        count = len(start)
        are_few = 2**count <= ALL_ANALYSED
        patterns = (
            every_pattern(count) if are_few else np.r_[[start], start ^ np.eye(count, dtype=bool)]
        )
        shares = np.array([self._utilisations(case, pattern) for pattern in patterns])
        if not are_few:
            gains = shares[1:] - shares[0]
            likely = np.argsort(-(shares[0] + gains.clip(min=0).sum(axis=0)))[:PREDICTED]
            predicted = np.unique(start ^ (gains[:, likely].T > 0), axis=0)
            patterns = np.r_[patterns, predicted]
            shares = np.r_[shares, [self._utilisations(case, pattern) for pattern in predicted]]
        return WorstPattern(float(shares.max()), case.name, patterns[shares.max(axis=1).argmax()])
