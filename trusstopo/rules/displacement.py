"""No joint moves further than its limit, along any axis, in the cases that the limit holds in."""

from collections.abc import Iterator

import numpy as np

from trusstopo.analysis.imposed import imposed_on
from trusstopo.analysis.patterns import Envelope, SwitchedCase, WorstPattern
from trusstopo.arrays import Array
from trusstopo.rules.batch import Batch
from trusstopo.rules.estimate import Estimate
from trusstopo.rules.rule import Rule
from trusstopo.rules.terms import Context, Linear, Term, numbered
from trusstopo.solution import Check
from trusstopo.structure.ground import AXES, GroundStructure
from trusstopo.structure.truss import Truss

LEAST_ROOM = 0.05


def _room(taken: float) -> float:
    """Return the share of a limit that is left to the bars, where the rest is `taken` by springs,
    temperature or settlement. It stays above 0 and falls, so a hopeless layout is rated heavy."""
    return max(1 - taken, LEAST_ROOM / max(taken, 1.0) ** 4)


class Displacement(Rule):
    key = "displacement_limits"

    def is_stated(self, ground: GroundStructure) -> bool:
        return ground.loading.limits is not None

    def missing(self, ground: GroundStructure) -> list[str]:
        return ["material.young"] if ground.material.young is None else []

    def checks(self, truss: Truss) -> Iterator[Check]:
        limits = truss.displacement_limits
        if limits is None or truss.displacements is None:
            return
        sizes = np.abs(truss.displacements)
        shares = np.where(np.isfinite(limits), sizes / limits, -1.0)
        worst = case, node, axis = np.unravel_index(np.argmax(shares), sizes.shape)
        if np.isfinite(limits[worst]):
            place = f"node {node + 1}, along {AXES[axis]}"
            demand, limit = float(sizes[worst]), float(limits[worst])
            yield Check(
                "displacement", demand, limit, "length", place, truss.ground.cases[case], self.key
            )

    def worst_patterns(self, truss: Truss, cases: list[SwitchedCase]) -> list[WorstPattern]:
        limits = truss.displacement_limits
        assert limits is not None and truss.displacements is not None
        listed = (truss.displacements / limits).reshape(len(limits), -1)
        effects = [case.alone.displacements / limits[case.index] for case in cases]
        envelope = Envelope(listed, cases, [effect.reshape(len(effect), -1) for effect in effects])
        return envelope.worst(np.abs(envelope.values))

    def case_utilisations(self, truss: Truss) -> Array:
        assert truss.displacement_limits is not None and truss.displacements is not None
        return (np.abs(truss.displacements) / truss.displacement_limits).max(axis=(1, 2))

    def terms(self, context: Context) -> list[Term]:
        """The rows leave out a joint that moves into a limit's range, so the search rechecks."""
        truss = context.truss
        assert truss.displacement_limits is not None
        limited = np.isfinite(truss.displacement_limits) & ~truss.restraints.fixed
        limited &= context.assembly.free.any(axis=1, keepdims=True)
        limits = truss.displacement_limits[limited] / context.allowance.amplification
        shares = (1 / limits, numbered(len(limits)), context.at.displacement[limited])
        return [Linear(len(limits), [shares], -1.0, 1.0)]

    def screen(self, batch: Batch) -> Array:
        limits = batch.layout.displacement_limits
        assert limits is not None
        shares = (np.abs(batch.displacements) / limits).max(axis=1)
        return batch.allowance.amplification * shares[:, np.isfinite(limits).any(axis=0)]

    def enlarged(self, estimate: Estimate, areas: Array) -> Array:
        """Meet the worst limit at least weight, by virtual work with the forces as they are."""
        truss = estimate.truss
        assembly = estimate.assembly
        assert truss.displacement_limits is not None
        imposed = imposed_on(truss)
        moves = assembly.expanded(estimate.u) + (imposed.displacements if imposed else 0.0)
        shares = moves / truss.displacement_limits
        shares *= estimate.allowance.amplification
        case, joint, axis = np.unravel_index(np.abs(shares).argmax(), shares.shape)
        unit = np.zeros(truss.nodes.shape)
        unit[joint, axis] = 1.0
        virtual = estimate.statics.displacements(assembly.reduced(unit)) @ estimate.statics.pulls
        work = virtual * estimate.forces[case] * truss.lengths
        work *= truss.ground.material.modulus / truss.materials.moduli
        total = (work / estimate.areas).sum()
        share = abs(shares[case, joint, axis])
        if total and (imposed or truss.restraints.springs is not None):
            # Only the part that the bars' forces cause shrinks as their areas grow.
            elastic = share * total / truss.ground.material.modulus / moves[case, joint, axis]
            share = max(elastic, 0.0) / _room(share - elastic)
        work = work * (share / total if total else 0.0)
        ideal = np.sqrt(work.clip(min=0) / truss.lengths)
        sized = areas
        for _ in range(3):
            if abs((share := work @ (1 / sized)) - 1) < 1e-3 or (share < 1 and sized is areas):
                break
            grown = (sized > areas) if sized is not areas else ideal > 0
            spare = 1 - work[~grown] @ (1 / areas[~grown])
            if not (grown.any() and spare > 0):
                return sized * max(share, 1.0)
            sized = np.maximum(areas, ideal * (ideal[grown] @ truss.lengths[grown]) / spare)
        return sized
