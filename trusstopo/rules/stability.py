"""The truss is no mechanism, and does not buckle as a whole below a least factor on its loads."""

from collections.abc import Iterator

import numpy as np

from trusstopo.analysis.modes import Mode, Modes
from trusstopo.rules.pencil import Pencil
from trusstopo.rules.rule import Rule, factored
from trusstopo.rules.terms import Context, Term
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss


def modes_of(truss: Truss) -> Modes:
    if "modes" not in truss.analyses:
        truss.analyses["modes"] = Modes(truss)
    return truss.analyses["modes"]


def buckling_of(truss: Truss) -> list[Mode]:
    """In each strength case."""
    if "buckling" not in truss.analyses:
        forces = truss.forces[: truss.ground.loading.strength]
        truss.analyses["buckling"] = list(map(modes_of(truss).buckling, forces))
    return truss.analyses["buckling"]


class Rigidity(Rule):
    def missing(self, ground: GroundStructure) -> list[str]:
        return ["material.young"] * (ground.material.young is None)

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

    def least_factor(self, ground: GroundStructure) -> float:
        """A resistance factor holds for the whole truss as it does for a strut."""
        stated = ground.stated.get(self.key, 1.0)
        factor = ground.material.strut_factor
        return max(stated, 1 / factor.multiplier) if stated and factor.is_stated else stated

    def is_stated(self, ground: GroundStructure) -> bool:
        return ground.is_loaded and self.least_factor(ground) > 0

    def checks(self, truss: Truss) -> Iterator[Check]:
        ground = truss.ground
        if modes_of(truss).mechanisms:
            return
        found = buckling_of(truss)
        case = int(np.argmin([mode.value for mode in found]))
        factor, shape = found[case]
        place = f"node {np.abs(shape).max(axis=1).argmax() + 1}" * bool(factor < np.inf)
        least = self.least_factor(ground)
        check = Check(
            "overall buckling", least, float(factor), "", place, ground.cases[case], self.key, True
        )
        is_raised = least > ground.stated.get(self.key, 1.0)
        yield factored(check, ground.material.strut_factor) if is_raised else check

    def terms(self, context: Context) -> list[Term]:
        ground = context.truss.ground
        factor = self.least_factor(ground)
        return [Pencil(context, case=k, load_factor=factor) for k in context.buckling_cases]
