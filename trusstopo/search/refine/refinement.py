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
from trusstopo.search.refine.frame import Frame, FrameSite
from trusstopo.search.refine.search import Search
from trusstopo.structure.domain import MATCH
from trusstopo.structure.overlap import stacks
from trusstopo.structure.truss import Truss

ROUNDING = 1e-9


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
        self.site = FrameSite(plastic)
        self.site.keeps_bars |= self.ground.properties.are_listed
        self.search = Search(self.site, monitor)
        monitor.unit = self.scales.objective
        self.start = self._unstacked(start)

    def _scaled(self, truss: Truss) -> Truss:
        scales = self.scales
        scaled = Truss(
            self.site.ground, truss.ids, truss.areas / scales.area, truss.forces / scales.force
        )
        return sizing.finish(scaled, PLASTIC) or scaled

    def _unstacked(self, start: Outcome) -> Outcome:
        """The start as it would be built, with the joints that stacked bars do not pay for."""
        truss = start.truss
        if (
            self.site.keeps_bars
            or not stacks(truss.ground.nodes, truss.bars, MATCH * self.ground.size)[1].any()
        ):
            return start
        return self.design(Frame.of(self._scaled(truss)), start.status) or start

    def first_frame(self) -> Frame:
        """The start, as the simplest of the plastic trusses that are as good."""
        own = self.optimum
        ground = self.site.ground
        truss = self._scaled(own)
        if self.site.keeps_bars:
            return Frame.of(truss)
        target = (1 + ROUNDING) * PLASTIC.objective(truss)
        formulation = Formulation(ground, PLASTIC)
        frame = Frame.of(vertex(formulation, truss, target, self.monitor))
        # With self-weight, each joint of a chain needs a hanger, and one long bar needs none.
        longer = self.search.relinked(frame) if ground.loading.weights is not None else None
        return longer if longer and self.site.cost(longer) <= target else frame

    def design(self, frame: Frame, status: str) -> Outcome | None:
        """The frame in the user's units, sized for the model; None if it fails the check."""
        parted = None
        try:
            parted = self.search.unstacked(frame)
        except STOPS as cause:
            self.monitor.stopped_by(cause)
        if parted is None:
            return None
        frame = parted
        ground = self.site.problem(frame, self.ground, self.site.real(frame.nodes))
        ids = np.arange(len(frame.bars))
        scales = self.scales
        model = self.model
        rough = Truss(ground, ids, frame.areas * scales.area, frame.forces * scales.force)
        truss = sizing.finish(rough, model)
        cost = self.site.cost(frame)
        expected = (cost**2 if model.stiffest else cost) * scales.objective
        is_sized = truss is not None and model.objective(truss) <= (1 + 1e-7) * expected
        try:
            resized = solver.resolve(ground, model, truss if is_sized else None).truss
        except TrussError:
            resized = None
            status = "stopped"
        truss = resized if ground.loading.switches else model.best([truss, resized])
        return Outcome(truss, model, status, None, start=self.start.truss) if truss else None

    def status(self, frame: Frame) -> str:
        unsettled = any(frame is other for other in self.search.unsettled)
        return "stopped" if unsettled or self.monitor.expired else "locally_optimal"

    @property
    def unrefined(self) -> Outcome:
        start = self.start
        return replace(start, status="stopped", lower_bound=None, start=start.truss)

    def refined(self) -> Outcome:
        search = self.search
        design = None
        try:
            first = self.first_frame()
            if frame := search.settled(first):
                ceiling = self.site.cost(search.unstacked(first) or first)
                frame = search.combed(search.crossed(frame), ceiling)
                design = self.design(frame, self.status(frame))
        except STOPS as cause:
            self.monitor.stopped_by(cause)
            design = self.design(search.best, "stopped") if search.best else None
        if design is None or design.objective > (1 + ROUNDING) * self.start.objective:
            return self.unrefined
        return self.compared([design])[0]

    def compared(self, designs: list[Outcome]) -> list[Outcome]:
        """With the optimum itself, unless merging its stacked bars costs more than any gains."""
        least = min(design.objective for design in designs)
        if least > (1 + ROUNDING) * self.model.objective(self.optimum):
            return designs
        return [replace(design, start=self.optimum) for design in designs]
