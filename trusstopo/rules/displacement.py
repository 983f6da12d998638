"""No joint moves further than its limit, along any axis, in the cases that the limit holds in."""

from collections.abc import Iterator

import numpy as np

from trusstopo.rules.rule import Rule
from trusstopo.rules.terms import Context, Linear, Term, numbered
from trusstopo.solution import Check
from trusstopo.structure.ground import AXES, GroundStructure
from trusstopo.structure.truss import Truss


def displacement_checks(truss: Truss, rule: str = "displacement") -> Iterator[Check]:
    """One, unless no limit applies."""
    ground = truss.ground
    if ground.displacement_limits is None or truss.displacements is None:
        return
    moves = np.abs(truss.displacements)
    shares = np.where(
        np.isfinite(ground.displacement_limits), moves / ground.displacement_limits, -1.0
    )
    worst = case, node, axis = np.unravel_index(np.argmax(shares), moves.shape)
    if np.isfinite(ground.displacement_limits[worst]):
        place = f"node {node + 1}, along {AXES[axis]}"
        sizes = float(moves[worst]), float(ground.displacement_limits[worst])
        yield Check(rule, *sizes, "length", place, ground.cases[case], Displacement.key)


class Displacement(Rule):
    key = "displacement_limits"

    def is_stated(self, ground: GroundStructure) -> bool:
        return ground.loading.limits is not None

    def missing(self, ground: GroundStructure) -> list[str]:
        return ["material.young"] * (ground.material.young is None)

    def checks(self, truss: Truss) -> Iterator[Check]:
        return displacement_checks(truss)

    def terms(self, context: Context) -> list[Term]:
        ground = context.truss.ground
        assert ground.displacement_limits is not None
        limited = np.isfinite(ground.displacement_limits) & ~ground.restraints.fixed
        limited &= context.free.any(axis=1, keepdims=True)
        reach = ground.displacement_limits[limited] / context.allowance.amplification
        shares = (1 / reach, numbered(len(reach)), context.at.displacement[limited])
        return [Linear(len(reach), [shares], -1.0, 1.0)]
