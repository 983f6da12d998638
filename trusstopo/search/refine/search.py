"""Improving a layout: move the joints a little, tidy up, and repeat. Every step is checked."""

from contextlib import suppress
from dataclasses import replace

from trusstopo import defaults
from trusstopo.engine.nonlinear.default import default_method, projected
from trusstopo.engine.nonlinear.termination import Status, kkt_error, run
from trusstopo.errors import InfeasibleError
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.solver import solve_convex
from trusstopo.models.kinds import PLASTIC
from trusstopo.models.local.plastic import JointsAndForces
from trusstopo.models.monitor import Monitor
from trusstopo.search.refine import edits
from trusstopo.search.refine.space import RefinementSpace, with_joint_cost
from trusstopo.structure.candidates import NodePairs
from trusstopo.structure.domain import MATCH
from trusstopo.structure.truss import Truss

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
    def __init__(self, space: RefinementSpace, monitor: Monitor) -> None:
        self.space = space
        self.monitor = monitor
        self.best: Truss | None = None  # of least cost so far
        self.unsettled: list[Truss] = []  # layouts at which a search ran out of rounds

    def moved(self, layout: Truss, move: float, iterations: int) -> tuple[Truss | None, bool]:
        """Solve once for the joints and bars, and tell whether that converged. The layout need not
        be in equilibrium; the one returned has passed the check."""
        space = self.space
        if (truss := space.truss(layout)) is None:
            return None, False
        geometry = JointsAndForces(truss, space.move_limits(layout, move))
        program = geometry.program
        x = geometry.start.copy()
        shifts = geometry.joints.count
        areas = geometry.areas
        x[areas] += 0.02 * (x[areas] + x[areas].mean())
        x[:shifts] = program.inside(x, 0.02)[:shifts]
        sigma = 0.01 * program.objective(x) / len(program.sides[0])
        self.monitor.begin("refining", len(layout.bars))
        steps = default_method(program, program.inside(x, 1e-9), TOLERANCE, sigma, 1e-7)
        outcome = run(
            steps, TOLERANCE, iterations, lambda now: self.monitor.step(now.point.f, kkt_error(now))
        )
        converged = outcome.status == Status.CONVERGED
        end = outcome.iterate.point
        now = geometry.quantities(end.x if converged else projected(end))
        layout = replace(layout, nodes=now.joint, areas=now.area, forces=now.force)
        found = None
        for share in (0.0,) if space.ground.properties.keeps_all else (1e-6, 1e-9, 0.0):
            found = found or space.checked(edits.without_thin_bars(layout, share))
        if not converged and outcome.history[-1].complementarity < 1e-3:  # the joints are of use
            found = PLASTIC.best([found, self.relinked(layout, False)])
        return found, converged

    def _moved_within(
        self, ceiling: float, layout: Truss, move: float, iterations: int = ITERATIONS
    ) -> Truss | None:
        """Solve once, and return the layout only if its cost is within the ceiling."""
        step = self.moved(layout, move, iterations)[0]
        return step if step and PLASTIC.objective(step) <= ceiling else None

    def relinked(self, layout: Truss, freely: bool = True) -> Truss | None:
        """Find the best bars for these joints: among its own, or `freely` among all that the
        problem allows. A token joint cost then puts one long bar in place of a chain."""
        space = self.space
        if (rough := space.truss(layout)) is None:
            return None
        ground = rough.ground
        rules = space.ground.candidates
        if freely and isinstance(rules, NodePairs):
            anchored = ground.restraints.anchored
            pairs = replace(rules, nodes=ground.candidates.nodes, anchored=anchored, lattice=None)
            ground = with_joint_cost(replace(ground, candidates=pairs), TOKEN_COST)
        unseen = Monitor(self.monitor.seconds_left)
        with suppress(InfeasibleError):
            if truss := solve_convex(Formulation(ground, PLASTIC), defaults.TOLERANCE, unseen)[0]:
                ids = layout.ids[truss.ids] if space.keeps_bars else truss.ids
                relinked = replace(
                    layout, bars=truss.bars, ids=ids, areas=truss.areas, forces=truss.forces
                )
                return space.checked(relinked.trimmed())
        return None

    def unstacked(self, layout: Truss) -> Truss | None:
        """Split the bars that lie on another or pass through a joint, if the truss stays valid."""
        if self.space.keeps_bars:
            return layout
        for _ in range(4):
            if (parted := edits.split(layout, PASSING)) is layout:
                return layout
            valid = self.space.checked(parted) or self.relinked(parted, False)
            if (valid := valid or self.moved(parted, MOVE, ITERATIONS)[0]) is None:
                break
            layout = valid
        return None

    def tidied(self, layout: Truss) -> Truss:
        if self.space.keeps_bars:
            return layout
        layout = self.unstacked(layout) or layout
        return self.space.checked(edits.straightened(self.space, layout)) or layout

    def settled(
        self, start: Truss, rounds: int = ROUNDS, iterations: int = ITERATIONS
    ) -> Truss | None:
        """Move the joints until that gains no more. Return None if no valid truss comes of it."""
        space = self.space
        move = MOVE
        refused = 0
        layout = space.checked(start) or self.moved(start, 3 * MOVE, iterations)[0]
        if layout is None:
            return None
        for _ in range(rounds):
            layout = self.tidied(layout)
            cost = PLASTIC.objective(layout)
            meeting = edits.near_joints(layout, MEETING)
            if self.best is None or cost <= PLASTIC.objective(self.best):
                self.best = layout
            if len(meeting) > refused and not space.keeps_bars:
                joined = edits.merged(space, layout, meeting)
                is_simpler = len(joined.nodes) < len(layout.nodes)
                ceiling = (1 + WORTH / 10) * cost
                if is_simpler and (step := self._moved_within(ceiling, joined, move, iterations)):
                    layout = step
                    refused = 0
                    continue
                refused = len(meeting)
            step, converged = self.moved(layout, move, iterations)
            if step is not None and PLASTIC.objective(step) <= (1 + 1e-8) * cost:
                layout = step
            flat = converged and step is not None and PLASTIC.objective(step) > (1 - SETTLED) * cost
            if flat and (space.keeps_bars or len(edits.near_joints(layout, MEETING)) <= refused):
                return self.tidied(layout)
            move = min(MOVE, 2 * move) if converged and layout is step else move / 4
            if move < MOVE / 20:
                break
        self.unsettled.append(layout := self.tidied(layout))
        return layout

    def crossed(self, layout: Truss) -> Truss:
        """Add joints at crossings, for as long as that pays."""
        for _ in range(0 if self.space.keeps_bars else 3):
            jointed = edits.jointed(layout)
            jointed = edits.merged(self.space, jointed, edits.near_joints(jointed, MEETING / 2))
            if not len(layout.bars) < len(jointed.bars) <= MOST_JOINTED:
                break
            cost = PLASTIC.objective(layout)
            # The new bars are short, so the joints move less.
            if (step := self._moved_within((1 - WORTH) * cost, jointed, MOVE / 3)) is None:
                break
            layout = self.settled(step) or step
            if PLASTIC.objective(layout) > (1 - 50 * WORTH) * cost:  # the next would gain far less
                break
        return layout

    def _simplified(self, layout: Truss, trial: Truss, ceiling: float) -> Truss:
        """Go on from the trial if it has fewer bars and can stay within the ceiling."""
        is_simpler = len(trial.bars) < len(layout.bars)
        if is_simpler and (step := self._moved_within(ceiling, trial, MOVE)):
            return self.settled(step) or step
        return layout

    def without_hairs(self, layout: Truss, ceiling: float) -> Truss:
        """Drop hair-thin bars and stubs, where that costs next to nothing."""
        ceiling = min(ceiling, (1 + WORTH) * PLASTIC.objective(layout))
        for share in () if self.space.keeps_bars else (0.1, 1.0):
            trial = edits.without_thin_bars(layout, share * HAIR)
            layout = self._simplified(layout, trial, ceiling)
            trial = edits.merged(self.space, layout, edits.near_joints(layout, 5 * share * MEETING))
            layout = self._simplified(layout, trial, ceiling)
        return layout
