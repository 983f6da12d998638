"""Quick dense statics of a layout, to tell in a fraction of a millisecond whether it is rigid and
about how heavy it would be with its joints where they are."""

from functools import cached_property

import numpy as np
from scipy.linalg import lapack, solve_triangular

from trusstopo.arrays import Array, group_max, norms
from trusstopo.codes.euler import euler_loads
from trusstopo.rules import struts
from trusstopo.rules.slenderness import Slenderness, slenderness
from trusstopo.rules.stability import Stability
from trusstopo.search.design.brief import Brief
from trusstopo.search.design.layout import Layout
from trusstopo.structure.sections import Sections
from trusstopo.structure.truss import spans

LOOSE = 1e-7  # a smaller pivot, with every bar of unit stiffness, is a mechanism


class Sketch:
    def __init__(self, brief: Brief, layout: Layout) -> None:
        self.brief = brief
        self.layout = layout
        self.restraints = brief.ground.restraints.at(layout.source)
        self.free = ~self.restraints.held
        self.stretches = self.rows(layout.bars)

    def rows(self, bars: Array) -> Array:
        """How much each freedom stretches each of these bars, as (bars, freedoms)."""
        along = spans(self.layout.nodes, bars)
        return self._at_ends(bars, along / norms(along)[:, None])

    def _at_ends(self, bars: Array, along: Array) -> Array:
        rows = np.zeros((len(bars), *self.layout.nodes.shape))
        each = np.arange(len(bars))
        rows[each, bars[:, 0]] = -along
        rows[each, bars[:, 1]] = along
        return self.restraints.local(rows)[:, self.free]

    def expand(self, values: Array) -> Array:
        """From (..., freedoms) to (..., joints, axes)."""
        moves = np.zeros((*values.shape[:-1], *self.free.shape))
        moves[..., self.free] = values
        return self.restraints.world(moves)

    def mechanisms(self) -> Array:
        """Orthonormal motions that stretch no bar, as (motions, freedoms)."""
        count = self.stretches.shape[1]
        if not count:
            return np.zeros((0, 0))
        factor, order, rank, _ = lapack.dpstrf(self.stretches.T @ self.stretches, tol=LOOSE)
        if rank == count:
            return np.zeros((0, count))
        motions = np.zeros((count, count - rank))
        motions[order[rank:] - 1] = np.eye(count - rank)
        if rank:
            held = solve_triangular(factor[:rank, :rank], factor[:rank, rank:], check_finite=False)
            motions[order[:rank] - 1] = -held
        return np.linalg.qr(motions)[0].T

    def redundancies(self) -> Array:
        """The projector onto a rigid layout's states of self-stress. Some bars can go together if
        its block on them is regular."""
        inverse = lapack.dposv(self.stretches.T @ self.stretches, self.stretches.T)[1]
        return np.eye(len(self.stretches)) - self.stretches @ inverse

    @cached_property
    def _limits(self) -> Array:
        return np.nan_to_num(
            self.brief.ground.properties.limits(self.brief.ids(self.layout)), nan=np.inf
        )

    def analyse(self, areas: Array) -> bool:
        """Set the `forces` and `moves`; False if the stiffness is singular."""
        layout = self.layout
        ground = self.brief.ground
        loading = ground.loading
        loads = loading.forces[:, layout.source] * (layout.source >= 0)[:, None]
        if loading.weights is not None:
            halves = np.bincount(
                layout.bars.ravel(), (areas * layout.lengths / 2).repeat(2), len(loads[0])
            )
            loads = loads + halves[:, None] * loading.weights[:, None]
        self.pulls = self.stretches.T * (ground.material.modulus * areas / layout.lengths)
        right = self.restraints.local(loads)[:, self.free].T
        self.factor, moves, failed = lapack.dposv(self.pulls @ self.stretches, right)
        self.moves = moves.T
        self.forces = self.moves @ self.pulls
        own = self.forces[: loading.strength]
        self.pull = (own.max(axis=0) + self.brief.allowance.pull).clip(min=0)
        self.push = (self.brief.allowance.push - own.min(axis=0)).clip(min=0)
        return not failed

    def buckling_cases(self, margin: float) -> tuple[int, ...]:
        """Those in which the layout buckles as a whole, below this many times the least factor."""
        ground = self.brief.ground
        layout = self.layout
        if not (Stability().is_stated(ground) and self.analyse(layout.areas)):
            return ()
        factor = margin * Stability().least_factor(ground)
        stiffness = self.pulls @ self.stretches
        axes = np.eye(ground.axes)[:, None].repeat(len(layout.bars), axis=1)
        apart = np.concatenate([self._at_ends(layout.bars, axis) for axis in axes])

        def buckles(shares: Array) -> bool:
            softening = (apart.T * np.tile(shares, ground.axes)) @ apart
            softening -= (self.stretches.T * shares) @ self.stretches
            return bool(lapack.dpotrf(stiffness + factor * softening)[1])

        shares = self.forces[: ground.loading.strength] / layout.lengths
        if len(shares) > 1 and not buckles(shares.min(axis=0)):
            return ()
        return tuple(case for case, own in enumerate(shares) if buckles(own))

    def shares(self, sections: Sections) -> Array:
        """Each bar's own utilisation with each of these sections, as (bars, sections)."""
        ground = self.brief.ground
        areas, inertias = sections.areas, sections.inertias
        lengths = self.layout.lengths[:, None]
        tension, compression = self._limits
        shares = np.maximum(self.pull / tension, self.push / compression)[:, None] / areas
        if ground.is_loaded:
            materials = ground.properties.materials_of(self.brief.ids(self.layout)).part(
                np.s_[:, None]
            )
            resistances = struts.resistances(ground, materials, sections, lengths)
            feeble = struts.FEEBLE**2 * materials.strengths[1] * areas
            shares = np.maximum(shares, self.push[:, None] / np.maximum(resistances, feeble))
        limit = ground.stated.get(Slenderness.key, np.inf)
        return np.maximum(shares, slenderness(ground, areas, inertias, lengths) / limit)

    def needed_areas(self) -> Array:
        """In the family, for each bar by itself."""
        ground = self.brief.ground
        family = self.brief.family
        tension, compression = self._limits
        lengths = struts.buckling_lengths(ground, self.layout.lengths)
        limit = ground.stated.get(Slenderness.key, np.inf)
        stocky = ((lengths / limit) ** 2 / family.inertia_factor) ** (1 / (family.power - 1))
        areas = np.maximum(np.maximum(self.pull / tension, self.push / compression), stocky)
        if not struts.Struts().is_stated(ground):
            return areas
        # Newton's method on the logarithm of the resistance, from the larger of two lower bounds.
        unit = euler_loads(
            np.array(ground.material.modulus), np.full(1, family.inertia_factor), lengths
        )
        kinds = self.brief.kinds(self.layout)
        squashing, plateau = (own[kinds] for own in self.brief.strut_stresses)
        squash = np.log(self.push / plateau + 1e-300)
        offset = np.log(squashing / unit)
        logs = np.maximum(squash, (squash + offset) / family.power)
        curve = self.brief.strut_curve
        for _ in range(2):
            value, slope, _ = curve((offset + (1 - family.power) * logs).clip(-30, 30))
            logs = logs + (squash - logs - value) / (1 + (1 - family.power) * slope)
        return np.maximum(areas, np.exp(logs) * (self.push > 0))

    def _stiffened(self, analysed: Array, areas: Array) -> Array:
        """The lightest areas, no less than these, that meet the worst displacement limit if the
        forces stay as they are."""
        layout = self.layout
        limits = self.brief.limits(layout)
        if limits is None:
            return areas
        shares = self.expand(self.moves) / limits.at(layout.nodes)
        shares *= self.brief.allowance.amplification
        case, joint, axis = np.unravel_index(np.abs(shares).argmax(), shares.shape)
        unit = np.zeros(self.free.shape)
        unit[joint, axis] = 1.0
        virtual = lapack.dpotrs(self.factor, self.restraints.local(unit)[self.free])[0] @ self.pulls
        work = virtual * self.forces[case] * layout.lengths
        total = (work / analysed).sum()
        work = work * (abs(shares[case, joint, axis]) / total if total else 0.0)
        ideal = np.sqrt(work.clip(min=0) / layout.lengths)
        sized = areas
        for _ in range(3):
            if abs((share := work @ (1 / sized)) - 1) < 1e-3 or (share < 1 and sized is areas):
                break
            grown = (sized > areas) if sized is not areas else ideal > 0
            spare = 1 - work[~grown] @ (1 / areas[~grown])
            if not (grown.any() and spare > 0):
                return sized * max(share, 1.0)
            sized = np.maximum(areas, ideal * (ideal[grown] @ layout.lengths[grown]) / spare)
        return sized

    def sized(self, group: Array) -> Array | None:
        """Areas that suit the forces that they nearly give; None for a mechanism."""
        least, most = self.brief.bounds(self.layout, group)
        areas = self.layout.areas
        determinate = len(areas) == self.stretches.shape[1]
        for _ in range(1 if determinate else 2):
            if not self.analyse(areas):
                return None
            needed = self._stiffened(areas, np.maximum(self.needed_areas(), least[group]))
            areas = group_max(needed, group, len(least)).clip(least, most)[group]
        return areas
