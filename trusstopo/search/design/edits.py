"""Random changes of topology. Each damages a layout in one place, and bracing mends it."""

from collections.abc import Callable

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.search.design import bracing, topology
from trusstopo.search.design.joints import placed
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.space import FREE, SLIDING
from trusstopo.structure import clashes
from trusstopo.structure.truss import Truss


class Editor:
    """Each edit gives a layout that may be a mechanism, or None where it does not apply."""

    def __init__(self, problem: DesignProblem, rng: np.random.Generator) -> None:
        self.problem = problem
        self.settings = problem.settings
        self.rng = rng
        self.banned: Array | None = None  # pairs of joints that bracing must not bring back
        self.fresh = 0  # the last bars, which pruning must not take away again

    def _draw(self, weights: Array) -> int | None:
        if not weights.any():
            return None
        total = np.cumsum(weights, dtype=float)
        return int(np.searchsorted(total, (1 - self.rng.random()) * total[-1]))

    def _spare_joints(self, layout: Truss) -> Array:
        return ~(self.problem.needed[layout.source] & (layout.source >= 0))

    def _without(self, layout: Truss, bar: int) -> Truss:
        if self.problem.ground.properties.groups is None:
            return topology.without(layout, np.array([bar]))
        group = self.problem.groups(layout)
        return topology.without(layout, group == group[bar])

    def _linked(self, layout: Truss, joint: int, others: Array, area: float) -> Truss:
        """Add a bar from the joint to each of the others in turn, where it fits."""
        allowed = bracing.open_pairs(self.problem, layout)
        for bar in np.column_stack([np.full(len(others), joint), others])[:, None]:
            is_open = layout.orbit_keys(bar)[0] in layout.orbit_keys(allowed)
            if is_open and bracing.fits(self.problem, layout, bar)[0]:
                layout = topology.with_bars(layout, bar, area)
        return layout

    def swap(self, layout: Truss) -> Truss | None:
        """Take one bar out, so that bracing puts in another."""
        bar = self._draw(bracing.removable(self.problem, layout) * layout.lengths)
        if bar is None:
            return None
        self.banned = layout.bars[[bar]]
        return self._without(layout, bar)

    def add_bar(self, layout: Truss) -> Truss | None:
        pairs = bracing.open_pairs(self.problem, layout)
        lengths = norms(layout.nodes[pairs[:, 0]] - layout.nodes[pairs[:, 1]])
        scores = np.exp(self.rng.normal(size=len(pairs))) / lengths**2
        chosen = bracing.best_pair(self.problem, layout, pairs, scores)
        if chosen is None:
            return None
        grown = topology.with_bars(layout, pairs[[chosen]], float(np.median(layout.areas)))
        self.fresh = len(grown.bars) - len(layout.bars)
        return grown

    def split_bar(self, layout: Truss) -> Truss | None:
        """Put a joint in a bar, which halves a strut's buckling length."""
        bar = self._draw(layout.areas * layout.lengths**2)
        assert bar is not None
        start, end = layout.nodes[layout.bars[bar]]
        length = layout.lengths[bar]
        point = start + self.rng.uniform(0.4, 0.6) * (end - start)
        grown = placed(
            self.problem,
            topology.without(layout, np.array([bar])),
            point,
            self.settings.spacing * length,
        )
        if grown is None:
            return None
        return self._linked(grown, len(layout.nodes), layout.bars[bar], layout.areas[bar])

    def split_joint(self, layout: Truss) -> Truss | None:
        """Put a second joint beside one, which takes over the bars on its side."""
        joint = self._draw(np.bincount(layout.bars.ravel()) - 1)
        if joint is None:
            return None
        attached = (layout.bars == joint).any(axis=1) & bracing.removable(self.problem, layout)
        others = layout.bars[attached].sum(axis=1) - joint
        arms = layout.nodes[others] - layout.nodes[joint]
        if len(arms) < 2:
            return None
        mix = self.rng.choice(len(arms), 2, replace=False)
        step = 0.5 * self.rng.dirichlet([1, 1]) @ arms[mix]
        follows = arms @ step > self.rng.uniform(0, 0.8) * norms(arms) * norms(step)
        source = layout.source[joint] if self.problem.space.rank(layout)[joint] == SLIDING else -1
        bare = topology.without(layout, np.flatnonzero(attached)[follows])
        grown = placed(
            self.problem, bare, layout.nodes[joint] + step, float(norms(step)) / 2, source
        )
        if grown is None:
            return None
        area = float(layout.areas[attached].mean())
        return self._linked(grown, len(layout.nodes), np.append(others[follows], joint), area)

    def remove_joint(self, layout: Truss) -> Truss | None:
        degree = np.bincount(layout.bars.ravel(), minlength=len(layout.nodes))
        joint = self._draw(self._spare_joints(layout) / (1 + degree) ** 2)
        return None if joint is None else topology.without_joints(layout, np.array([joint]))

    def merge_joints(self, layout: Truss) -> Truss | None:
        """Close up a short bar, so that one end's bars go to the other."""
        spare = self._spare_joints(layout)
        end = self._draw((spare[layout.bars] / layout.lengths[:, None] ** 2).ravel())
        if end is None:
            return None
        gone = layout.bars.flat[end]
        heir = layout.bars.flat[end ^ 1]
        attached = (layout.bars == gone).any(axis=1)
        others = (layout.bars[attached].sum(axis=1) - gone)[np.argsort(-layout.areas[attached])]
        kept = np.ones(len(layout.nodes), bool)
        kept[layout.images[:, gone]] = False
        if not kept[heir]:
            return self._onto_plane(layout, gone, others)
        image = (layout.images[:, gone] == others[:, None]).argmax(axis=1)
        others = np.where(kept[others], others, layout.images[image, heir])
        number = np.cumsum(kept) - 1
        smaller = topology.without_joints(layout, np.array([gone]))
        return self._linked(
            smaller,
            number[heir],
            number[others[others != heir]],
            float(layout.areas[attached].mean()),
        )

    def _moved(
        self, layout: Truss, joint: int, point: Array, spacing: float, source: int
    ) -> Truss | None:
        """Take the joint out and put it back there, joined to the same neighbours."""
        kept = np.ones(len(layout.nodes), bool)
        kept[layout.images[:, joint]] = False
        smaller = topology.without_joints(layout, np.array([joint]))
        grown = placed(self.problem, smaller, point, spacing, source)
        if grown is None:
            return None
        others = topology.neighbours(layout, joint)
        others = (np.cumsum(kept) - 1)[others[kept[others]]]
        area = float(layout.areas[(layout.bars == joint).any(axis=1)].mean())
        return self._linked(grown, len(smaller.nodes), others, area)

    def _onto_plane(self, layout: Truss, joint: int, others: Array) -> Truss | None:
        """Merge a joint with its image."""
        twins = others[np.isin(others, layout.images[:, joint])]
        point = (layout.nodes[joint] + layout.nodes[twins[0]]) / 2
        return self._moved(layout, joint, point, 2 * self.problem.gap, -1)

    def move_joint(self, layout: Truss) -> Truss | None:
        """Jump as no smooth solve would: to another node, or onto or off a support."""
        problem = self.problem
        joint = self._draw(self._spare_joints(layout))
        if joint is None or not len(others := topology.neighbours(layout, joint)):
            return None
        length = float(norms(layout.nodes[others] - layout.nodes[joint]).mean())
        point = layout.nodes[joint] + 0.35 * length * self.rng.normal(size=problem.ground.axes)
        supports = np.flatnonzero(problem.ground.restraints.supported)
        distances = norms(problem.ground.nodes[supports] - point)
        was_held = problem.space.rank(layout)[joint] != FREE and layout.source[joint] in supports
        held = self.rng.random() < (0.8 if was_held else 0.5 * (distances.min() < length))
        source = int(supports[distances.argmin()]) if held else -1
        return self._moved(layout, joint, point, self.settings.spacing * length, source)

    def add_support(self, layout: Truss) -> Truss | None:
        ground = self.problem.ground
        node = self._draw(ground.restraints.supported & ~self.problem.needed)
        if node is None:
            return None
        spacing = self.settings.spacing * float(np.median(layout.lengths))
        grown = placed(self.problem, layout, ground.nodes[node], spacing, node)
        if grown is None:
            return None
        noise = np.exp(0.3 * self.rng.normal(size=len(layout.nodes)))
        nearest = np.argsort(norms(layout.nodes - ground.nodes[node]) * noise)[: ground.axes]
        linked = self._linked(grown, len(layout.nodes), nearest, float(np.median(layout.areas)))
        self.fresh = len(linked.bars) - len(layout.bars)
        return linked if self.fresh else None

    def on_springs(self, layout: Truss) -> Truss:
        """Join each joint that has a spring to those nearest it, which bracing alone would not."""
        springs = layout.restraints.springs
        for joint in () if springs is None else np.flatnonzero(springs.any(axis=1)).tolist():
            nearest = np.argsort(norms(layout.nodes - layout.nodes[joint]))
            nearest = np.r_[nearest[1:3], nearest[~layout.restraints.supported[nearest]][:2]]
            layout = self._linked(layout, joint, nearest, self.problem.typical_area)
        return layout

    def _tidied(self, layout: Truss) -> Truss:
        """Drop the unloaded joints that have no more bars than freedoms, and so hold nothing."""
        problem = self.problem
        while True:
            degree = np.bincount(layout.bars.ravel(), minlength=len(layout.nodes))
            idle = np.where(layout.restraints.supported, 0, problem.ground.axes)
            useless = self._spare_joints(layout) & (degree <= idle)
            if not useless.any() or problem.ground.properties.groups is not None:
                return layout
            layout = topology.without_joints(layout, np.flatnonzero(useless))

    def mended(self, layout: Truss | None) -> Truss | None:
        """Make the layout rigid, with its chords and groups, and with few bars to spare."""
        problem = self.problem
        if layout is None or not len(layout.nodes):
            return None
        area = float(np.median(layout.areas)) if len(layout.areas) else problem.typical_area
        layout = bracing.with_groups(problem, bracing.with_chords(problem, layout, area), area)
        layout = layout and bracing.braced(
            problem, layout, self.rng, self.settings.bracing_noise, self.banned
        )
        if layout is None:
            return None
        if len(layout.bars) > problem.most_bars or self.rng.random() < self.settings.pruning_chance:
            layout = bracing.pruned(problem, layout, self.rng, kept=self.fresh)
        layout = self._tidied(layout)
        return layout if len(layout.bars) and is_clear(problem, layout) else None

    def edited(
        self, layout: Truss, edit: Callable[["Editor", Truss], Truss | None]
    ) -> Truss | None:
        self.banned = None
        self.fresh = 0
        damaged = edit(self, layout)
        most = max(self.problem.most_bars, len(layout.bars))
        if damaged is None or (~damaged.restraints.rigid.held).sum() > most:
            return None
        return self.mended(damaged)

    def relocate(self, layout: Truss) -> Truss | None:
        """Remove a joint here and add one there, for a layout that may have no more bars."""
        removal = (Editor.remove_joint, Editor.merge_joints)[self.rng.integers(2)]
        smaller = self.edited(layout, removal)
        return smaller and (self.split_bar, self.split_joint)[self.rng.integers(2)](smaller)


def is_clear(problem: DesignProblem, layout: Truss) -> bool:
    """Tell whether no bar clashes with a joint or another bar, or leaves the domain."""
    nodes = layout.nodes
    bars = layout.bars
    if len(clashes.through_joints(nodes, bars, np.arange(len(nodes)), problem.gap)):
        return False
    if not problem.form.may_cross and len(clashes.crossings(nodes, bars, bars, problem.gap)):
        return False
    return problem.ground.domain.is_free or bool(problem.ground.domain.holds(nodes, bars).all())
