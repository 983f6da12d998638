"""Random changes of a design's layout. New bars take the sections of the old ones nearest them."""

from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array, dots, norms
from trusstopo.search.design import bracing, topology
from trusstopo.search.design.approximation import ApproximateSizing
from trusstopo.search.design.edits import Editor as BarEditor
from trusstopo.search.design.edits import is_clear
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.members.holds import hold_points
from trusstopo.search.members.motion import Motion, joint_triples
from trusstopo.search.members.parts import heaviest
from trusstopo.search.members.screening import Design
from trusstopo.search.members.stock import Stock
from trusstopo.structure import clashes
from trusstopo.structure.lateral_supports import holds_of
from trusstopo.structure.members import IN_LINE, straight_pairs
from trusstopo.structure.truss import Truss

KINK = 0.25  # of the bars at a joint: how far it leaves their line
NEARLY_STRAIGHT = 130.0  # degrees between two bars that may be brought into line
JOLT = (0.03, 0.25)  # the range of a random move, in lengths of the median bar


def is_sound(problem: DesignProblem, layout: Truss) -> bool:
    """Tell whether the layout is rigid, and keeps to the design space with no clash."""
    low, high = problem.space.low[layout.source], problem.space.high[layout.source]
    is_inside = np.abs(layout.nodes - layout.nodes.clip(low, high)).max() <= problem.gap
    if not (is_inside and is_clear(problem, layout)):
        return False
    return not len(ApproximateSizing(problem, layout).mechanisms())


def inherited(problem: DesignProblem, stock: Stock, parent: Design, layout: Truss) -> Design:
    """Give a layout the sections and holds of the parent's nearest bars and joints."""
    old = parent.nodes[parent.layout.bars]
    ways = old[:, 1] - old[:, 0]
    middles = layout.nodes[layout.bars].mean(axis=1)
    distances = clashes.from_segments(middles[:, None], old[:, 0], old[:, 1])
    sines = np.sqrt((1 - (layout.directions @ ways.T / norms(ways)) ** 2).clip(min=0))
    picks = parent.picks[(distances + layout.lengths[:, None] * sines / 2).argmin(axis=1)]
    groups = problem.groups(layout)
    picks = heaviest(picks, stock.sections.areas, groups)[groups]
    is_allowed = stock.allowed(layout)[np.arange(len(picks)), picks]
    picks = np.where(is_allowed, picks, stock.nearest(layout, stock.sections.areas[picks]))
    is_offered = holds_of(layout).is_offered
    gaps = norms(parent.nodes[parent.bought, None] - layout.nodes)
    bought = np.zeros(len(layout.nodes), bool)
    bought[layout.images[:, np.where(is_offered, gaps, np.inf).argmin(axis=1)]] = True
    return Design(layout, layout.nodes, picks, bought & is_offered)


class Editor:
    """Each edit takes a truss and gives a layout, or None where it does not apply."""

    def __init__(self, problem: DesignProblem, stock: Stock, rng: np.random.Generator) -> None:
        self.stock = stock
        self.problem = problem
        self.rng = rng
        self.bars = BarEditor(self.problem, rng)

    def edited(self, design: Design, name: str) -> Design | None:
        """Make the edit of this name, which may be one of the search over bars."""
        truss = replace(design.truss(self.stock), picks=None)
        layout = None
        if hasattr(self, name):
            layout = getattr(self, name)(truss)
        elif not self.problem.keeps_bars:
            layout = self.bars.edited(truss, getattr(BarEditor, name))
        if layout is None or len(layout.bars) > max(self.problem.most_bars, len(truss.bars)):
            return None
        layout = self.straight(replace(layout, bought=None))
        if layout is None or not is_sound(self.problem, layout):
            return None
        return inherited(self.problem, self.stock, design, layout)

    def straight(self, layout: Truss, triples: Array | None = None) -> Truss | None:
        """Bring these joints exactly into line; by default those that are so to the eye."""
        nodes = Motion(self.problem, layout, triples).straightened(layout.nodes)
        if nodes is None:
            return None
        return layout if nodes is layout.nodes else replace(layout, nodes=nodes)

    def _shifted(self, truss: Truss, motion: Motion, shifts: Array) -> Truss | None:
        """Move the joints by as much of these shifts as the motion allows."""
        tangent = motion.at(truss.nodes)
        steps = tangent.basis @ shifts.ravel()
        if not norms(steps) > 1e-3 * norms(shifts.ravel()):
            return None
        space = self.problem.space
        for share in (1.0, -1.0, 0.4, -0.4):
            nodes = motion.straightened(tangent.moved(truss.nodes, share * steps)[0])
            if nodes is None:
                continue
            outside = nodes - nodes.clip(space.low[truss.source], space.high[truss.source])
            moved = replace(truss, nodes=nodes)
            if np.abs(outside).max() < 1e-9 * truss.size and is_clear(self.problem, moved):
                return moved
        return None

    def jolt(self, truss: Truss) -> Truss | None:
        """Move the joints at random, further than sections that stay would let them."""
        size = np.exp(self.rng.uniform(*np.log(JOLT))) * np.median(truss.lengths)
        own = self.rng.normal(size=truss.nodes.shape)
        common = self.rng.normal(size=truss.nodes.shape[1])
        return self._shifted(truss, Motion(self.problem, truss), size * (own / 2 + common))

    def kink(self, truss: Truss) -> Truss | None:
        """Bend a line of bars at one joint."""
        triples = joint_triples(truss.bars, *straight_pairs(truss.nodes, truss.bars))
        for k in self.rng.permutation(len(triples))[:4]:
            start, middle, end = triples[k]
            is_image = (triples[:, 1, None] == truss.images[:, middle]).any(axis=1)
            motion = Motion(self.problem, truss, triples[~is_image])
            line = truss.nodes[end] - truss.nodes[start]
            way = truss.nodes[middle] - truss.nodes.mean(axis=0)
            way = way / truss.size + 1e-3 * self.rng.normal(size=len(line))
            way -= line * dots(way, line) / dots(line, line)
            shifts = np.zeros(truss.nodes.shape)
            way *= KINK * norms(line) / norms(way)
            shifts[[start, middle, end]] = -way, way, -way
            bent = self._shifted(truss, motion, shifts * self.rng.uniform(0.2, 1))
            if bent and len(straight_pairs(bent.nodes, bent.bars)[0]) < len(triples):
                return bent
        return None

    def straighten(self, truss: Truss) -> Truss | None:
        """Bring two bars into line, the sooner the nearer they are to it."""
        first, second, angles = clashes.joint_angles(truss.nodes, truss.bars)
        is_straight = np.radians(180 - angles) < IN_LINE
        is_taken = np.isin(truss.bars.ravel()[first], truss.bars.ravel()[first[is_straight]])
        odds = (angles > NEARLY_STRAIGHT) * ~is_taken / (185 - angles) ** 2
        if not odds.any():
            return None
        triples = joint_triples(truss.bars, first, second)
        added = truss.images[:, triples[self.rng.choice(len(odds), p=odds / odds.sum())]]
        return self.straight(truss, np.r_[triples[is_straight], added])

    def remove_joint(self, truss: Truss) -> Truss | None:
        """Take a joint out, and join up the two bars that ran through it."""
        problem = self.problem
        spare = np.flatnonzero(~(problem.needed[truss.source] & (truss.source >= 0)))
        if problem.keeps_bars or not len(spare):
            return None
        joint = self.rng.choice(spare)
        first, second, angles = clashes.joint_angles(truss.nodes, truss.bars)
        if not len(angles):
            return None
        triples = joint_triples(truss.bars, first, second)
        kept = np.ones(len(truss.nodes), bool)
        kept[truss.images[:, joint]] = False
        angles = angles * (triples[:, 1] == joint) * kept[triples[:, ::2]].all(axis=1)
        smaller = topology.without_joints(truss, np.array([joint]))
        bar = (np.cumsum(kept) - 1)[triples[[angles.argmax()], ::2]]
        runs_on = angles.max() > NEARLY_STRAIGHT and not problem.is_listed
        if runs_on and bracing.fits(problem, smaller, bar)[0]:
            smaller = topology.with_bars(smaller, bar, float(truss.areas.max()))
        self.bars.banned, self.bars.fresh = None, 0
        return self.bars.mended(smaller)

    def onto_hold(self, truss: Truss) -> Truss | None:
        """Move a joint to a point where a lateral support is."""
        gaps = hold_points(truss.ground, truss.nodes)[:, None] - truss.nodes
        vacant = np.flatnonzero(norms(gaps).min(axis=1) > 2 * truss.ground.domain.margin)
        if not len(vacant):
            return None
        gaps = gaps[self.rng.choice(vacant)]
        motion = Motion(self.problem, truss)
        basis = motion.at(truss.nodes).basis
        for joint in np.argsort(norms(gaps))[:3]:
            own = basis.reshape(len(basis), *truss.nodes.shape)[:, joint]
            steps = np.linalg.lstsq(own.T, gaps[joint])[0]
            if norms(steps @ own - gaps[joint]) < truss.ground.domain.margin:
                shifts = (steps @ basis).reshape(truss.nodes.shape)
                return replace(truss, nodes=truss.nodes + shifts)
        return None
