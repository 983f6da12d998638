"""Each joint of a plane truss of tubes is a welded one that the code covers and passes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from trusstopo.analysis.frame import end_moments
from trusstopo.analysis.modes import buckling_of
from trusstopo.analysis.patterns import SwitchedCase, WorstPattern, worst_first
from trusstopo.analysis.second_order import SNAPPING
from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.rules.batch import Batch
from trusstopo.rules.joints import practice
from trusstopo.rules.joints.evaluation import Evaluation, section_shares
from trusstopo.rules.joints.records import joints_of, notes_of
from trusstopo.rules.joints.report import Report
from trusstopo.rules.rule import OptionalRule
from trusstopo.rules.standards import first_order_factor
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss, remembered


@remembered
def _report(truss: Truss) -> Report:
    return Report(truss)


@remembered
def _evaluation(batch: Batch) -> Evaluation:
    return Evaluation(batch)


def _is_sensitive(truss: Truss) -> bool:
    """Tell whether the bars are checked on the deformed truss too."""
    ample = first_order_factor(truss.ground) or SNAPPING
    return any(mode.value < ample for mode in buckling_of(truss))


def _secondary(truss: Truss) -> Array:
    """Return the greatest bending stress that rigid joints add to each bar."""
    evaluation = _report(truss).evaluation
    table, kinds = evaluation.table, evaluation.bars.kinds
    moments = end_moments(truss, table.inertias[kinds])[: truss.ground.loading.strength]
    return np.abs(moments).max(axis=(0, 2), initial=0.0) / table.tubes(kinds).modulus


class WeldedJoints(OptionalRule):
    key = "joints.rule"
    needs_members = True

    def require(self, ground: GroundStructure) -> None:
        if ground.axes != 2:
            raise InputError(f"{self.key}: welded joints are checked only in a plane truss")
        if np.isnan(ground.units.pascals):
            raise InputError(
                f"{self.key}: the code limits walls and yield stresses in real units; "
                "give length and force in [units]"
            )
        properties = ground.properties
        if np.isnan(properties.limits(properties.sample_ids)).any():
            raise InputError(f"material.tension: missing; {self.key} takes it as the yield stress")

    def checks(self, truss: Truss) -> Iterator[Check]:
        return _report(truss).checks()

    def faults(self, truss: Truss) -> Iterator[str]:
        return _report(truss).faults()

    def not_covered(self, truss: Truss) -> Iterator[str]:
        if not self.is_stated(truss.ground):
            yield from ("connections", "bending")
            return
        yield "the joints at supports"
        yield "welds of less than full strength, and the plates at caps and kinks"
        yield "loads between joints, and what a load or a stay does to the chord's wall"
        yield "the moments of rigid joints, and those out of the plane"
        if _is_sensitive(truss):
            yield "the joints under the forces of the deformed truss"

    def notes(self, truss: Truss) -> Iterator[str]:
        return notes_of(_report(truss)) if self.is_stated(truss.ground) else iter(())

    def findings(self, truss: Truss) -> dict[str, Any]:
        if not self.is_stated(truss.ground):
            return {}
        return {"joints": joints_of(_report(truss)), "secondary_stresses": _secondary(truss)}

    def worst_patterns(self, truss: Truss, cases: list[SwitchedCase]) -> list[WorstPattern]:
        """The check itself tries every pattern, whether or not these come to be listed."""
        report = _report(truss)
        shares = report.case_shares()[truss.ground.loading.strength :]
        found = map(WorstPattern, shares, *zip(*report.cases.patterns)) if len(shares) else ()
        names = {case.name for case in cases}
        return worst_first([pattern for pattern in found if pattern.case in names])

    def case_utilisations(self, truss: Truss) -> Array:
        strength = truss.ground.loading.strength
        found = np.zeros(len(truss.ground.cases))
        found[:strength] = _report(truss).case_shares()[:strength]
        return found

    def section_screen(self, batch: Batch) -> Array:
        return section_shares(batch)

    def bar_screen(self, batch: Batch) -> Array:
        """The kinds are those of `joints.evaluation.Kind`."""
        return _evaluation(batch).screen()

    def surcharges(self, batch: Batch) -> Array:
        return practice.surcharges(_evaluation(batch))
