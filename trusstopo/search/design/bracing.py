"""Making a layout whole: its chords and groups, the bars that make it rigid, and no more."""

import numpy as np

from trusstopo.arrays import Array, dots, locate, norms
from trusstopo.search.design import topology
from trusstopo.search.design.approximation import ApproximateSizing
from trusstopo.search.design.problem import DesignProblem
from trusstopo.structure import clashes
from trusstopo.structure.candidates import best_per_node, pair_keys
from trusstopo.structure.symmetry import closure
from trusstopo.structure.truss import Truss, spans


def fits(problem: DesignProblem, layout: Truss, bars: Array) -> Array:
    """Tell whether each of these bars may be added, by itself."""
    nodes = layout.nodes
    good = np.ones(len(bars), bool)
    good[clashes.through_joints(nodes, bars, np.arange(len(nodes)), problem.gap)[:, 0]] = False
    if not problem.form.may_cross:
        images = layout.images[1:, bars].swapaxes(0, 1).reshape(-1, 2)
        bar, other = clashes.crossings(
            nodes, bars, np.concatenate([layout.bars, images]), problem.gap
        ).T
        image_of = (other - len(layout.bars)) // max(len(layout.images) - 1, 1)
        good[bar[(image_of < 0) | (image_of == bar)]] = False
    if not problem.ground.domain.is_free:
        good[good] = problem.ground.domain.covers(nodes[bars[good, 0]], nodes[bars[good, 1]])
    return good


def _narrowest(layout: Truss, bars: Array) -> Array:
    """Return the least angle, in degrees, that each of these bars would make with the layout's."""
    if not len(layout.bars):
        return np.full(len(bars), 180.0)
    cosines = clashes.outward(layout.nodes, bars) @ clashes.outward(layout.nodes, layout.bars).T
    cosines[bars.reshape(-1, 1) != layout.bars.ravel()] = -1.0
    return np.degrees(np.arccos(cosines.reshape(len(bars), -1).max(axis=1).clip(-1, 1)))


def open_pairs(problem: DesignProblem, layout: Truss) -> Array:
    """Return one of each orbit of the pairs of joints that may get a bar, but for clashes."""
    count = len(layout.nodes)
    anchored = layout.restraints.anchored
    possible = np.triu(~(anchored[:, None] & anchored), 1)
    possible.flat[pair_keys(layout.bars, count)] = False
    pairs = np.argwhere(possible)
    if layout.planes:
        pairs = pairs[layout.orbit_keys(pairs) == pair_keys(pairs, count)]
    if problem.is_listed:
        return pairs[problem.ground.candidates.ids(layout.source[pairs]) >= 0]
    lengths = norms(spans(layout.nodes, pairs))
    margin = problem.ground.domain.margin
    return pairs[
        (lengths >= problem.space.shortest - margin) & (lengths <= problem.space.longest + margin)
    ]


def best_pair(problem: DesignProblem, layout: Truss, pairs: Array, scores: Array) -> int | None:
    """Find the pair of highest score that fits, with narrow angles counted against it. The score of
    any that does not fit is set to zero."""
    narrowest = problem.form.least_angle * problem.settings.narrowest
    while scores.any():
        tried = np.argsort(-scores)[: problem.settings.tried_pairs]
        tried = tried[scores[tried] > 0]
        angles = _narrowest(layout, pairs[tried])
        good = (angles >= max(narrowest - 1e-9, 1.0)) & fits(problem, layout, pairs[tried])
        scores[tried[~good]] = 0.0
        if good.any():
            openness = (angles / max(problem.form.least_angle, problem.settings.wide_angle)).clip(
                max=1
            )
            if problem.keeps_joints:  # which cannot open it
                openness[angles < problem.form.least_angle - 1e-9] /= 30
            return int(tried[np.argmax(scores[tried] * openness**2)])
    return None


def _shortest(layout: Truss, pairs: Array, most: int) -> Array:
    """Keep about so many of the pairs at most: the shortest at each joint."""
    if len(pairs) <= most:
        return pairs
    lengths = norms(spans(layout.nodes, pairs))
    return pairs[best_per_node(pairs, -lengths, max(most // len(layout.nodes), 1))]


def braced(
    problem: DesignProblem,
    layout: Truss,
    rng: np.random.Generator,
    noise: float,
    banned: Array | None = None,
) -> Truss | None:
    """Add short bars until the layout is rigid, but none of the `banned` pairs."""
    sizing = ApproximateSizing(problem, layout)
    motions = sizing.mechanisms()
    if not len(motions):
        return layout
    pairs = _shortest(
        layout, open_pairs(problem, layout), problem.settings.most_strains // len(motions)
    )
    along = spans(layout.nodes, pairs)
    lengths = norms(along)
    appeal = np.exp(noise * rng.normal(size=len(pairs))) / lengths**2
    if banned is not None:
        keys = pair_keys(pairs, len(layout.nodes))
        appeal[(keys[:, None] == layout.orbit_keys(banned)).any(axis=1)] = 0.0
    shapes = sizing.assembly.expanded(motions)
    strains = dots(shapes[:, pairs[:, 1]] - shapes[:, pairs[:, 0]], along) / lengths
    area = float(np.median(layout.areas)) if len(layout.areas) else problem.typical_area
    while len(motions):
        holding = np.sqrt((strains**2).sum(axis=0))
        useful = holding > problem.settings.holding_strain
        scores = appeal * np.sqrt(holding) * useful
        chosen = best_pair(problem, layout, pairs, scores)
        if chosen is None:
            return None
        appeal[useful & (scores == 0)] = 0.0
        before = len(layout.bars)
        grown = with_groups(problem, topology.with_bars(layout, pairs[[chosen]], area), area)
        if grown is None:
            appeal[chosen] = 0.0
            continue
        layout = grown
        added = sizing.assembly.equilibrium(layout.directions[before:], layout.bars[before:])
        _, sizes, turn = np.linalg.svd(added.T @ motions.T)
        left = turn[(sizes > problem.settings.holding_strain / 2).sum() :]
        motions = left @ motions
        strains = left @ strains
    return layout


def with_groups(problem: DesignProblem, layout: Truss, area: float) -> Truss | None:
    """Complete the groups that it has any bar of, or return None if it lacks their joints."""
    ground = problem.ground
    if ground.properties.groups is None:
        return layout
    ids = closure(ground, layout.ids, ground.mirrors)
    bars = locate(ground.candidates.ends(ids), layout.source)
    return topology.with_bars(layout, bars, area) if bars.min(initial=0) >= 0 else None


def with_chords(problem: DesignProblem, layout: Truss, area: float) -> Truss:
    """Add a bar between each two neighbours on a chord."""
    for (start, end), on in zip(problem.chords.ends, problem.chords.joints(layout)):
        joints = np.flatnonzero(on)
        joints = joints[np.argsort(layout.nodes[joints] @ (end - start))]
        layout = topology.with_bars(layout, np.column_stack([joints[:-1], joints[1:]]), area)
    return layout


def removable(problem: DesignProblem, layout: Truss) -> Array:
    """Tell whether each bar may go, as it may unless it exists already or lies on a chord."""
    free = np.full(len(layout.bars), not problem.keeps_bars)
    if problem.ground.properties.groups is not None:
        free &= np.isnan(problem.ground.properties.groups.area[layout.ids])
    if len(problem.chords):
        free &= ~problem.chords.bars(layout).any(axis=0)
    return free


def _least_missed(
    sizing: ApproximateSizing, rng: np.random.Generator, may_go: Array
) -> Array | None:
    """Find the bars of one group that the layout is rigid without, and would miss little."""
    layout = sizing.truss
    problem = sizing.problem
    group = problem.groups(layout)
    shared = sizing.redundancies()
    redundancy = shared.diagonal()
    may_go = (
        may_go
        & (redundancy > problem.settings.redundant)
        & (np.bincount(group)[group] <= sizing.spare_bars)
    )
    work = np.abs(sizing.forces).max(axis=0)
    stresses = (work + problem.settings.idle_force * work.mean() + 1e-300) / layout.areas
    missed = stresses / np.sqrt(redundancy.clip(min=problem.settings.redundant) * layout.lengths)
    order = np.argsort(missed * np.exp(problem.settings.pruning_noise * rng.normal(size=len(work))))
    for label in dict.fromkeys(group[order[may_go[order]]].tolist()):
        bars = group == label
        if (
            may_go[bars].all()
            and np.linalg.eigvalsh(shared[np.ix_(bars, bars)])[0] > problem.settings.redundant
        ):
            return bars
    return None


def pruned(problem: DesignProblem, layout: Truss, rng: np.random.Generator, kept: int = 0) -> Truss:
    """Drop the least useful bars, until none can go. The last `kept` bars stay."""
    fresh = layout.orbits[len(layout.bars) - kept :]
    while True:
        sizing = ApproximateSizing(problem, layout)
        if sizing.spare_bars <= 0 or not sizing.analyse(layout.areas):
            return layout
        may_go = removable(problem, layout) & ~(layout.orbits[:, None] == fresh).any(axis=1)
        going = _least_missed(sizing, rng, may_go)
        if going is None:
            return layout
        needed = np.maximum(sizing.needed_areas(), problem.least_area)
        layout = topology.without(
            topology.with_areas(layout, np.sqrt(layout.areas * needed)), going
        )
