"""Under a code, a bar is strong enough to hold the struts that lean on it, at any buckling factor.

With every strut leaning by 1/200, the brace of a straight chord takes 1% of the chord's force, as
in EN 1993-1-1, 5.3.3(4) and AISC 360, appendix 6. That is not added to a force of the same sign.
"""

from collections.abc import Iterator

import numpy as np

from trusstopo.analysis.imperfections import leaning_forces, leaning_influences
from trusstopo.analysis.patterns import (
    Envelope,
    SwitchedCase,
    WorstPattern,
    every_pattern,
    worst_first,
)
from trusstopo.arrays import Array, largest
from trusstopo.codes.en1993.stability import SWAY
from trusstopo.rules.bars import FurtherForcesRule
from trusstopo.rules.rule import CHECK_TOLERANCE
from trusstopo.rules.second_order import GENEROUS
from trusstopo.rules.stability import Stability, is_rigid
from trusstopo.rules.standards import standard_of
from trusstopo.rules.struts import IDLE, compressions
from trusstopo.rules.terms import Allowance
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss, remembered

BATCH = 1 << 20  # forces of the patterns that are tried at once
GOVERNING = 0.7  # of a bar's resistance: a bracing force above it is allowed for


@remembered
def _bracing_forces(truss: Truss) -> Array:
    """Return forces that may have either sign, as (strength cases, bars)."""
    pushes = compressions(truss.strength_forces)
    return leaning_forces(truss, pushes, SWAY) if is_rigid(truss) else np.zeros(pushes.shape)


def _demands(braced: Array, least: Array, greatest: Array) -> Array:
    """Return the tension and the compression of bars whose forces from the loads lie between
    these. Only a force of the other sign counts, as a relief."""
    return np.array([braced + greatest.clip(max=0), braced - least.clip(min=0)]).clip(min=0)


class Bracing(FurtherForcesRule):
    """A program has no rows for it. The search allows for it in the bars that it governs."""

    key = Stability.key

    def is_stated(self, ground: GroundStructure) -> bool:
        return Stability().is_stated(ground) and standard_of(ground).is_code

    def checks(self, truss: Truss) -> Iterator[Check]:
        braced = _bracing_forces(truss)
        forces = truss.strength_forces
        if not (braced > IDLE * largest(forces)).any():
            return
        pull, push = _demands(braced, forces, forces)
        # Of two checks that are equal, a pull goes by its stress and a push by its buckling.
        rules = self.stated_rules(truss)
        found = [rule.check(truss, pull) for rule in rules]
        found += [rule.check(truss, -push) for rule in reversed(rules)]
        check = max(found, key=lambda check: check.utilisation)
        clause = standard_of(truss.ground).bracing_clause
        yield check._replace(rule="bracing force", source=f"{check.source}; {clause}")

    def not_covered(self, truss: Truss) -> Iterator[str]:
        if Stability().is_stated(truss.ground) and not self.is_stated(truss.ground):
            yield "imperfections"

    def worst_patterns(self, truss: Truss, cases: list[SwitchedCase]) -> list[WorstPattern]:
        """Return those that fail. Every pattern is tried, but only for the bars that could not
        hold all the struts at their greatest pushes."""
        if not is_rigid(truss):
            return []
        least, greatest = Envelope.of_forces(truss, cases).values
        braced = leaning_forces(truss, (-least).clip(min=0)[None], SWAY)[0]
        capacities = self.capacities(truss)
        bars = np.flatnonzero((_demands(braced, least, greatest) > capacities).any(axis=0))
        if not len(bars):
            return []
        influences = SWAY * np.array(list(leaning_influences(truss, bars)))
        found = []
        for case in (case for case in cases if case.is_for_strength):
            patterns = every_pattern(len(case.fields))
            shares = []
            for batch in np.array_split(patterns, 1 + len(patterns) * len(truss.bars) // BATCH):
                forces = case.forces(batch)
                demands = _demands(
                    compressions(forces) @ influences.T, forces[:, bars], forces[:, bars]
                )
                shares.extend(np.nan_to_num(demands / capacities[:, None, bars]).max(axis=(0, 2)))
            found.append(WorstPattern(max(shares), case.name, patterns[np.argmax(shares)]))
        return worst_first([worst for worst in found if worst.utilisation > 1 + CHECK_TOLERANCE])

    def tightened(self, truss: Truss, allowance: Allowance) -> Allowance | None:
        """Allow for the bracing forces of the bars that they govern, or nearly do."""
        if not any(self.faults(truss)):
            return None
        braced = _bracing_forces(truss)
        pushes = braced - truss.strength_forces.clip(min=0)
        tension, compression = GOVERNING * self.capacities(truss)
        added = GENEROUS * (braced * ((pushes > compression) | (braced > tension))).max(axis=0)
        return allowance._replace(
            pull=np.maximum(allowance.pull, added), push=np.maximum(allowance.push, added)
        )
