"""Random changes of topology. Each damages a layout in one place, and bracing mends it."""

from collections.abc import Callable

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.search.design import bracing
from trusstopo.search.design.brief import Brief
from trusstopo.search.design.layout import Layout
from trusstopo.search.design.placing import placed
from trusstopo.search.space import FREE, SLIDING
from trusstopo.structure import clashes

CHANCE = 0.5  # how much bracing is left to luck
SPACING = 0.2  # of the bars nearby: a new joint is no nearer to another


class Editor:
    """Each edit gives a layout that may be a mechanism, or None where it does not apply."""

    def __init__(self, brief: Brief, rng: np.random.Generator) -> None:
        self.brief = brief
        self.rng = rng
        self.banned: Array | None = None  # pairs of joints that bracing must not bring back
        self.fresh = 0  # the last bars, which pruning must not take away again

    def _draw(self, weights: Array) -> int | None:
        total = np.cumsum(weights, dtype=float)
        return (
            int(np.searchsorted(total, (1 - self.rng.random()) * total[-1]))
            if weights.any()
            else None
        )

    def _spare_joints(self, layout: Layout) -> Array:
        return ~(self.brief.needed[layout.source] & (layout.source >= 0))

    def _without(self, layout: Layout, bar: int) -> Layout:
        if self.brief.ground.properties.groups is None:
            return layout.without(np.array([bar]))
        group = self.brief.groups(layout)
        return layout.without(group == group[bar])

    def _linked(self, layout: Layout, joint: int, others: Array, area: float) -> Layout:
        """With a bar from the joint to each of the others in turn, where it fits."""
        allowed = bracing.open_pairs(self.brief, layout)
        for bar in np.column_stack([np.full(len(others), joint), others])[:, None]:
            if (
                layout.orbit_keys(bar)[0] in layout.orbit_keys(allowed)
                and bracing.fits(self.brief, layout, bar)[0]
            ):
                layout = layout.with_bars(bar, area)
        return layout

    def swap(self, layout: Layout) -> Layout | None:
        """Another bar in place of one."""
        bar = self._draw(bracing.removable(self.brief, layout) * layout.lengths)
        if bar is None:
            return None
        self.banned = layout.bars[[bar]]
        return self._without(layout, bar)

    def add_bar(self, layout: Layout) -> Layout | None:
        pairs = bracing.open_pairs(self.brief, layout)
        lengths = norms(layout.nodes[pairs[:, 0]] - layout.nodes[pairs[:, 1]])
        scores = np.exp(self.rng.normal(size=len(pairs))) / lengths**2
        chosen = bracing.best_pair(self.brief, layout, pairs, scores)
        if chosen is None:
            return None
        grown = layout.with_bars(pairs[[chosen]], float(np.median(layout.areas)))
        self.fresh = len(grown.bars) - len(layout.bars)
        return grown

    def split_bar(self, layout: Layout) -> Layout | None:
        """A joint in a bar, which halves a strut's buckling length."""
        bar = self._draw(layout.areas * layout.lengths**2)
        assert bar is not None
        start, end = layout.nodes[layout.bars[bar]]
        length = layout.lengths[bar]
        point = start + self.rng.uniform(0.4, 0.6) * (end - start)
        grown = placed(self.brief, layout.without(np.array([bar])), point, SPACING * length)
        if grown is None:
            return None
        return self._linked(grown, len(layout.nodes), layout.bars[bar], layout.areas[bar])

    def split_joint(self, layout: Layout) -> Layout | None:
        """A second joint beside one, which takes over the bars on its side."""
        joint = self._draw(np.bincount(layout.bars.ravel()) - 1)
        if joint is None:
            return None
        own = (layout.bars == joint).any(axis=1) & bracing.removable(self.brief, layout)
        others = layout.bars[own].sum(axis=1) - joint
        arms = layout.nodes[others] - layout.nodes[joint]
        if len(arms) < 2:
            return None
        mix = self.rng.choice(len(arms), 2, replace=False)
        step = 0.5 * self.rng.dirichlet([1, 1]) @ arms[mix]
        follows = arms @ step > self.rng.uniform(0, 0.8) * norms(arms) * norms(step)
        source = layout.source[joint] if self.brief.site.rank(layout)[joint] == SLIDING else -1
        bare = layout.without(np.flatnonzero(own)[follows])
        grown = placed(self.brief, bare, layout.nodes[joint] + step, float(norms(step)) / 2, source)
        if grown is None:
            return None
        area = float(layout.areas[own].mean())
        return self._linked(grown, len(layout.nodes), np.append(others[follows], joint), area)

    def remove_joint(self, layout: Layout) -> Layout | None:
        degree = np.bincount(layout.bars.ravel(), minlength=len(layout.nodes))
        joint = self._draw(self._spare_joints(layout) / (1 + degree) ** 2)
        return None if joint is None else layout.without_joints(np.array([joint]))

    def merge_joints(self, layout: Layout) -> Layout | None:
        """A short bar closed up: one end's bars go to the other."""
        spare = self._spare_joints(layout)
        end = self._draw((spare[layout.bars] / layout.lengths[:, None] ** 2).ravel())
        if end is None:
            return None
        gone = layout.bars.flat[end]
        heir = layout.bars.flat[end ^ 1]
        own = (layout.bars == gone).any(axis=1)
        others = (layout.bars[own].sum(axis=1) - gone)[np.argsort(-layout.areas[own])]
        kept = np.ones(len(layout.nodes), bool)
        kept[layout.views[:, gone]] = False
        if not kept[heir]:
            return self._onto_plane(layout, gone, others)
        others = np.where(
            kept[others],
            others,
            layout.views[(layout.views[:, gone] == others[:, None]).argmax(axis=1), heir],
        )
        number = np.cumsum(kept) - 1
        smaller = layout.without_joints(np.array([gone]))
        return self._linked(
            smaller, number[heir], number[others[others != heir]], float(layout.areas[own].mean())
        )

    def _moved(
        self, layout: Layout, joint: int, point: Array, spacing: float, source: int
    ) -> Layout | None:
        """With the joint taken out and put back there, joined to the same neighbours."""
        kept = np.ones(len(layout.nodes), bool)
        kept[layout.views[:, joint]] = False
        smaller = layout.without_joints(np.array([joint]))
        grown = placed(self.brief, smaller, point, spacing, source)
        if grown is None:
            return None
        others = layout.neighbours(joint)
        others = (np.cumsum(kept) - 1)[others[kept[others]]]
        area = float(layout.areas[(layout.bars == joint).any(axis=1)].mean())
        return self._linked(grown, len(smaller.nodes), others, area)

    def _onto_plane(self, layout: Layout, joint: int, others: Array) -> Layout | None:
        """A joint and its own image made one."""
        twins = others[np.isin(others, layout.views[:, joint])]
        point = (layout.nodes[joint] + layout.nodes[twins[0]]) / 2
        return self._moved(layout, joint, point, 2 * self.brief.gap, -1)

    def move_joint(self, layout: Layout) -> Layout | None:
        """A jump that a smooth solve would not make: to another node, or onto or off a support."""
        brief = self.brief
        joint = self._draw(self._spare_joints(layout))
        if joint is None or not len(others := layout.neighbours(joint)):
            return None
        reach = float(norms(layout.nodes[others] - layout.nodes[joint]).mean())
        point = layout.nodes[joint] + 0.35 * reach * self.rng.normal(size=brief.ground.axes)
        supports = np.flatnonzero(brief.ground.restraints.supported)
        distances = norms(brief.ground.nodes[supports] - point)
        was_held = brief.site.rank(layout)[joint] != FREE and layout.source[joint] in supports
        held = self.rng.random() < (0.8 if was_held else 0.5 * (distances.min() < reach))
        source = int(supports[distances.argmin()]) if held else -1
        return self._moved(layout, joint, point, SPACING * reach, source)

    def add_support(self, layout: Layout) -> Layout | None:
        ground = self.brief.ground
        node = self._draw(ground.restraints.supported & ~self.brief.needed)
        if node is None:
            return None
        grown = placed(
            self.brief, layout, ground.nodes[node], SPACING * float(np.median(layout.lengths)), node
        )
        if grown is None:
            return None
        distances = norms(layout.nodes - ground.nodes[node]) * np.exp(
            0.3 * self.rng.normal(size=len(layout.nodes))
        )
        linked = self._linked(
            grown,
            len(layout.nodes),
            np.argsort(distances)[: ground.axes],
            float(np.median(layout.areas)),
        )
        self.fresh = len(linked.bars) - len(layout.bars)
        return linked if self.fresh else None

    def _tidied(self, layout: Layout) -> Layout:
        """Without the unloaded joints that have no more bars than freedoms, and so hold nothing."""
        brief = self.brief
        while True:
            degree = np.bincount(layout.bars.ravel(), minlength=len(layout.nodes))
            idle = np.where(
                brief.ground.restraints.supported[layout.source] & (layout.source >= 0),
                0,
                brief.ground.axes,
            )
            useless = self._spare_joints(layout) & (degree <= idle)
            if not useless.any() or brief.ground.properties.groups is not None:
                return layout
            layout = layout.without_joints(np.flatnonzero(useless))

    def _fewest_bars(self, layout: Layout) -> int:
        return int((~self.brief.ground.restraints.at(layout.source).held).sum())

    def mended(self, layout: Layout | None, chance: float = CHANCE) -> Layout | None:
        """Rigid, with its chords and groups, and with few bars to spare."""
        brief = self.brief
        if layout is None or not len(layout.nodes):
            return None
        area = float(np.median(layout.areas)) if len(layout.areas) else brief.typical_area
        layout = bracing.with_groups(brief, bracing.with_chords(brief, layout, area), area)
        layout = layout and bracing.braced(brief, layout, self.rng, chance, self.banned)
        if layout is None:
            return None
        if len(layout.bars) > brief.most_bars or self.rng.random() < 0.6:
            layout = bracing.pruned(brief, layout, self.rng, kept=self.fresh)
        layout = self._tidied(layout)
        return layout if len(layout.bars) and is_clear(brief, layout) else None

    def edited(
        self, layout: Layout, edit: Callable[["Editor", Layout], Layout | None]
    ) -> Layout | None:
        self.banned = None
        self.fresh = 0
        damaged = edit(self, layout)
        if damaged is None or self._fewest_bars(damaged) > max(
            self.brief.most_bars, len(layout.bars)
        ):
            return None
        return self.mended(damaged)

    def relocate(self, layout: Layout) -> Layout | None:
        """One joint less here and one more there, for a layout that may have no more bars."""
        removal = (Editor.remove_joint, Editor.merge_joints)[self.rng.integers(2)]
        smaller = self.edited(layout, removal)
        return smaller and (self.split_bar, self.split_joint)[self.rng.integers(2)](smaller)


def is_clear(brief: Brief, layout: Layout) -> bool:
    """Whether no bar clashes with a joint or another bar, or leaves the domain."""
    nodes = layout.nodes
    bars = layout.bars
    if len(clashes.through_joints(nodes, bars, np.arange(len(nodes)), brief.gap)):
        return False
    if not brief.may_cross and len(clashes.crossings(nodes, bars, bars, brief.gap)):
        return False
    return brief.ground.domain.is_free or bool(brief.ground.domain.holds(nodes, bars).all())


# How often each is drawn.
EDITS = {
    Editor.swap: 4.0,
    Editor.add_bar: 1.0,
    Editor.split_bar: 2.0,
    Editor.split_joint: 1.5,
    Editor.remove_joint: 1.0,
    Editor.merge_joints: 1.0,
    Editor.move_joint: 0.5,
    Editor.add_support: 0.2,
    Editor.relocate: 2.0,
}
