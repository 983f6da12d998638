"""The local solves of model 2: where they start, on which bars, and how much work they get."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trusstopo.analysis.operators import Operators
from trusstopo.analysis.statics import Stiffness
from trusstopo.arrays import locate
from trusstopo.engine.nonlinear.default import default_method
from trusstopo.engine.nonlinear.feasible import FeasibleNewton
from trusstopo.models import sizing
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.solver import solve_convex
from trusstopo.models.convex.ties import vertex
from trusstopo.models.kinds import COMPLIANCE, PLASTIC, STRESS
from trusstopo.models.local.elastic import VolumesAndDisplacements
from trusstopo.models.monitor import Monitor
from trusstopo.search.elastic.approach import approach, pays
from trusstopo.search.elastic.local import MAX_ITERATIONS, Local, descend, even_truss
from trusstopo.structure.candidates import ListedBars
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss

FULL_PROGRAM = 2000  # candidates times cases, up to which all are tried in one program
TOLERANCE = 1e-10
NEAR_ENOUGH = 0.1  # further above the bound, the limits on vanished bars may be to blame
MANY_BARS = 300
OVERHEAD = 5000  # of an iteration, in Jacobian entries
WORK = 14_000_000  # iterations times Jacobian entries; unlike a clock, it gives repeatable results
NEAR_MARGIN = 1e-4  # for a start that is nearly an optimum
PASSES = 4  # of dropping the vanished bars, whose stress limits then no longer bind


def _with_limits_passed_on(truss: Truss) -> Truss:
    """Nothing holds an unloaded joint in the middle of a chain, so a limit there would cost the
    program nothing. It moves with its neighbours, so they take on its limit."""
    ground = truss.ground
    bars = truss.bars
    if ground.displacement_limits is None or ground.loading.limits is None:
        return truss
    limits = ground.displacement_limits.swapaxes(0, 1).copy()
    stiffness = Stiffness.of(truss)
    shaking = np.random.default_rng(0).normal(size=(1, *ground.nodes.shape))
    uncarried = stiffness.respond(shaking * stiffness.assembly.used[:, None]).residuals[0]
    loose = (np.abs(uncarried).max(axis=1) > 1e-6) & ~ground.loading.loaded
    source, target = np.r_[bars, bars[:, ::-1]][loose[bars.T.ravel()]].T
    while (limits[source] < limits[target]).any():
        np.minimum.at(limits, target, limits[source])
    passed_on = replace(ground.loading.limits, named=limits.swapaxes(0, 1))
    return replace(truss, ground=replace(ground, loading=replace(ground.loading, limits=passed_on)))


class LocalSearch:
    def __init__(self, ground: GroundStructure, relaxation: Formulation, monitor: Monitor) -> None:
        self.relaxation = relaxation
        self.ground = ground
        self.monitor = monitor
        self.work = 0
        self.converged = False

    def _from(self, truss: Truss, guarded: bool, margin: float) -> Local:
        """Optimise these bars, from this design made thicker by a margin.

        Full steps are far quicker here; the `guarded` default method is surer.
        """
        truss = sizing.elastic(_with_limits_passed_on(truss))
        elastic = VolumesAndDisplacements(Operators(truss.ground, truss.ids), STRESS)
        program = elastic.program
        factor = (1 + margin) * sizing.overload(truss)
        assert truss.displacements is not None
        x = elastic.variables(truss.areas * factor, truss.displacements / factor)
        x = program.inside(x, 1e-12)
        if guarded:
            sigma = margin / 5 * program.objective(x) / len(program.sides[0])
            steps = default_method(program, x, TOLERANCE, sigma, margin / 5)
        else:
            steps = FeasibleNewton("none", arc=True)(program, x, TOLERANCE)
        cost = program.jacobian(x).nnz + OVERHEAD
        before = len(self.monitor.history)
        budget = WORK if self.converged else 2 * WORK
        allowed = min(MAX_ITERATIONS, max((budget - self.work) // cost, 0 if self.work else 120))
        if allowed < 20:
            return Local(None, False)
        local = descend(elastic, steps, TOLERANCE, self.monitor, allowed)
        self.work += cost * (len(self.monitor.history) - before)
        self.converged |= local.converged
        return local._replace(truss=local.truss and replace(local.truss, ground=self.ground))

    def _shrinking(self, truss: Truss | None) -> Iterator[Local]:
        if truss is None:
            return
        if pays(truss):  # a rough optimum by the quick program, and then the exact one beside it
            had_converged = self.converged
            if near := approach(_with_limits_passed_on(truss), self.monitor):
                near = replace(near, ground=self.ground)
                yield Local(near, False)
                yield (local := self._from(near, True, NEAR_MARGIN))
                if local.converged:
                    return
            if had_converged:  # the slow way is not worth taking for a second opinion
                return
        guarded = False
        for _ in range(PASSES):
            yield (local := self._from(truss, guarded, 0.05))
            if local.converged and local.truss and len(local.truss.ids) == len(truss.ids):
                return
            guarded = not (local.converged or guarded)
            truss = local.truss or truss

    def _on_all_bars(self, plastic: Truss, thorough: bool) -> Iterator[Local]:
        ground = self.ground
        even = even_truss(Operators(ground, ground.candidates.all()), plastic.volume)
        areas = even.areas / 10
        areas[locate(plastic.ids, even.ids)] += plastic.areas
        biased = even.resized(areas)
        yield self._from(even, False, 0.5)
        for start, margin in ((biased, 0.05), (even, 0.5)):
            if thorough or not self.converged:
                yield self._from(start, True, margin)

    def _thinned(self, plastic: Truss) -> Truss:
        """Hundreds of hair-thin bars stall a local solve, and are worth under a percent."""
        relaxation = self.relaxation
        truss = replace(plastic, ground=relaxation.ground)
        target = 1.02 * PLASTIC.objective(plastic)
        for _ in range(4):
            if len(truss.ids) > MANY_BARS:
                truss = vertex(relaxation, truss, target, self.monitor, [0.2])
        return replace(truss, ground=self.ground)

    def optima(self, plastic: Truss, stiff: Truss | None) -> Iterator[Local]:
        """`stiff` is the truss for the displacement limits alone, if they govern."""
        ground = self.ground
        if stiff and not ground.properties.are_bounded and sizing.finish(stiff, STRESS):
            yield from self._shrinking(stiff)
        candidates = ground.candidates
        size = candidates.count * len(ground.cases) if candidates.most < 1e5 else np.inf
        # A list of bars is first taken as the thesis takes it: the limits hold on all of them.
        is_short_list = isinstance(candidates, ListedBars) and size <= FULL_PROGRAM
        as_given = ground.properties.keeps_all or is_short_list
        if as_given:
            yield from (found := list(self._on_all_bars(plastic, thorough=size <= FULL_PROGRAM)))
            best = STRESS.best([local.truss for local in found if local.converged])
            near = (1 + NEAR_ENOUGH) * PLASTIC.objective(plastic)
            if ground.properties.keeps_all or (best and STRESS.objective(best) <= near):
                return
        yield from self._shrinking(self._thinned(plastic))
        is_needless = ground.properties.are_bounded or (stiff and self.converged)
        if ground.displacement_limits is not None and not is_needless:
            properties = ground.properties.without_surcharge()
            bare = replace(ground, loading=ground.loading.bare(), properties=properties)
            if stiffest := solve_convex(Formulation(bare, COMPLIANCE), 1e-6, self.monitor)[0]:
                yield from self._shrinking(replace(stiffest, ground=ground, displacements=None))
        if not as_given and size <= FULL_PROGRAM * (1 / 4 if self.converged else 2):
            found = list(self._on_all_bars(plastic, thorough=False))
            yield from found
            yield from self._shrinking(STRESS.best([local.truss for local in found]))
