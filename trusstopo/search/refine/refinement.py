"""Refine a design under any model that allows it.

The joints are always placed for the plastic model. With one load case that is also the best place
for models 1 to 3, which then size the bars in their own terms.
"""

from dataclasses import replace

import numpy as np

from trusstopo.errors import TrussError
from trusstopo.models import sizing
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.ties import vertex
from trusstopo.models.kinds import PLASTIC
from trusstopo.models.monitor import STOPS, Monitor
from trusstopo.models.outcome import Outcome
from trusstopo.models.scales import Scales
from trusstopo.search import solver
from trusstopo.search.refine.search import Search
from trusstopo.search.refine.space import RefinementSpace
from trusstopo.structure.domain import MATCH
from trusstopo.structure.overlap import stacks
from trusstopo.structure.truss import Truss

SAME = 1e-9


class Refinement:
    def __init__(self, start: Outcome, monitor: Monitor) -> None:
        self.start = start
        self.optimum = start.truss
        self.monitor = monitor
        self.model = start.model
        self.ground = start.truss.ground
        self.scales = Scales(self.ground, self.model)
        plastic = self.scales.scaled
        if self.model.stiffest:
            plastic = replace(plastic, properties=plastic.properties.unbounded())
        self.space = RefinementSpace(plastic)
        self.space.keeps_bars |= self.ground.properties.are_listed
        self.search = Search(self.space, monitor)
        monitor.unit = self.scales.objective
        self.start = self._unstacked(start)

    def _scaled(self, truss: Truss) -> Truss:
        areas = truss.areas / self.scales.area
        forces = truss.forces / self.scales.force
        scaled = Truss.of_candidates(self.space.ground, truss.ids, areas, forces)
        return sizing.finish(scaled, PLASTIC) or scaled

    def _unstacked(self, start: Outcome) -> Outcome:
        """Return the start as it would be built, with the joints that stacked bars leave out."""
        truss = start.truss
        margin = MATCH * self.ground.size
        if self.space.keeps_bars or not stacks(self.ground.nodes, truss.bars, margin)[1].any():
            return start
        return self.design(self._scaled(truss).trimmed(), start.status) or start

    def first_layout(self) -> Truss:
        """Return the start, as the simplest of the plastic trusses that are as good."""
        ground = self.space.ground
        truss = self._scaled(self.optimum)
        if self.space.keeps_bars:
            return truss.trimmed()
        target = (1 + SAME) * PLASTIC.objective(truss)
        formulation = Formulation(ground, PLASTIC)
        layout = vertex(formulation, truss, target, self.monitor).trimmed()
        # With self-weight, each joint of a chain needs a hanger, and one long bar needs none.
        longer = self.search.relinked(layout) if ground.loading.weights is not None else None
        return longer if longer and PLASTIC.objective(longer) <= target else layout

    def design(self, layout: Truss, status: str) -> Outcome | None:
        """Size the layout for the model in the user's units, or return None if it fails."""
        try:
            parted = self.search.unstacked(layout)
        except STOPS as cause:
            self.monitor.stopped_by(cause)
            return None
        if parted is None:
            return None
        scales = self.scales
        model = self.model
        ground = self.space.problem(parted, self.ground, self.space.real(parted.nodes))
        areas = parted.areas * scales.area
        forces = parted.forces * scales.force
        rough = Truss.of_candidates(ground, np.arange(len(areas)), areas, forces)
        truss = sizing.finish(rough, model)
        cost = PLASTIC.objective(parted)
        expected = (cost**2 if model.stiffest else cost) * scales.objective
        is_sized = truss is not None and model.objective(truss) <= (1 + 1e-7) * expected
        try:
            resized = solver.resolve(ground, model, truss if is_sized else None).truss
        except TrussError:
            resized = None
            status = "stopped"
        truss = resized if ground.loading.switches else model.best([truss, resized])
        return Outcome(truss, model, status, None, start=self.start.truss) if truss else None

    def status(self, layout: Truss) -> str:
        unsettled = any(layout is other for other in self.search.unsettled)
        return "stopped" if unsettled or self.monitor.expired else "locally_optimal"

    @property
    def unrefined(self) -> Outcome:
        start = self.start
        return replace(start, status="stopped", lower_bound=None, start=start.truss)

    def refined(self) -> Outcome:
        search = self.search
        design = None
        try:
            first = self.first_layout()
            if layout := search.settled(first):
                ceiling = PLASTIC.objective(search.unstacked(first) or first)
                layout = search.without_hairs(search.crossed(layout), ceiling)
                design = self.design(layout, self.status(layout))
        except STOPS as cause:
            self.monitor.stopped_by(cause)
            design = self.design(search.best, "stopped") if search.best else None
        if design is None or design.objective > (1 + SAME) * self.start.objective:
            return self.unrefined
        return self.compared([design])[0]

    def compared(self, designs: list[Outcome]) -> list[Outcome]:
        """Compare with the optimum itself, unless merging its stacked bars costs too much."""
        least = min(design.objective for design in designs)
        if least > (1 + SAME) * self.model.objective(self.optimum):
            return designs
        return [replace(design, start=self.optimum) for design in designs]
