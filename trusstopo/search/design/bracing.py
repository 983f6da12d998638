"""Making a layout whole: its chords and groups, the bars that make it rigid, and no more."""

import numpy as np

from trusstopo.arrays import Array, dots, locate, norms
from trusstopo.search.design.brief import Brief
from trusstopo.search.design.layout import Layout
from trusstopo.search.design.sketch import Sketch
from trusstopo.structure import clashes
from trusstopo.structure.candidates import best_per_node, pair_keys
from trusstopo.structure.symmetry import closure
from trusstopo.structure.truss import spans

TRIED = 12  # of the best pairs of joints, that are tested at once
MOST_STRAINS = 10_000_000  # of pairs under mechanisms, that are held at once
HOLDS = 1e-3  # a bar that a motion of size 1 stretches by less does not hold it
NARROWEST = 0.35  # of the least angle: the joints may open a narrow angle, but not a closed one
WIDE = 25.0  # degrees; a narrower new angle counts against a bar, even with no limit given
REDUNDANT = 1e-4
IDLE = 0.02  # of the mean force: bars with less are told apart by their sizes alone
PRUNING_CHANCE = 0.3


def fits(brief: Brief, layout: Layout, bars: Array) -> Array:
    """Whether each of these bars may be added, by itself."""
    nodes = layout.nodes
    good = np.ones(len(bars), bool)
    good[clashes.through_joints(nodes, bars, np.arange(len(nodes)), brief.gap)[:, 0]] = False
    if not brief.may_cross:
        images = layout.views[1:, bars].swapaxes(0, 1).reshape(-1, 2)
        bar, other = clashes.crossings(
            nodes, bars, np.concatenate([layout.bars, images]), brief.gap
        ).T
        image_of = (other - len(layout.bars)) // max(len(layout.views) - 1, 1)
        good[bar[(image_of < 0) | (image_of == bar)]] = False
    if not brief.ground.domain.is_free:
        good[good] = brief.ground.domain.covers(nodes[bars[good, 0]], nodes[bars[good, 1]])
    return good


def _narrowest(layout: Layout, bars: Array) -> Array:
    """The least angle, in degrees, that each of these bars would make with the layout's."""
    if not len(layout.bars):
        return np.full(len(bars), 180.0)
    cosines = clashes.outward(layout.nodes, bars) @ clashes.outward(layout.nodes, layout.bars).T
    cosines[bars.reshape(-1, 1) != layout.bars.ravel()] = -1.0
    return np.degrees(np.arccos(cosines.reshape(len(bars), -1).max(axis=1).clip(-1, 1)))


def open_pairs(brief: Brief, layout: Layout) -> Array:
    """The pairs of joints that have no bar and may get one, but for clashes; one for each orbit."""
    count = len(layout.nodes)
    anchored = brief.ground.restraints.anchored[layout.source] & (layout.source >= 0)
    possible = np.triu(~(anchored[:, None] & anchored), 1)
    possible.flat[layout.keys] = False
    pairs = np.argwhere(possible)
    if layout.planes:
        pairs = pairs[layout.orbit_keys(pairs) == pair_keys(pairs, count)]
    if brief.is_listed:
        return pairs[brief.ground.candidates.ids(layout.source[pairs]) >= 0]
    lengths = norms(spans(layout.nodes, pairs))
    margin = brief.ground.domain.margin
    return pairs[(lengths >= brief.site.shortest - margin) & (lengths <= brief.site.reach + margin)]


def best_pair(brief: Brief, layout: Layout, pairs: Array, scores: Array) -> int | None:
    """The one of highest score that fits, with narrow angles counted against it. The score of any
    that does not fit is set to zero."""
    narrowest = brief.least_angle * NARROWEST
    while scores.any():
        tried = np.argsort(-scores)[:TRIED]
        tried = tried[scores[tried] > 0]
        angles = _narrowest(layout, pairs[tried])
        good = (angles >= max(narrowest - 1e-9, 1.0)) & fits(brief, layout, pairs[tried])
        scores[tried[~good]] = 0.0
        if good.any():
            openness = (angles / max(brief.least_angle, WIDE)).clip(max=1)
            if brief.keeps_joints:  # which cannot open it
                openness[angles < brief.least_angle - 1e-9] /= 30
            return int(tried[np.argmax(scores[tried] * openness**2)])
    return None


def _shortest(layout: Layout, pairs: Array, most: int) -> Array:
    """About so many of the pairs at most: the shortest at each joint."""
    if len(pairs) <= most:
        return pairs
    lengths = norms(spans(layout.nodes, pairs))
    return pairs[best_per_node(pairs, -lengths, max(most // len(layout.nodes), 1))]


def braced(
    brief: Brief,
    layout: Layout,
    rng: np.random.Generator,
    chance: float,
    banned: Array | None = None,
) -> Layout | None:
    """With short bars added until it is rigid, but none of the `banned` pairs. `chance` is how
    much the choice is left to luck."""
    sketch = Sketch(brief, layout)
    motions = sketch.mechanisms()
    if not len(motions):
        return layout
    pairs = _shortest(layout, open_pairs(brief, layout), MOST_STRAINS // len(motions))
    along = spans(layout.nodes, pairs)
    lengths = norms(along)
    appeal = np.exp(chance * rng.normal(size=len(pairs))) / lengths**2
    if banned is not None:
        appeal[
            (pair_keys(pairs, len(layout.nodes))[:, None] == layout.orbit_keys(banned)).any(axis=1)
        ] = 0.0
    moves = sketch.expand(motions)
    strains = dots(moves[:, pairs[:, 1]] - moves[:, pairs[:, 0]], along) / lengths
    area = float(np.median(layout.areas)) if len(layout.areas) else brief.typical_area
    while len(motions):
        holding = np.sqrt((strains**2).sum(axis=0))
        useful = holding > HOLDS
        scores = appeal * np.sqrt(holding) * useful
        chosen = best_pair(brief, layout, pairs, scores)
        if chosen is None:
            return None
        appeal[useful & (scores == 0)] = 0.0
        before = len(layout.bars)
        grown = with_groups(brief, layout.with_bars(pairs[[chosen]], area), area)
        if grown is None:
            appeal[chosen] = 0.0
            continue
        layout = grown
        _, sizes, turn = np.linalg.svd(sketch.rows(layout.bars[before:]) @ motions.T)
        left = turn[(sizes > HOLDS / 2).sum() :]
        motions = left @ motions
        strains = left @ strains
    return layout


def with_groups(brief: Brief, layout: Layout, area: float) -> Layout | None:
    """With every bar of the groups that it has any of; None if it lacks their joints."""
    ground = brief.ground
    if ground.properties.groups is None:
        return layout
    ids = closure(ground, brief.ids(layout), ground.mirrors)
    bars = locate(ground.candidates.ends(ids), layout.source)
    return layout.with_bars(bars, area) if bars.min(initial=0) >= 0 else None


def with_chords(brief: Brief, layout: Layout, area: float) -> Layout:
    """With a bar between each two neighbours on a chord."""
    for (start, end), on in zip(brief.pieces, brief.on_chords(layout)):
        joints = np.flatnonzero(on)
        joints = joints[np.argsort(layout.nodes[joints] @ (end - start))]
        layout = layout.with_bars(np.column_stack([joints[:-1], joints[1:]]), area)
    return layout


def removable(brief: Brief, layout: Layout) -> Array:
    """Whether each bar may go, as it may unless it exists already or lies on a chord."""
    free = np.full(len(layout.bars), not brief.keeps_bars)
    if brief.ground.properties.groups is not None:
        free &= np.isnan(brief.ground.properties.groups.area[brief.ids(layout)])
    if len(brief.pieces):
        free &= ~brief.on_chords(layout)[:, layout.bars].min(axis=2).max(axis=0)
    return free


def _least_missed(sketch: Sketch, rng: np.random.Generator, may_go: Array) -> Array | None:
    """The bars of one group that the layout is rigid without, and would miss little."""
    layout = sketch.layout
    group = sketch.brief.groups(layout)
    spare = len(group) - sketch.stretches.shape[1]
    shared = sketch.redundancies()
    redundancy = shared.diagonal()
    may_go = may_go & (redundancy > REDUNDANT) & (np.bincount(group)[group] <= spare)
    work = np.abs(sketch.forces).max(axis=0)
    stresses = (work + IDLE * work.mean() + 1e-300) / layout.areas
    missed = stresses / np.sqrt(redundancy.clip(min=REDUNDANT) * layout.lengths)
    order = np.argsort(missed * np.exp(PRUNING_CHANCE * rng.normal(size=len(work))))
    for label in dict.fromkeys(group[order[may_go[order]]].tolist()):
        own = group == label
        if may_go[own].all() and np.linalg.eigvalsh(shared[np.ix_(own, own)])[0] > REDUNDANT:
            return own
    return None


def pruned(brief: Brief, layout: Layout, rng: np.random.Generator, kept: int = 0) -> Layout:
    """Without its least useful bars, until none can go. The last `kept` bars stay."""
    fresh = layout.orbits[len(layout.bars) - kept :]
    while True:
        sketch = Sketch(brief, layout)
        if len(layout.bars) <= sketch.stretches.shape[1] or not sketch.analyse(layout.areas):
            return layout
        may_go = removable(brief, layout) & ~(layout.orbits[:, None] == fresh).any(axis=1)
        going = _least_missed(sketch, rng, may_go)
        if going is None:
            return layout
        needed = np.maximum(sketch.needed_areas(), brief.least_area)
        layout = layout.with_areas(np.sqrt(layout.areas * needed)).without(going)
