"""The truss reaches its loads without snapping through. Under a code, a combination with a low
buckling factor also passes its checks on the deformed truss, with the code's imperfection.
Without a code, that goes for the perfect truss, where a linear analysis is far out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trusstopo.analysis.modes import buckling_of
from trusstopo.analysis.patterns import SwitchedCase, WorstPattern, worst_first
from trusstopo.analysis.second_order import SNAPPING, Effects, SecondOrderAnalysis
from trusstopo.arrays import Array
from trusstopo.rules.bars import FurtherForcesRule
from trusstopo.rules.displacement import Displacement
from trusstopo.rules.rule import factored
from trusstopo.rules.stability import Stability, is_rigid, least_factor, least_stable
from trusstopo.rules.standards import first_order_factor, load_level, severest_factor, standard_of
from trusstopo.rules.terms import Allowance
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss, remembered

ANALYSIS = "large-displacement analysis"
CLEAR = 1.003  # times a buckling factor that must be exceeded, and not merely reached
RELAXED = (
    1.6,
    3.0,
    5.5,
)  # buckling factors that the search tries, as multiples of the loads' level
GENEROUS = 1.1  # times what the deformed truss added last time, since that changes a little
MOST_ROUNDS = 3  # of allowances, before the truss is made stiffer instead
STIFFER = 1.6  # times its buckling factor


@remembered
def _effects(truss: Truss, rule: "SecondOrder") -> Effects | None:
    if not (rule.is_stated(truss.ground) and is_rigid(truss)):
        return None
    if not all(check.utilisation < 1 + 1e-4 for check in Stability().checks(truss)):
        return None
    analysis = rule.analysis(truss)
    found = map(analysis.effects, range(len(truss.forces)), truss.loads, truss.forces)
    return Effects(*map(np.array, zip(*found)))


def _stiffer(truss: Truss, effects: Effects) -> float:
    """Return a higher buckling factor, for a truss that fails when it is deformed."""
    needed = CLEAR * min(mode.value for mode in buckling_of(truss)) / effects.reached.min()
    ample = CLEAR * first_order_factor(truss.ground)
    if not ample and effects.reached.min() == 1:
        ample = CLEAR * SNAPPING
    return max(needed, min(STIFFER * needed, ample))


def _snap_through(truss: Truss, reached: Array) -> Check:
    ground = truss.ground
    case = int(reached.argmin())
    if reached[case] == 1:
        return Check("snap-through", 0, 0, source=ANALYSIS)
    level = load_level(ground) if case < ground.loading.strength else 1.0
    limit = level * float(reached[case])
    check = Check("snap-through", level, limit, "", "", ground.cases[case], ANALYSIS, True)
    return factored(check, severest_factor(ground))


class SecondOrder(FurtherForcesRule):
    """A program has no rows for it. The search allows for what it adds to the other rules."""

    key = Stability.key
    precedence = 0

    def is_stated(self, ground: GroundStructure) -> bool:
        return Stability().is_stated(ground)

    def analysis(self, truss: Truss) -> SecondOrderAnalysis:
        level, threshold = load_level(truss.ground), first_order_factor(truss.ground)
        return SecondOrderAnalysis(truss, level, threshold, self.capacities(truss))

    def effects(self, truss: Truss) -> Effects | None:
        """Return each case's, or None if the rule does not hold or the truss buckles anyway."""
        return _effects(truss, self)

    def checks(self, truss: Truss) -> Iterator[Check]:
        if (effects := self.effects(truss)) is None:
            return
        yield _snap_through(truss, effects.reached)
        strength = truss.ground.loading.strength
        extremes = np.array([effects.least[:strength], effects.greatest[:strength]])
        found = [
            max(
                (rule.check(truss, forces) for forces in extremes),
                key=lambda check: check.utilisation,
            )
            for rule in self.stated_rules(truss)
            if extremes.any()
        ]
        if effects.displacements.any():
            found += Displacement().checks(replace(truss, displacements=effects.displacements))
        clause = standard_of(truss.ground).second_order_clause
        for check in found:
            yield check._replace(
                rule=f"second-order {check.rule}", source=f"{check.source}; {clause}"
            )

    def not_covered(self, truss: Truss) -> Iterator[str]:
        if not self.is_stated(truss.ground):
            yield "overall buckling and snap-through"

    def worst_patterns(self, truss: Truss, cases: list[SwitchedCase]) -> list[WorstPattern]:
        if not is_rigid(truss):
            return []
        found = sorted(((*least_stable(case), case) for case in cases), key=lambda each: each[0])
        least = least_factor(truss.ground)
        if any(case.is_for_strength and factor < least for factor, _, case in found):
            return []
        analysis = self.analysis(truss)
        ample = max(analysis.threshold, SNAPPING * analysis.level)
        return worst_first(
            [analysis.worst_pattern(case, on) for factor, on, case in found if factor < ample]
        )

    def first_allowance(self, ground: GroundStructure, allowance: Allowance) -> Allowance:
        """At first the search keeps to trusses for which a linear analysis will do."""
        ample = max(load_level(ground), first_order_factor(ground))
        return allowance._replace(buckling_factor=CLEAR * ample)

    def relaxations(self, ground: GroundStructure, allowance: Allowance) -> list[Allowance]:
        """A truss with a low buckling factor is lighter, but must also pass when deformed."""
        factors = {max(load_level(ground) * factor, least_factor(ground)) for factor in RELAXED}
        lower = [factor for factor in sorted(factors) if factor < allowance.buckling_factor]
        return [allowance._replace(buckling_factor=factor) for factor in lower]

    def tightened(self, truss: Truss, allowance: Allowance) -> Allowance | None:
        """Allow for what the deformed truss adds to the linear one, or else make it stiffer."""
        effects = self.effects(truss)
        if effects is None or not any(self.faults(truss)):
            return None
        if effects.reached.min() < 1 or allowance.rounds >= MOST_ROUNDS:
            return Allowance(buckling_factor=_stiffer(truss, effects))
        _, least, greatest, displacements = effects
        pull = (greatest.max(axis=0) - truss.strength_forces.max(axis=0)) * (greatest > 0).any(
            axis=0
        )
        push = (truss.strength_forces.min(axis=0) - least.min(axis=0)) * (least < 0).any(axis=0)
        amplification = 1.0
        if displacements.any() and (limits := truss.displacement_limits) is not None:
            linear = Displacement().case_utilisations(truss).max()
            amplification = np.abs(displacements / limits).max() / linear
        return allowance._replace(
            pull=np.maximum(allowance.pull, GENEROUS * pull),
            push=np.maximum(allowance.push, GENEROUS * push),
            amplification=max(allowance.amplification, 1 + GENEROUS * (amplification - 1)),
            rounds=allowance.rounds + 1,
        )
