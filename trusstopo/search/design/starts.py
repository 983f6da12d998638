"""First layouts. Each kind of start places joints in its kinds way; the bars follow from them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array, locate, norms
from trusstopo.search.design import bracing, topology
from trusstopo.search.design.edits import Editor
from trusstopo.search.design.joints import placed
from trusstopo.search.design.problem import DesignProblem
from trusstopo.structure.truss import Plane, Truss


def given(problem: DesignProblem, planes: tuple[Plane, ...]) -> Truss:
    """Return the joints and bars that every design has."""
    source = np.flatnonzero(problem.needed)
    bars = locate(problem.given_bars, source)
    areas = np.full(len(bars), problem.typical_area)
    return topology.new_layout(
        problem.ground, problem.ground.nodes[source], source, bars, areas, planes
    )


class Starter:
    """`ideal` is a convex optimum of the problem, if one is known."""

    def __init__(
        self, problem: DesignProblem, rng: np.random.Generator, ideal: Truss | None
    ) -> None:
        self.problem = problem
        self.settings = problem.settings
        self.rng = rng
        self.ideal = ideal
        self.nodes = problem.ground.nodes[problem.ground.domain.contains(problem.ground.nodes)]

    def _centres(self, points: Array, count: int, planes: tuple[Plane, ...]) -> Array:
        """Spread so many points, with their images, evenly over those given."""
        points = points.copy()
        for axis, position in planes:
            points[:, axis] = position - np.abs(points[:, axis] - position)
        count = min(
            len(points), max(1, round(count / 2 ** len(planes) + self.rng.uniform(-0.5, 0.5)))
        )
        centres = points[self.rng.choice(len(points), count, replace=False)]
        for k in range(1, count):  # each far from those before it
            centres[k] = points[norms(points[:, None] - centres[:k]).min(axis=1).argmax()]
        for _ in range(self.settings.lloyd_rounds):
            owns = norms(points[:, None] - centres).argmin(axis=1) == np.arange(count)[:, None]
            centres = (owns @ points + 1e-9 * centres) / (owns.sum(axis=1, keepdims=True) + 1e-9)
        return centres

    def _supported(self, layout: Truss) -> Truss:
        """Add a few joints on each support, far apart."""
        ground = self.problem.ground
        alone = len(ground.supports) == 1
        for support in ground.supports:
            points = ground.nodes[support.nodes]
            count = self.rng.integers(ground.axes if alone else 1, ground.axes + 2)
            if (springs := ground.restraints.springs) is not None and springs[support.nodes].any():
                count += self.rng.integers(min(len(points), self.settings.most_springs))
            distances = norms(points - points[self.rng.integers(len(points))])
            for k in range(len(points) if len(points) <= 2 * ground.axes else count):
                far = distances.argmax()
                layout = (
                    placed(self.problem, layout, points[far], 0.0, support.nodes[far]) or layout
                )
                distances = np.minimum(distances if k else np.inf, norms(points - points[far]))
        return layout

    def _with(self, layout: Truss, points: Array, spacing: float) -> Truss:
        for point in points:
            layout = placed(self.problem, layout, point, spacing) or layout
        return layout

    def _spread(self, layout: Truss, points: Array, count: int) -> Truss:
        centres = self._centres(points, count, layout.planes)
        return self._with(layout, centres, 0.25 * self.problem.ground.size / count ** (1 / 1.5))

    def _depths(self, points: Array, direction: Array) -> Array:
        """Return how far each point can go that way in the design space."""
        space = self.problem.space
        steps = np.linspace(0, 1, 101)[1:] * self.problem.ground.size
        ahead = (points[:, None] + steps[:, None] * direction).reshape(-1, len(direction))
        inside = (ahead == ahead.clip(space.low[-1], space.high[-1])).all(axis=1)
        inside &= (ahead @ space.hull[:, :-1].T >= space.hull[:, -1]).all(axis=1)
        inside &= self.problem.ground.domain.contains(ahead)
        return steps[0] * np.cumprod(inside.reshape(len(points), -1), axis=1).sum(axis=1)

    def layer(self, layout: Truss, count: int) -> Truss:
        """Add a second chord or deck at some depth from the loaded one, as in a girder."""
        problem = self.problem
        rng = self.rng
        layout = self._supported(layout)
        count = max(1, count - len(layout.nodes))
        is_whole = rng.random() < 0.5 or problem.needed.sum() < 3
        deck = layout.nodes if is_whole else layout.nodes[: problem.needed.sum()]
        loads = np.abs(problem.ground.loads).sum(axis=(0, 1))
        thin = np.abs(np.linalg.svd(deck - deck.mean(axis=0))[2][-1])
        axis = (loads if loads.any() and rng.random() < 0.5 else thin).argmax()
        flat = np.delete(deck, axis, axis=1)
        plan = rng.uniform(
            flat.min(axis=0), flat.max(axis=0), (self.settings.samples, flat.shape[1])
        )
        heights = deck[norms(plan[:, None] - flat).argmin(axis=1), axis]
        centres = self._centres(np.insert(plan, axis, heights, axis=1), count, layout.planes)
        ways = np.eye(problem.ground.axes)[axis] * [[1], [-1]]
        depths = np.array([self._depths(centres, way) for way in ways])
        side = int(rng.random() * depths.sum() > depths[0].sum())
        middle = (flat.min(axis=0) + flat.max(axis=0)) / 2
        out = np.abs(
            (np.delete(centres, axis, axis=1) - middle) / (np.ptp(flat, axis=0) / 2 + problem.gap)
        ).max(axis=1)
        deepest = rng.uniform(0.08, 0.3) * np.ptp(flat, axis=0).max()
        depth = np.minimum(depths[side], deepest) * rng.uniform(0.6, 1.1)
        depth *= 1 - rng.uniform(0, 0.7) * out**2
        points = centres + depth.clip(max=depths[side])[:, None] * ways[side]
        return self._with(layout, points, 0.3 * depth.mean())

    def tower(self, layout: Truss, count: int) -> Truss:
        """Add rings that narrow from the supports to the furthest load, as in a mast or a boom."""
        problem = self.problem
        ground = problem.ground
        rng = self.rng
        supports = np.flatnonzero(ground.restraints.supported)
        base = ground.nodes[supports]
        foot = (base.min(axis=0) + base.max(axis=0)) / 2
        head = layout.nodes[norms(layout.nodes - foot).argmax()]
        across = np.linalg.svd((head - foot)[None])[2][1:]
        legs = 2 if ground.axes == 2 else int(rng.choice([3, 3, 4]))
        levels = max(1, (count - len(layout.nodes)) // legs)
        radius = rng.uniform(0.35, 1.0) * (
            np.abs((base - foot) @ across.T).max() or ground.size / 10
        )
        turn = rng.choice([0, 0.5]) if ground.axes == 3 else 0.0
        stagger = rng.choice([0, 1]) if not turn else 0
        phase = rng.choice([0, 0.5]) * (ground.axes == 3)
        taper = rng.uniform(0.4, 1.0)
        crowding = rng.uniform(0.85, 1.1)
        level, leg = np.indices((levels, legs)).reshape(2, -1)
        angles = 2 * np.pi * (leg + phase + turn * level) / legs
        steps = level - stagger * (level > 0) * leg / legs
        heights = ((steps / (levels - stagger * 0.3)) ** crowding)[:, None]
        rings = np.column_stack([np.cos(angles), np.sin(angles)])[:, : len(across)] @ across
        points = foot + heights * (head - foot) + radius * (1 - heights) ** taper * rings
        spacing = 0.1 * min(float(radius), float(norms(head - foot)) / levels)
        for point in points[:legs]:
            support = supports[norms(base - point).argmin()]
            layout = placed(problem, layout, point, spacing, support) or layout
        return self._with(layout, points[legs:], spacing)

    def scatter(self, layout: Truss, count: int) -> Truss:
        """Add joints all over the design space."""
        layout = self._supported(layout)
        points = self.nodes[self.rng.integers(len(self.nodes), size=self.settings.samples)]
        return self._spread(layout, points, max(1, count - len(layout.nodes)))

    def skeleton(self, layout: Truss, count: int) -> Truss:
        """Add the main joints of the ideal truss: those where most force turns a corner."""
        if self.ideal is None:
            return self.scatter(layout, count)
        problem = self.problem
        ideal = self.ideal
        nodes = ideal.nodes
        sizes = np.bincount(ideal.bars.ravel(), ideal.areas.repeat(2), len(nodes))
        sizes = sizes ** self.rng.uniform(0.3, 1) * np.exp(0.3 * self.rng.normal(size=len(nodes)))
        held = ideal.restraints.supported
        sources = np.where(held, problem.tree.query(nodes)[1], -1)
        for _ in range(4 * count):
            clear = norms(nodes[:, None] - layout.nodes).min(axis=1)
            node = np.argmax(sizes * clear * (1 + held))
            if len(layout.nodes) >= count or not sizes[node]:
                break
            layout = (
                placed(problem, layout, nodes[node], 0.4 * clear[node], sources[node]) or layout
            )
            sizes[node] = 0.0
        return layout

    def optimum(self, layout: Truss, count: int) -> Truss:
        """Take the ideal truss itself, or on a list of bars all their joints, to be braced."""
        ground = self.problem.ground
        ideal = self.ideal
        if ideal is None or (self.problem.is_listed and self.rng.random() < 0.5):
            used = layout.source
            if self.problem.is_listed:
                used = np.unique(ground.candidates.ends(ground.candidates.all()))
            bars = np.zeros((0, 2), int)
        else:
            bars = self.problem.tree.query(ideal.nodes)[1][ideal.bars]
            sizes = ideal.areas * np.exp(0.3 * self.rng.normal(size=len(bars)))
            bars = bars[np.argsort(-sizes)[: count * ground.axes]]
            used = np.unique(bars)
        for node in np.setdiff1d(used, layout.source):
            source = node if self.problem.on_nodes or ground.restraints.supported[node] else -1
            layout = placed(self.problem, layout, ground.nodes[node], 0.0, source) or layout
        joints = norms(ground.nodes[bars][:, :, None] - layout.nodes).argmin(axis=2)
        for bar in joints[joints[:, 0] != joints[:, 1], None]:
            if bracing.fits(self.problem, layout, bar)[0]:
                layout = topology.with_bars(layout, bar, self.problem.typical_area)
        return layout

    def _webbed(self, layout: Truss) -> Truss:
        """Add many short bars, of which pruning then keeps those that work hardest."""
        pairs = bracing.open_pairs(self.problem, layout)
        scores = 1 / norms(layout.nodes[pairs[:, 0]] - layout.nodes[pairs[:, 1]]) ** 2
        for _ in range(len(layout.bars) // (3 * len(layout.images))):
            chosen = bracing.best_pair(self.problem, layout, pairs, scores)
            if chosen is None:
                break
            scores[chosen] = 0.0
            layout = topology.with_bars(layout, pairs[[chosen]], self.problem.typical_area)
        return bracing.pruned(self.problem, layout, self.rng)

    def start(self, kind: "Kind", planes: tuple[Plane, ...], bars: int) -> Truss | None:
        """Make a rigid layout of about so many bars."""
        problem = self.problem
        layout = given(problem, planes)
        if problem.keeps_bars:
            spread = self.rng.uniform(0, 1.5)
            return replace(
                layout, areas=layout.areas * np.exp(spread * self.rng.normal(size=len(layout.bars)))
            )
        count = bars // problem.ground.axes + problem.ground.axes - self.rng.integers(2)
        layout = bracing.with_chords(problem, kind(self, layout, int(count)), problem.typical_area)
        editor = Editor(problem, self.rng)
        rigid = bracing.braced(
            problem, editor.on_springs(layout), self.rng, self.rng.uniform(0, 0.15)
        )
        if (
            rigid is not None
            and problem.ground.properties.groups is None
            and self.rng.random() < self.settings.webbed_chance
        ):
            rigid = self._webbed(rigid)
        return editor.mended(rigid)


Kind = Callable[[Starter, Truss, int], Truss]


def kinds_for(problem: DesignProblem, ideal: Truss | None) -> tuple[Kind, ...]:
    if problem.is_listed:
        return (Starter.optimum,)
    kinds = (Starter.layer, Starter.tower, Starter.scatter)
    return kinds if ideal is None else (Starter.skeleton, *kinds, Starter.optimum)
