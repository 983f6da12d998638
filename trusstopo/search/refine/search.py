"""Improving a frame: move the joints a little, tidy up, and repeat. Every step is checked."""

from contextlib import suppress
from dataclasses import replace

from trusstopo import defaults
from trusstopo.engine.nonlinear.default import default_method
from trusstopo.engine.nonlinear.projection import projected
from trusstopo.engine.nonlinear.termination import Status, kkt_error, run
from trusstopo.errors import InfeasibleError
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.solver import solve_convex
from trusstopo.models.kinds import PLASTIC
from trusstopo.models.local.plastic import JointsAndForces
from trusstopo.models.monitor import Monitor
from trusstopo.search.refine import edits
from trusstopo.search.refine.frame import Frame, FrameSite
from trusstopo.structure.candidates import NodePairs
from trusstopo.structure.domain import MATCH

MOVE = 0.05  # how far a joint may go in one round, as a share of the model's size
MEETING = 2e-3  # joints nearer than this share of the model's size are merged
PASSING = 2 * MATCH  # a bar nearer than this to a joint is joined to it
HAIR = 2e-3  # bars thinner than this share of the thickest are worth trying without
SETTLED = 2e-5  # a round that gains a smaller share ends the search
WORTH = 1e-4  # the share of volume that more joints must gain, and that tidying may cost
MOST_JOINTED = 3000  # bars; a truss with more is a mesh, not something to build
ROUNDS = 40
ITERATIONS = 120
TOLERANCE = 1e-10
TOKEN_COST = 1e-5  # of a joint, as a share of the model's size


class Search:
    def __init__(self, site: FrameSite, monitor: Monitor) -> None:
        self.site = site
        self.monitor = monitor
        self.best: Frame | None = None  # of least cost so far
        self.unsettled: list[Frame] = []  # frames at which a search ran out of rounds

    def _program(self, frame: Frame, move: float) -> JointsAndForces | None:
        site = self.site
        truss = self.site.truss(frame)
        if truss is None:
            return None
        return JointsAndForces(truss, site.room(frame, move))

    def moved(self, frame: Frame, move: float, iterations: int) -> tuple[Frame | None, bool]:
        """One solve for the joints and bars, and whether it converged. The frame need not be in
        equilibrium; the one returned has passed the check."""
        geometry = self._program(frame, move)
        if geometry is None:
            return None, False
        program = geometry.program
        x = geometry.start.copy()
        shifts = geometry.joints.count
        areas = geometry.areas
        x[areas] += 0.02 * (x[areas] + x[areas].mean())
        x[:shifts] = program.inside(x, 0.02)[:shifts]
        sigma = 0.01 * program.objective(x) / len(program.sides[0])
        self.monitor.begin("refining", len(frame.bars))
        steps = default_method(program, program.inside(x, 1e-9), TOLERANCE, sigma, 1e-7)
        outcome = run(
            steps, TOLERANCE, iterations, lambda now: self.monitor.step(now.point.f, kkt_error(now))
        )
        converged = outcome.status == Status.CONVERGED
        end = outcome.iterate.point
        x = end.x if converged else projected(end)
        now = geometry.quantities(x)
        sizes = now.area
        frame = replace(frame, nodes=now.joint, areas=sizes, forces=now.force)
        found = None
        for share in (0.0,) if self.site.ground.properties.keeps_all else (1e-6, 1e-9, 0.0):
            found = found or self.site.checked(frame.part(sizes > share * sizes.max()).trimmed())
        if (
            not converged and outcome.history[-1].complementarity < 1e-3
        ):  # the joints are still of use
            found = min(
                filter(None, [found, self.relinked(frame, False)]), key=self.site.cost, default=None
            )
        return found, converged

    def relinked(self, frame: Frame, freely: bool = True) -> Frame | None:
        """The best bars for these joints: among its own, or `freely` among all that the problem's
        rules allow. A token joint cost then puts one long bar in place of a chain."""
        site = self.site
        rough = self.site.truss(frame)
        rules = self.site.ground.candidates
        if rough is None:
            return None
        ground = rough.ground
        if freely and isinstance(rules, NodePairs):
            pairs = replace(
                rules,
                nodes=ground.candidates.nodes,
                anchored=ground.restraints.anchored,
                overlaps=True,
                lattice=None,
            )
            ground = replace(
                ground, candidates=pairs, properties=ground.properties.surcharged(TOKEN_COST)
            )
        unseen = Monitor(self.monitor.seconds_left)
        with suppress(InfeasibleError):
            if truss := solve_convex(Formulation(ground, PLASTIC), defaults.TOLERANCE, unseen)[0]:
                ids = frame.ids[truss.ids] if site.keeps_bars else truss.ids
                return site.checked(
                    Frame(
                        frame.nodes, frame.source, truss.bars, ids, truss.areas, truss.forces
                    ).trimmed()
                )
        return None

    def unstacked(self, frame: Frame) -> Frame | None:
        """With no bar on another or through a joint; None if no valid truss comes of that."""
        if self.site.keeps_bars:
            return frame
        for _ in range(4):
            if (parted := edits.split(frame, PASSING)) is frame:
                return frame
            own = self.site.checked(parted) or self.relinked(parted, False)
            if (own := own or self.moved(parted, MOVE, ITERATIONS)[0]) is None:
                break
            frame = own
        return None

    def tidied(self, frame: Frame) -> Frame:
        if self.site.keeps_bars:
            return frame
        frame = self.unstacked(frame) or frame
        return self.site.checked(edits.straightened(self.site, frame)) or frame

    def settled(
        self, start: Frame, rounds: int = ROUNDS, iterations: int = ITERATIONS
    ) -> Frame | None:
        """Rounds of moves until they gain no more. None if no valid truss comes of the start."""
        site = self.site
        move = MOVE
        refused = 0
        frame = site.checked(start) or self.moved(start, 3 * MOVE, iterations)[0]
        if frame is None:
            return None
        for _ in range(rounds):
            frame = self.tidied(frame)
            cost = site.cost(frame)
            meeting = edits.near_joints(frame, MEETING)
            if self.best is None or cost <= site.cost(self.best):
                self.best = frame
            if len(meeting) > refused and not site.keeps_bars:
                joined = edits.merged(site, frame, meeting)
                step = (
                    self.moved(joined, move, iterations)[0]
                    if len(joined.nodes) < len(frame.nodes)
                    else None
                )
                if step is not None and site.cost(step) <= (1 + WORTH / 10) * cost:
                    frame = step
                    refused = 0
                    continue
                refused = len(meeting)
            step, converged = self.moved(frame, move, iterations)
            if step is not None and site.cost(step) <= (1 + 1e-8) * cost:
                frame = step
            flat = converged and step is not None and site.cost(step) > (1 - SETTLED) * cost
            if flat and (site.keeps_bars or len(edits.near_joints(frame, MEETING)) <= refused):
                return self.tidied(frame)
            move = min(MOVE, 2 * move) if converged and frame is step else move / 4
            if move < MOVE / 20:
                break
        self.unsettled.append(frame := self.tidied(frame))
        return frame

    def crossed(self, frame: Frame) -> Frame:
        """With joints at crossings, for as long as that pays."""
        for _ in range(0 if self.site.keeps_bars else 3):
            jointed = edits.jointed(frame)
            jointed = edits.merged(self.site, jointed, edits.near_joints(jointed, MEETING / 2))
            step = None
            if len(frame.bars) < len(jointed.bars) <= MOST_JOINTED:
                step = self.moved(jointed, MOVE / 3, ITERATIONS)[0]  # the new bars are short
            if step is None or self.site.cost(step) > (1 - WORTH) * self.site.cost(frame):
                break
            before = self.site.cost(frame)
            frame = self.settled(step) or step
            if self.site.cost(frame) > (1 - 50 * WORTH) * before:  # the next would gain far less
                break
        return frame

    def combed(self, frame: Frame, ceiling: float) -> Frame:
        """Without hair-thin bars and stubs, where that costs next to nothing."""
        site = self.site
        ceiling = min(ceiling, (1 + WORTH) * site.cost(frame))
        for share in () if site.keeps_bars else (0.1, 1.0):
            for is_stub in (False, True):
                trial = frame.part(frame.areas > share * HAIR * frame.areas.max()).trimmed()
                if is_stub:
                    trial = edits.merged(site, frame, edits.near_joints(frame, 5 * share * MEETING))
                step = (
                    self.moved(trial, MOVE, ITERATIONS)[0]
                    if len(trial.bars) < len(frame.bars)
                    else None
                )
                if step is not None and site.cost(step) <= ceiling:
                    frame = self.settled(step) or step
        return frame
