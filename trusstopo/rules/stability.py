"""The truss is no mechanism, and does not buckle as a whole below a least factor on its loads."""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import lapack

from trusstopo.analysis.deformed import deformed_of
from trusstopo.analysis.modes import buckling_of, modes_of
from trusstopo.analysis.patterns import SwitchedCase, WorstPattern
from trusstopo.arrays import Array
from trusstopo.rules.batch import Batch
from trusstopo.rules.estimate import Estimate
from trusstopo.rules.mode_screens import largest_eigenvalues, unstable
from trusstopo.rules.pencil import Pencil
from trusstopo.rules.rule import LoadFreeRule, Rule, factored
from trusstopo.rules.standards import first_order_factor, load_level, severest_factor
from trusstopo.rules.terms import Allowance, Context, Term
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss, remembered

AMPLE = 1.6  # times the buckling factor that is asked: a screen needs no eigenvalue beyond it
LESS_STABLE = 0.999  # of the least buckling factor so far: what a pattern must reach to count


def least_factor(ground: GroundStructure) -> float:
    """A resistance factor holds for the whole truss as it does for a strut."""
    stated = ground.stated.get(Stability.key, 1.0)
    factor = severest_factor(ground)
    return max(stated, 1 / factor.multiplier) if stated and factor.is_stated else stated


def is_rigid(truss: Truss) -> bool:
    """Tell whether the truss has freedoms, and no mechanism among them."""
    return bool(modes_of(truss).count) and not modes_of(truss).mechanisms


def _less_stable(case: SwitchedCase, factor: float) -> Array | None:
    """Find a pattern that buckles the truss below this factor."""
    deformed = deformed_of(case.truss)
    return next(case.doubtful(lambda forces: deformed.is_stable(factor * forces)), None)


@remembered
def least_stable(case: SwitchedCase) -> tuple[float, Array]:
    """Return a buckling factor and its pattern, which no small change makes worse. If any pattern's
    factor is below the least allowed, or below that of a first-order analysis, so is this one."""
    ground = case.truss.ground
    modes = modes_of(case.truss)

    def descend(pattern: Array) -> tuple[float, Array]:
        mode = modes.buckling(case.forces(pattern))
        following = case.alone.forces @ modes.sways(mode.shape) <= 0
        is_worse = modes.buckling(case.forces(following)).value < LESS_STABLE * mode.value
        return descend(following) if is_worse else (mode.value, pattern)

    factor, pattern = descend(np.ones(len(case.fields), bool))
    bounds = {first_order_factor(ground), load_level(ground), least_factor(ground)}
    for bound in sorted(bounds, reverse=True):
        if factor >= bound > 0 and (worse := _less_stable(case, bound)) is not None:
            factor, pattern = descend(worse)
    return factor, pattern


class Rigidity(LoadFreeRule):
    is_rechecked = False

    def missing(self, ground: GroundStructure) -> list[str]:
        return ["material.young"] if ground.material.young is None else []

    def checks(self, truss: Truss) -> Iterator[Check]:
        modes = modes_of(truss)
        place = ""
        if modes.mechanisms:
            place = f"node {np.abs(modes.mechanism).max(axis=1).argmax() + 1}"
        yield Check(
            "mechanisms", modes.mechanisms, 0, place=place, source="rank of the equilibrium"
        )


class Stability(Rule):
    key = "buckling.global"
    precedence = 0
    is_costly = True

    def is_stated(self, ground: GroundStructure) -> bool:
        return ground.is_loaded and least_factor(ground) > 0

    def checks(self, truss: Truss) -> Iterator[Check]:
        ground = truss.ground
        if modes_of(truss).mechanisms:
            return
        found = buckling_of(truss)
        case = int(np.argmin([mode.value for mode in found]))
        factor, shape = found[case]
        place = f"node {np.abs(shape).max(axis=1).argmax() + 1}" if factor < np.inf else ""
        least = least_factor(ground)
        check = Check(
            "overall buckling", least, float(factor), "", place, ground.cases[case], self.key, True
        )
        is_raised = least > ground.stated.get(self.key, 1.0)
        yield factored(check, severest_factor(ground)) if is_raised else check

    def has_worst_patterns(self, ground: GroundStructure) -> bool:
        """A result reports its buckling factor even where no least one is asked for."""
        return True

    def worst_patterns(self, truss: Truss, cases: list[SwitchedCase]) -> list[WorstPattern]:
        if not is_rigid(truss):
            return []
        found = [(*least_stable(case), case.name) for case in cases if case.is_for_strength]
        found.sort(key=lambda each: each[0])
        return [
            WorstPattern(least_factor(truss.ground) / factor, case, on)
            for factor, on, case in found
        ]

    def asked(self, ground: GroundStructure, allowance: Allowance) -> float:
        """Return the buckling factor that the search works to."""
        return max(least_factor(ground), allowance.buckling_factor)

    def terms(self, context: Context) -> list[Term]:
        factor = self.asked(context.truss.ground, context.allowance)
        return [Pencil(context, case=k, load_factor=factor) for k in context.critical_cases]

    def critical_cases(self, estimate: Estimate, margin: float) -> tuple[int, ...]:
        truss = estimate.truss
        if not estimate.analyse(truss.areas):
            return ()
        factor = margin * self.asked(truss.ground, estimate.allowance)

        def buckles(strings: Array) -> bool:
            assembly = estimate.assembly
            matrix = assembly.matrix(estimate.equilibrium, truss.springs, factor * strings)
            return bool(lapack.dpotrf(matrix + assembly.support_stiffness)[1])

        strings = estimate.forces[: truss.ground.loading.strength] / truss.lengths
        if len(strings) > 1 and not buckles(strings.min(axis=0)):
            return ()
        return tuple(case for case, row in enumerate(strings) if buckles(row))

    def screen(self, batch: Batch) -> Array:
        """Two rows hold the lowest modes of each case, or 0 if it is far from its limit."""
        factor = self.asked(batch.ground, batch.allowance)
        strings = -factor * batch.forces / batch.lengths[:, None]
        rows = np.zeros((*strings.shape[:2], 2))
        if unstable(batch, AMPLE * strings.max(axis=1)).any():
            for case, own in enumerate(strings.swapaxes(0, 1)):
                if (is_near := unstable(batch, AMPLE * own)).any():
                    rows[is_near, case] = largest_eigenvalues(batch.part(is_near), 2, own[is_near])
        return rows.reshape(len(batch), -1)

    def excess(self, truss: Truss, allowance: Allowance, missed: bool) -> float:
        checks = self.checks(truss) if missed else ()
        asked = self.asked(truss.ground, allowance)
        return max((check._replace(demand=asked).utilisation for check in checks), default=0.0) - 1
