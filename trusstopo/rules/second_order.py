"""The truss reaches its loads without snapping through. Under a code, a combination with a low
buckling factor also passes its checks on the deformed truss, with the code's imperfection.
Without a code, that goes for the perfect truss, where a linear analysis is far out."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trusstopo.analysis.deformed import Deformed
from trusstopo.analysis.imperfections import imperfections
from trusstopo.arrays import Array
from trusstopo.codes.en1993.stability import SWAY
from trusstopo.rules.displacement import displacement_checks
from trusstopo.rules.rule import Rule, factored
from trusstopo.rules.stability import Stability, modes_of
from trusstopo.rules.standards import first_order_factor, load_level, standard_of
from trusstopo.rules.strength import stress_check
from trusstopo.rules.struts import Struts, strut_check, strut_resistances
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss

SNAPPING = 10.0  # a buckling factor above this leaves little chance of snapping through
LINEAR_ERROR = 1.1  # about what the codes accept of a linear analysis, at a buckling factor of 10
BATCH = 1 << 20  # numbers in the imperfections that are analysed at once
ANALYSIS = "large-displacement analysis"


class Effects(NamedTuple):
    """Of one case, or of each in rows. The arrays are zero where a linear analysis will do."""

    reached: Array  # the share of the analysed loads
    least: Array  # of each bar's force, over the imperfections
    greatest: Array
    moves: Array  # (nodes, axes), without an imperfection


class Analysis:
    """Of a truss that is no mechanism."""

    def __init__(self, truss: Truss) -> None:
        self.truss = truss
        self.level = load_level(truss.ground)
        self.threshold = first_order_factor(truss.ground)

    @cached_property
    def deformed(self) -> Deformed:
        return Deformed(self.truss)

    @cached_property
    def capacities(self) -> tuple[Array, Array]:
        """The force that each bar resists in tension, and in compression."""
        truss = self.truss
        tension, compression = truss.materials.limits * truss.areas
        return tension, np.fmin(compression, strut_resistances(truss))

    def is_sensitive(self, forces: Array) -> bool:
        """Whether these forces of a linear analysis call for checks on the deformed truss."""
        return bool(self.threshold) and not self.deformed.is_stable(self.threshold * forces)

    def _may_be_far_out(self, forces: Array) -> bool:
        """Likewise without a code, where those checks count only if they fail by much."""
        return not (self.threshold or self.deformed.is_stable(SNAPPING * forces))

    def _is_overloaded(self, forces: Array) -> bool:
        tension, compression = self.capacities
        capacities = np.where(forces > 0, tension, compression)
        return bool((np.abs(forces) > LINEAR_ERROR * capacities).any())

    def _extremes(self, loads: Array, forces: Array) -> tuple[float, Array]:
        """The share reached, and the forces of the perfect truss and of each imperfect one."""
        deformed = self.deformed
        states = [perfect := deformed.follow(self.level * loads)]
        found = perfect.forces / self.level
        if perfect.reached == 1 and self._may_be_far_out(forces) and self._is_overloaded(found):
            return 1.0, found[None]
        if perfect.reached < 1 or not self.is_sensitive(forces):
            return perfect.reached, np.zeros((1, len(forces)))
        factors, modes = modes_of(self.truss).buckling_below(forces, self.threshold)
        changes = imperfections(self.truss, forces, factors, modes, SWAY)
        for batch in np.array_split(changes, 1 + changes.size // BATCH):
            states += deformed.imperfect(self.level * loads, perfect, batch)
        reached = min(state.reached for state in states)
        return reached, np.array([state.forces for state in states]) * (reached == 1) / self.level

    def effects(self, case: int, loads: Array, forces: Array) -> Effects:
        """`loads` and the `forces` of a linear analysis are the case's own, or a pattern's."""
        ground = self.truss.ground
        freedoms = self.deformed.freedoms
        loads = freedoms.reduce(loads)
        reached, found = 1.0, np.zeros((1, len(forces)))
        if case < ground.loading.strength:
            reached, found = self._extremes(loads, forces)
        moves = np.zeros(ground.nodes.shape)
        reach = np.inf if ground.displacement_limits is None else ground.displacement_limits[case]
        is_limited = reached == 1 and np.isfinite(reach).any()
        if is_limited and (self.is_sensitive(forces) or self._may_be_far_out(forces)):
            state = self.deformed.follow(loads)
            reached = state.reached
            own = freedoms.expand(state.moves)[0]
            if self.threshold or (np.abs(own) > LINEAR_ERROR * reach).any():
                moves = own
        return Effects(np.array(reached), found.min(axis=0), found.max(axis=0), moves)


def effects_of(truss: Truss) -> Effects | None:
    """In each case. None where the rule does not hold, or the linear checks of stability fail."""
    if "second order" not in truss.analyses:
        truss.analyses["second order"] = None
        if SecondOrder().is_stated(truss.ground) and _is_stable(truss):
            analysis = Analysis(truss)
            cases = enumerate(zip(truss.loads, truss.forces))
            found = [analysis.effects(case, *own) for case, own in cases]
            truss.analyses["second order"] = Effects(*map(np.array, zip(*found)))
    return truss.analyses["second order"]


def _is_stable(truss: Truss) -> bool:
    modes = modes_of(truss)
    if modes.mechanisms or not modes.count:
        return False
    return all(check.utilisation < 1 + 1e-4 for check in Stability().checks(truss))


def _snap_through(truss: Truss, reached: Array) -> Check:
    ground = truss.ground
    case = int(reached.argmin())
    if reached[case] == 1:
        return Check("snap-through", 0, 0, source=ANALYSIS)
    level = load_level(ground) if case < ground.loading.strength else 1.0
    limit = level * float(reached[case])
    check = Check("snap-through", level, limit, "", "", ground.cases[case], ANALYSIS, True)
    return factored(check, ground.material.strut_factor)


class SecondOrder(Rule):
    """A program has no rows for it. The search allows for what it adds to the other rules."""

    key = Stability.key

    def is_stated(self, ground: GroundStructure) -> bool:
        return Stability().is_stated(ground)

    def checks(self, truss: Truss) -> Iterator[Check]:
        if (effects := effects_of(truss)) is None:
            return
        ground = truss.ground
        yield _snap_through(truss, effects.reached)
        strength = slice(ground.loading.strength)
        least, greatest = effects.least[strength], effects.greatest[strength]
        found = []
        if least.any() or greatest.any():
            stresses = [
                stress_check(truss, own, "second-order stress") for own in (least, greatest)
            ]
            found.append(max(stresses, key=lambda check: check.utilisation))
            if Struts().is_stated(ground):
                found.append(strut_check(truss, least, "second-order strut buckling"))
        if effects.moves.any():
            moved = replace(truss, displacements=effects.moves)
            found += displacement_checks(moved, "second-order displacement")
        source = standard_of(ground).second_order_clause
        for check in found:
            yield check._replace(source=f"{check.source}; {source}")

    def not_covered(self, truss: Truss) -> Iterator[str]:
        if not self.is_stated(truss.ground):
            yield "overall buckling and snap-through"
