"""Move the joints of a design whose sections stay, by sequential quadratic programs.

The slopes are finite differences, all in one batch. They hardly depend on the sections, so those of
one design also tell how its joints should move for many other picks.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, dots, norms
from trusstopo.engine.conic.penalty import penalised
from trusstopo.search.members.motion import Motion, Tangent
from trusstopo.search.members.screening import ROUNDING, Design, Screened, Screens, scored

DIFFERENCE = 1e-7  # of the model's size
STEEPEST = 200.0  # a row with a greater slope has jumped, and is taken as level
WALL_WEIGHT = 100.0
INSIDE = 1e-7  # of the model's size: by which a joint may pass a wall of the design space


class Walls(NamedTuple):
    """The design space near some place: normal · x ≥ offset, for one joint in each row."""

    joints: Array
    normals: Array
    offsets: Array

    def excesses(self, nodes: Array) -> Array:
        return self.offsets - dots(nodes[:, self.joints], self.normals)


class Model(NamedTuple):
    """The slopes at a design, by moves of a typical bar's length."""

    design: Design
    screened: Screened  # of that design alone
    tangent: Tangent
    cost: Array  # of its logarithm
    rows: Array  # (rows, moves), as are the next and the last
    surcharge_rows: Array
    steps: Array  # the objective's own rows, which hold it below its next step
    step_rows: Array


class Shaper:
    """It serves all the variants of one layout."""

    def __init__(self, screens: Screens, design: Design) -> None:
        self.screens = screens
        self.settings = screens.settings
        self.problem = screens.problem
        self.motion = Motion(self.problem, replace(design.layout, bought=design.bought))
        self.unit = float(np.median(design.layout.lengths))
        self.walls = self._walls(design)

    def _walls(self, design: Design) -> Walls:
        nodes = design.nodes
        count, axes = nodes.shape
        placed = replace(design.layout, nodes=nodes)
        limits = self.problem.space.move_limits(placed, self.settings.most_move * self.unit)
        joints, normals, distances = limits.planes
        ways = np.tile(np.eye(axes), (count, 1))
        joints = np.r_[joints, np.tile(np.arange(count).repeat(axes), 2)]
        normals = np.r_[normals, ways, -ways]
        distances = np.r_[distances, -limits.low.ravel(), limits.high.ravel()]
        free = self.motion.free.T.reshape(count, axes, -1)[joints]
        binds = norms(np.einsum("ki,kij->kj", normals, free)) > 1e-9
        offsets = dots(nodes[joints], normals) - distances
        self.screens.effort.place_walls(placed)
        return Walls(joints[binds], normals[binds], offsets[binds])

    def _outside(self, nodes: Array) -> Array:
        excesses = self.walls.excesses(nodes) - INSIDE * self.problem.ground.size
        return excesses.clip(min=0).sum(axis=1) / self.unit

    def model(self, design: Design, reach: float = 0.0) -> Model:
        """`reach` is the share by which lengths may change to get under a step of the cost."""
        screens = self.screens
        tangent = self.motion.at(design.nodes)
        tangent.basis = tangent.basis[: screens.most_variants(design.layout)]
        count = len(tangent.basis)
        difference = DIFFERENCE * self.problem.ground.size
        nodes = tangent.moved(design.nodes, difference * np.eye(count + 1, count, -1))
        screened = screens.whole(screens.batch(design, is_local=True, nodes=nodes))

        def slopes(values: Array) -> Array:
            found = (values[1:] - values[0]).T * (self.unit / difference)
            return np.where(np.abs(found) < STEEPEST, found, 0.0)

        now = screens.design(screened)
        now = replace(now, violation=now.violation + float(self._outside(nodes[:1])[0]))
        steps = screens.objective.steps(screened.batch, reach)
        cost = slopes(np.log(screened.bare_costs))
        first = screened.part(np.zeros(1, int))
        rows, surcharges = slopes(screened.rows), slopes(screened.surcharges)
        return Model(now, first, tangent, cost, rows, surcharges, steps[0], slopes(steps))

    def moves(
        self, model: Model, variants: Screened, damping: float, gap: float = 1e-4
    ) -> tuple[Array, Array]:
        """Return where the joints of each variant should go, and the score to expect there."""
        settings = self.settings
        nodes = variants.batch.nodes
        basis = model.tangent.basis
        if not len(basis):
            return nodes, self.screens.scores(variants)
        along = basis.T.reshape(*nodes.shape[1:], -1)[self.walls.joints]
        wall_rows = -np.einsum("ki,kij->kj", self.walls.normals, along)
        excesses = variants.rows - 1
        steps = np.tile(model.steps, (len(nodes), 1))
        blocks = [model.rows, wall_rows, model.surcharge_rows, model.step_rows]
        slopes = np.concatenate(blocks)
        outside = self.walls.excesses(nodes) / self.unit
        values = np.hstack([excesses + settings.margin, outside, variants.surcharges, steps])
        weights = np.repeat(
            [settings.penalty, WALL_WEIGHT, 1, settings.step_weight], [*map(len, blocks)]
        )
        sizes = norms(slopes)
        near = (sizes > 1e-6) & (values.max(axis=0) + settings.longest_step * sizes > 0)
        # Mirror images give equal rows, which count as one of their joint weight.
        keys = slopes[near] @ np.sqrt(2 + np.arange(len(basis))) + np.pi * values[:, near].mean(0)
        _, firsts, same = np.unique(keys.round(4), return_index=True, return_inverse=True)
        rows = np.flatnonzero(near)[firsts]
        weights = np.bincount(same, weights[near])
        found = penalised(model.cost, damping, slopes[rows], values[:, rows], weights, gap)
        self.screens.effort.program(len(nodes), len(rows), len(basis))
        found *= (settings.longest_step / norms(found).clip(min=settings.longest_step))[:, None]
        violations = (excesses + found @ model.rows.T - ROUNDING).clip(min=0).sum(axis=1)
        costs = variants.bare_costs * np.exp(found @ model.cost + damping / 4 * dots(found, found))
        costs *= 1 + (variants.surcharges + found @ model.surcharge_rows.T).clip(min=0).sum(axis=1)
        moved = model.tangent.corrected(model.tangent.moved(nodes, self.unit * found))
        return moved, scored(costs, violations, settings.penalty)

    def _next(self, model: Model, damping: float) -> tuple[Design, float]:
        """Return the design after one move, and the score to count on for the model's own: the
        move mends what the last one's curvature broke, so that counts for little."""
        now = model.design
        nodes, (expected,) = self.moves(model, model.screened, damping)
        trusted = expected + self.settings.doubt * abs(now.score - expected)
        trusted = max(trusted, now.cost * (1 - self.settings.settled))
        return replace(now, nodes=nodes[0], score=float(expected)), float(trusted)

    def shaped(self, model: Model, cutoff: float = np.inf) -> Model:
        """Move the joints until little is left to gain, or the score cannot get under `cutoff`."""
        settings = self.settings
        damping = settings.damping
        best = None
        previous = np.inf
        for step in range(settings.shaping_steps):
            ahead, trusted = self._next(model, damping)
            if best is None or trusted < best.design.score:
                best = model._replace(design=replace(model.design, score=trusted))
            gain = abs(model.design.score - ahead.score)
            is_hopeless = step and ahead.score - settings.hope * gain > cutoff
            if is_hopeless or gain < settings.settled * ahead.score:
                break
            if trusted > previous:
                damping *= settings.damping_growth
            previous = trusted
            if step + 1 < settings.shaping_steps:
                model = self.model(ahead)
        return best or model

    def tied(self, design: Design, reach: float) -> Model:
        """Shape the design under those steps of its cost that are within `reach`."""
        for _ in range(self.settings.tying_steps):
            design = self._next(self.model(design, reach), self.settings.damping)[0]
        return self.shaped(self.model(design, self.settings.tie_reach))

    def exact(self, design: Design) -> Design:
        """Move the joints by ever less, until no row is broken at all."""
        damping = self.settings.damping
        best = None
        for _ in range(self.settings.exact_steps):
            nodes = self.motion.straightened(design.nodes)
            if nodes is None:
                break
            model = self.model(replace(design, nodes=nodes), self.settings.tie_reach)
            now = model.design
            if best is None or (now.violation > 0, now.score) < (best.violation > 0, best.score):
                best = now
            nodes, scores = self.moves(model, model.screened, damping, 1e-8)
            is_met = not (now.violation or (model.steps > self.settings.exact_gain / 10).any())
            if is_met and abs(now.score / scores[0] - 1) < self.settings.exact_gain:
                break
            design = replace(now, nodes=nodes[0])
            damping *= self.settings.exact_growth
        return best or design
