"""First layouts. Each kind of start places joints in its own way; the bars follow from them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array, locate, norms
from trusstopo.search.design import bracing
from trusstopo.search.design.brief import Brief
from trusstopo.search.design.edits import Editor
from trusstopo.search.design.layout import Layout, Plane
from trusstopo.search.design.placing import placed
from trusstopo.structure.truss import Truss

SAMPLES = 600  # points that stand for a region
LLOYD = 12  # rounds of moving each centre to the middle of its points


def given(brief: Brief, planes: tuple[Plane, ...]) -> Layout:
    """The joints and bars that every design has."""
    source = np.flatnonzero(brief.needed)
    bars = locate(brief.given_bars, source)
    areas = np.full(len(bars), brief.typical_area)
    return Layout(brief.ground.nodes[source], source, bars, areas, planes)


class Starter:
    """`ideal` is a convex optimum of the problem, if one is known."""

    def __init__(self, brief: Brief, rng: np.random.Generator, ideal: Truss | None) -> None:
        self.brief = brief
        self.rng = rng
        self.ideal = ideal
        self.nodes = brief.ground.nodes[brief.ground.domain.contains(brief.ground.nodes)]

    def _centres(self, points: Array, count: int, planes: tuple[Plane, ...]) -> Array:
        """So many points, with their images, spread evenly over those given."""
        points = points.copy()
        for axis, position in planes:
            points[:, axis] = position - np.abs(points[:, axis] - position)
        count = min(
            len(points), max(1, round(count / 2 ** len(planes) + self.rng.uniform(-0.5, 0.5)))
        )
        centres = points[self.rng.choice(len(points), count, replace=False)]
        for k in range(1, count):  # each far from those before it
            centres[k] = points[norms(points[:, None] - centres[:k]).min(axis=1).argmax()]
        for _ in range(LLOYD):
            owns = norms(points[:, None] - centres).argmin(axis=1) == np.arange(count)[:, None]
            centres = (owns @ points + 1e-9 * centres) / (owns.sum(axis=1, keepdims=True) + 1e-9)
        return centres

    def _supported(self, layout: Layout) -> Layout:
        """With a few joints on each support, far apart."""
        ground = self.brief.ground
        alone = len(ground.supports) == 1
        for support in ground.supports:
            points = ground.nodes[support.nodes]
            count = self.rng.integers(ground.axes if alone else 1, ground.axes + 2)
            distances = norms(points - points[self.rng.integers(len(points))])
            for _ in range(len(points) if len(points) <= 2 * ground.axes else count):
                far = distances.argmax()
                layout = placed(self.brief, layout, points[far], 0.0, support.nodes[far]) or layout
                distances = np.minimum(distances if _ else np.inf, norms(points - points[far]))
        return layout

    def _with(self, layout: Layout, points: Array, spacing: float) -> Layout:
        for point in points:
            layout = placed(self.brief, layout, point, spacing) or layout
        return layout

    def _spread(self, layout: Layout, points: Array, count: int) -> Layout:
        centres = self._centres(points, count, layout.planes)
        return self._with(layout, centres, 0.25 * self.brief.ground.size / count ** (1 / 1.5))

    def _depths(self, points: Array, direction: Array) -> Array:
        """How far each point can go that way in the design space."""
        site = self.brief.site
        steps = np.linspace(0, 1, 101)[1:] * self.brief.ground.size
        ahead = (points[:, None] + steps[:, None] * direction).reshape(-1, len(direction))
        inside = (ahead == ahead.clip(site.low[-1], site.high[-1])).all(axis=1)
        inside &= (ahead @ site.hull[:, :-1].T >= site.hull[:, -1]).all(axis=1)
        inside &= self.brief.ground.domain.contains(ahead)
        return steps[0] * np.cumprod(inside.reshape(len(points), -1), axis=1).sum(axis=1)

    def layer(self, layout: Layout, count: int) -> Layout:
        """A second chord or deck, at some depth from the loaded one: girders and space grids."""
        brief = self.brief
        rng = self.rng
        layout = self._supported(layout)
        count = max(1, count - len(layout.nodes))
        deck = (
            layout.nodes
            if rng.random() < 0.5 or brief.needed.sum() < 3
            else layout.nodes[: brief.needed.sum()]
        )
        loads = np.abs(brief.ground.loads).sum(axis=(0, 1))
        thin = np.abs(np.linalg.svd(deck - deck.mean(axis=0))[2][-1])
        axis = (loads if loads.any() and rng.random() < 0.5 else thin).argmax()
        flat = np.delete(deck, axis, axis=1)
        plan = rng.uniform(flat.min(axis=0), flat.max(axis=0), (SAMPLES, flat.shape[1]))
        heights = deck[norms(plan[:, None] - flat).argmin(axis=1), axis]
        centres = self._centres(np.insert(plan, axis, heights, axis=1), count, layout.planes)
        ways = np.eye(brief.ground.axes)[axis] * [[1], [-1]]
        depths = np.array([self._depths(centres, way) for way in ways])
        side = int(rng.random() * depths.sum() > depths[0].sum())
        middle = (flat.min(axis=0) + flat.max(axis=0)) / 2
        out = np.abs(
            (np.delete(centres, axis, axis=1) - middle) / (np.ptp(flat, axis=0) / 2 + brief.gap)
        ).max(axis=1)
        deepest = rng.uniform(0.08, 0.3) * np.ptp(flat, axis=0).max()
        depth = (
            np.minimum(depths[side], deepest)
            * rng.uniform(0.6, 1.1)
            * (1 - rng.uniform(0, 0.7) * out**2)
        )
        points = centres + depth.clip(max=depths[side])[:, None] * ways[side]
        return self._with(layout, points, 0.3 * depth.mean())

    def tower(self, layout: Layout, count: int) -> Layout:
        """Rings that narrow from the supports to the furthest load: masts, booms and brackets."""
        brief = self.brief
        ground = brief.ground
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
        heights = (
            (level - stagger * (level > 0) * leg / legs) / (levels - stagger * 0.3)
        ) ** crowding
        rings = np.column_stack([np.cos(angles), np.sin(angles)])[:, : len(across)] @ across
        points = (
            foot
            + heights[:, None] * (head - foot)
            + radius * (1 - heights[:, None]) ** taper * rings
        )
        spacing = 0.1 * min(float(radius), float(norms(head - foot)) / levels)
        for point in points[:legs]:
            layout = (
                placed(brief, layout, point, spacing, supports[norms(base - point).argmin()])
                or layout
            )
        return self._with(layout, points[legs:], spacing)

    def scatter(self, layout: Layout, count: int) -> Layout:
        """Joints all over the design space."""
        layout = self._supported(layout)
        points = self.nodes[self.rng.integers(len(self.nodes), size=SAMPLES)]
        return self._spread(layout, points, max(1, count - len(layout.nodes)))

    def skeleton(self, layout: Layout, count: int) -> Layout:
        """The main joints of the convex optimum: those where most force turns a corner."""
        if self.ideal is None:
            return self.scatter(layout, count)
        brief = self.brief
        ideal = self.ideal
        nodes = ideal.ground.nodes
        sizes = np.bincount(ideal.bars.ravel(), ideal.areas.repeat(2), len(nodes))
        sizes = sizes ** self.rng.uniform(0.3, 1) * np.exp(0.3 * self.rng.normal(size=len(nodes)))
        held = ideal.ground.restraints.supported
        sources = np.where(held, brief.tree.query(nodes)[1], -1)
        for _ in range(4 * count):
            clear = norms(nodes[:, None] - layout.nodes).min(axis=1)
            node = np.argmax(sizes * clear * (1 + held))
            if len(layout.nodes) >= count or not sizes[node]:
                break
            layout = placed(brief, layout, nodes[node], 0.4 * clear[node], sources[node]) or layout
            sizes[node] = 0.0
        return layout

    def optimum(self, layout: Layout, count: int) -> Layout:
        """The convex optimum itself, or on a list of bars any joints of them, to be braced."""
        ground = self.brief.ground
        ideal = self.ideal
        if ideal is None or (self.brief.is_listed and self.rng.random() < 0.5):
            used = (
                np.unique(ground.candidates.ends(ground.candidates.all()))
                if self.brief.is_listed
                else layout.source
            )
            bars = np.zeros((0, 2), int)
        else:
            bars = self.brief.tree.query(ideal.ground.nodes)[1][ideal.bars]
            bars = bars[
                np.argsort(-ideal.areas * np.exp(0.3 * self.rng.normal(size=len(bars))))[
                    : count * ground.axes
                ]
            ]
            used = np.unique(bars)
        for node in np.setdiff1d(used, layout.source):
            is_own = self.brief.on_nodes or ground.restraints.supported[node]
            layout = (
                placed(self.brief, layout, ground.nodes[node], 0.0, node if is_own else -1)
                or layout
            )
        joints = norms(ground.nodes[bars][:, :, None] - layout.nodes).argmin(axis=2)
        for bar in joints[joints[:, 0] != joints[:, 1], None]:
            if bracing.fits(self.brief, layout, bar)[0]:
                layout = layout.with_bars(bar, self.brief.typical_area)
        return layout

    def _webbed(self, layout: Layout) -> Layout:
        """With many short bars, of which pruning then keeps those that work hardest."""
        pairs = bracing.open_pairs(self.brief, layout)
        scores = 1 / norms(layout.nodes[pairs[:, 0]] - layout.nodes[pairs[:, 1]]) ** 2
        for _ in range(len(layout.bars) // (3 * len(layout.views))):
            chosen = bracing.best_pair(self.brief, layout, pairs, scores)
            if chosen is None:
                break
            scores[chosen] = 0.0
            layout = layout.with_bars(pairs[[chosen]], self.brief.typical_area)
        return bracing.pruned(self.brief, layout, self.rng)

    def start(self, kind: "Kind", planes: tuple[Plane, ...], bars: int) -> Layout | None:
        """A rigid layout of about so many bars."""
        brief = self.brief
        layout = given(brief, planes)
        if brief.keeps_bars:
            spread = self.rng.uniform(0, 1.5)
            return replace(
                layout, areas=layout.areas * np.exp(spread * self.rng.normal(size=len(layout.bars)))
            )
        count = bars // brief.ground.axes + brief.ground.axes - self.rng.integers(2)
        layout = bracing.with_chords(brief, kind(self, layout, int(count)), brief.typical_area)
        rigid = bracing.braced(brief, layout, self.rng, self.rng.uniform(0, 0.15))
        if rigid is not None and brief.ground.properties.groups is None and self.rng.random() < 0.6:
            rigid = self._webbed(rigid)
        return Editor(brief, self.rng).mended(rigid)


Kind = Callable[[Starter, Layout, int], Layout]


def kinds_for(brief: Brief, ideal: Truss | None) -> tuple[Kind, ...]:
    if brief.is_listed:
        return (Starter.optimum,)
    own = (Starter.layer, Starter.tower, Starter.scatter)
    return own if ideal is None else (Starter.skeleton, *own, Starter.optimum)
