"""The trade between volume and the number of bars.

Joint costs of several sizes give simple layouts on the given nodes. Each is refined, and then made
simpler step by step, by dropping a thin bar or closing up a short one. The simplest come first,
since they are the quickest, so that a time limit costs only the trusses of many bars.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from trusstopo.errors import InputError, TrussError
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.solver import solve_convex
from trusstopo.models.convex.ties import vertex
from trusstopo.models.kinds import PLASTIC
from trusstopo.models.monitor import STOPS
from trusstopo.models.outcome import Outcome
from trusstopo.search.refine import edits
from trusstopo.search.refine.frame import Frame
from trusstopo.search.refine.refinement import Refinement
from trusstopo.structure.candidates import NodePairs
from trusstopo.structure.ground import GroundStructure

JOINT_COSTS = (0.6, 0.25, 0.12, 0.06, 0.03, 0.01, 0.003)  # as shares of the model's size
FEW = 40  # bars; with more than this, several go in one step
MANY = 200  # with more than this, the joint costs alone simplify
QUICK = {"rounds": 2, "iterations": 60}


def require_simplifiable(ground: GroundStructure) -> None:
    if ground.properties.are_listed:
        raise InputError(
            "a problem with groups or min_area keeps its bars, so it cannot be simplified"
        )


class _Front:
    """The lightest frame found for each number of bars."""

    def __init__(self, refinement: Refinement) -> None:
        self.refinement = refinement
        self.site = refinement.site
        self.search = refinement.search
        self.frames: dict[int, Frame] = {}
        self.tried: list[Frame] = []  # that were made simpler already

    def improves(self, frame: Frame) -> bool:
        cost = (1 + 1e-9) * self.site.cost(frame)
        return all(
            cost < self.site.cost(own)
            for bars, own in self.frames.items()
            if bars <= len(frame.bars)
        )

    def offer(self, frame: Frame | None) -> None:
        frame = frame and self.search.unstacked(frame)
        if frame is not None and self.improves(frame):
            self.frames[len(frame.bars)] = frame

    def useful(self) -> list[Frame]:
        kept: list[Frame] = []
        for _, frame in sorted(self.frames.items()):
            if not kept or self.site.cost(frame) < (1 - 1e-7) * self.site.cost(kept[-1]):
                kept.append(frame)
        return kept

    def _layouts(self) -> Iterator[Frame]:
        """The simplest first."""
        ground = self.site.ground
        monitor = self.refinement.monitor
        candidates = ground.candidates
        if isinstance(candidates, NodePairs):
            candidates = replace(candidates, overlaps=True)
        for cost in JOINT_COSTS:
            formulation = Formulation(
                replace(
                    ground, candidates=candidates, properties=ground.properties.surcharged(cost)
                ),
                PLASTIC,
            )
            with suppress(TrussError):
                truss, bound = solve_convex(formulation, 1e-6, monitor)
                monitor.check()
                if truss is not None:
                    yield Frame.of(vertex(formulation, truss, (1 + 1e-5) * bound, monitor))
        yield self.refinement.first_frame()

    def _simpler(self, frame: Frame) -> Iterator[Frame]:
        """Equal bars go together, which keeps any symmetry."""
        count = len(frame.bars)
        for values, is_length in ((frame.areas, False), (frame.lengths, True)):
            levels = np.sort(values)[
                np.r_[np.diff(np.sort(values)) > 1e-4 * np.sort(values)[1:], True]
            ]
            if count > FEW:
                choices = [values <= 1.0001 * np.sort(values)[count // parts] for parts in (8, 25)]
            else:
                choices = [np.isclose(values, level, 2e-4, 0) for level in levels[:3]]
            for chosen in choices:
                trial = (
                    edits.merged(self.site, frame, frame.bars[chosen])
                    if is_length
                    else frame.part(~chosen).trimmed()
                )
                if 0 < len(trial.bars) < count:
                    yield trial

    def _is_fresh(self, frame: Frame) -> bool:
        # Among trusses of many bars, a few bars more or less are not worth a search.
        near = 0.15 * len(frame.bars) if len(frame.bars) > FEW else 0
        return not any(
            frame is old or abs(len(frame.bars) - len(old.bars)) < near for old in self.tried
        )

    def _thin_out(self, most: int) -> None:
        search = self.search
        while frame := next(filter(self._is_fresh, self.useful()), None):
            if len(frame.bars) > most:
                return
            self.tried.append(frame)
            for trial in self._simpler(frame):
                quick = search.settled(trial, **QUICK)
                if quick and len(quick.bars) < len(frame.bars) and self.improves(quick):
                    self.offer(search.settled(quick))

    def explore(self) -> None:
        search = self.search
        layouts: dict[tuple[int, float], Frame] = {}
        for layout in self._layouts():
            self.offer(layout)
            layouts.setdefault((len(layout.bars), round(self.site.cost(layout), 7)), layout)
        settled = []
        for _, layout in sorted(layouts.items()):
            if frame := search.settled(layout):
                self.offer(frame)
                settled.append(frame)
        self._thin_out(FEW)
        for frame in settled:
            self.offer(search.crossed(frame))
        self._thin_out(MANY)


def tradeoff(refinement: Refinement) -> list[Outcome]:
    """Checked designs with ever more bars and ever less volume."""
    front = _Front(refinement)
    try:
        front.explore()
    except STOPS as cause:
        refinement.monitor.stopped_by(cause)
    start = refinement.unrefined
    designs = [refinement.design(frame, refinement.status(frame)) for frame in front.useful()]
    curve: list[Outcome] = []
    for design in sorted(
        [*filter(None, designs), start],
        key=lambda d: (len(d.truss.ids), d.objective > start.objective * (1 + 1e-9), d is start),
    ):
        if not curve or design.objective < (1 - 1e-9) * curve[-1].objective:
            curve.append(design)
    return refinement.compared(curve)
