"""A truss in its joints and areas alone. Every point is analysed, so it is an elastic truss.

    unknowns    the joints' moves, then the logarithms of the groups' areas, and on request those
                of their inertias; otherwise an inertia is a power of its area

The forces q and displacements u follow from two sets of equations, with k = E a / l and δ the
difference of u between a bar's ends:

    balance    B q = f + weight          compatibility    q - k d·δ + E a α ΔT = 0

Elastic supports add their stiffness to the balance, and u includes any settlement.

Their first derivatives give ∂q/∂x and ∂u/∂x by one solve with K. For second derivatives, the two
sets join the Lagrangian with the multipliers μ and ν that leave it stationary in q and u:

    K μ = -w_u - B (k w_q)          ν = -w_q - Bᵀμ

where w holds the weights on the quantities. The matrices are dense, for a few hundred bars.
"""

import numpy as np

from trusstopo.analysis.assembly import ENDS
from trusstopo.analysis.dense import DenseStatics
from trusstopo.analysis.imposed import imposed_on
from trusstopo.arrays import Array
from trusstopo.models.kinds import Model
from trusstopo.models.local.joints import Joints
from trusstopo.models.local.program import LocalProgram, Unknowns
from trusstopo.models.local.sparsity import SparsityPattern, weighted_rows
from trusstopo.rules.equilibrium import Balance
from trusstopo.rules.terms import Block, Context, Quantities


class JointsAndAreas(Unknowns):
    """Bars of one `group` share an area, between that group's `bounds`; equal bounds fix it.

    `faint` springs on every freedom, as a share of the stiffest bar, let a mechanism be analysed.
    """

    def __init__(
        self,
        context: Context,
        model: Model,
        group: Array,
        bounds: Array,
        free_inertias: bool = False,
        faint: float = 0.0,
    ) -> None:
        truss = context.truss
        self.context = context
        self.at = context.at
        self.bars = truss.bars
        self.young = truss.materials.moduli
        self.joints = Joints(context, float(np.median(truss.lengths)))
        self.balance = Balance(context)
        self.imposed = imposed_on(truss)
        self.loads = context.assembly.reduced(truss.applied_loads)
        self.motions = context.motions.reshape(truss.nodes.size, -1)
        self.supports = context.assembly.support_stiffness
        if faint:
            everywhere = faint * truss.springs.max() * np.eye(context.assembly.count)
            self.supports = self.supports + everywhere
        self.areas = truss.areas
        self.inertias = truss.sections.inertias
        free = bounds[0] < bounds[1]
        start = np.zeros(len(free))
        start[group] = truss.areas
        with np.errstate(divide="ignore"):
            least, most = np.log(bounds[:, free] / start[free])
        unlimited = np.full(free.sum() * free_inertias, np.inf)
        self.lower = np.concatenate([self.joints.lower, least, -unlimited])
        self.upper = np.concatenate([self.joints.upper, most, unlimited])
        self.sized = free[group]
        self.area_column = self.sized * (self.joints.count + np.cumsum(free) - 1)[group]
        self.inertia_column = self.area_column + self.sized * len(unlimited)
        self.power = 1.0 if free_inertias else truss.family_laws[1]
        live = self.live()
        self._explicit = SparsityPattern(live, np.ones(max(len(self.lower), 1), bool))
        self._balance = SparsityPattern(np.ones(self.balance.count, bool), live)
        self.cost = model.objective(truss)
        self.local = LocalProgram(
            self, model.objective.term(context, self.cost), model.terms(context)
        )
        self.program = self.local.program

    @property
    def varying(self) -> list[Array]:
        at = self.at
        return [
            *self.joints.varying,
            at.area[self.sized],
            at.inertia[self.sized],
            at.force,
            at.displacement,
        ]

    def start(self, margin: float) -> Array:
        """Return the first truss as x, moved by this margin inside the bounds."""
        margins = np.minimum(margin, (self.upper - self.lower) / 4)
        return np.zeros(len(margins)).clip(self.lower + margins, self.upper - margins)

    def quantities(self, x: Array) -> Quantities:
        """Analyse the truss. The response of a mechanism is NaN."""
        x = x if len(x) else np.zeros(1)
        areas = self.areas * np.exp(self.sized * x[self.area_column])
        inertias = self.inertias * np.exp(self.power * self.sized * x[self.inertia_column])
        none = np.zeros(self.at.force.shape)
        now = Quantities(*self.joints.geometry(x), areas, inertias, none, none, none, np.zeros(1))
        balance = self.balance
        equilibrium = self.context.assembly.equilibrium(now.direction)
        self.statics = statics = DenseStatics(
            equilibrium, self.young * areas / now.length, self.supports
        )
        loads = self.loads
        if balance.sag is not None:
            loads = loads - balance.values(now).reshape(loads.shape)
        imposed = self.imposed
        stretches = imposed.stretches(now.length, now.direction) if imposed else None
        u, forces = statics.response(loads * (np.nan if statics.is_singular else 1.0), stretches)
        displacements = (u @ self.motions.T).reshape(self.at.displacement.shape)
        if imposed:
            displacements += imposed.displacements
        return now._replace(force=forces, displacement=displacements)

    def tangent(self, now: Quantities) -> Array:
        at = self.at
        sizes: list[Block] = [
            (now.area, at.area, self.area_column),
            (self.power * now.inertia, at.inertia, self.inertia_column),
        ]
        tangent = self._explicit.matrix([self.joints.tangent(now), sizes]).toarray()
        of = Quantities(
            *(tangent[slots.flat[0] : slots.flat[-1] + 1].reshape(*slots.shape, -1) for slots in at)
        )
        self.apart = now.displacement[:, self.bars[:, 1]] - now.displacement[:, self.bars[:, 0]]
        # First the change of the forces if no joint moved any further, then what restores balance.
        stiffening = of.area / now.area[:, None] - of.length / now.length[:, None]
        np.multiply(now.force[:, :, None], stiffening, out=of.force)
        if self.imposed:  # that part of the force does not depend on the length
            thermal = self.young * now.area * self.imposed.strains / now.length
            of.force[...] -= thermal[:, :, None] * of.length
        if self.joints.count:
            turning = (self.statics.springs[:, None] * self.apart).swapaxes(0, 1) @ of.direction
            of.force[...] += turning.swapaxes(0, 1)
        unbalanced = self._balance.matrix([self.balance.slopes(now)]) @ tangent
        self.flexibility = self.statics.flexibility()
        u = -self.flexibility @ unbalanced.reshape(*self.loads.shape, -1)
        of.force[...] += self.statics.pulls.T @ u
        np.matmul(self.motions, u, out=of.displacement.reshape(len(u), len(self.motions), -1))
        return tangent

    def curvature(self, now: Quantities, weights: Array) -> list[Block]:
        at = self.at
        on_forces = weights[at.force]
        on_u = weights[at.displacement].reshape(len(on_forces), -1) @ self.motions
        mu = -(on_u + on_forces @ self.statics.pulls.T) @ self.flexibility
        nu = -on_forces - mu @ self.statics.equilibrium
        # Compatibility adds -Σ ν k d·δ, which is linear in each of a, d and δ.
        pull = -nu * self.statics.springs
        thermal = (nu * self.imposed.strains).sum(axis=0) * self.young if self.imposed else 0.0
        work = -(nu * now.force).sum(axis=0) - thermal * now.area
        by_direction = (pull[:, :, None] * self.apart).sum(axis=0)
        weights = weights + weighted_rows(self._balance.latest, mu.ravel())
        weights[at.area] += work / now.area + thermal
        weights[at.length] -= work / now.length
        weights[at.direction] += by_direction
        at_ends = pull[:, :, None, None] * ENDS[:, None]
        along = at_ends * now.direction[:, None]
        area = now.area[:, None]
        length = now.length[:, None]
        displacement_at = at.displacement[:, self.bars]
        return [
            *self.balance.curvature(now, mu.ravel()),
            *self.joints.curvature(now, weights),
            (weights[at.area] / now.area / 2, at.area, at.area),
            (weights[at.inertia] / now.inertia / 2, at.inertia, at.inertia),
            (-work / now.area / now.length, at.area, at.length),
            (work / now.length**2, at.length, at.length),
            (by_direction / area, at.area[:, None], at.direction),
            (-by_direction / length, at.length[:, None], at.direction),
            (along / area[:, None], at.area[:, None, None], displacement_at),
            (-along / length[:, None], at.length[:, None, None], displacement_at),
            (at_ends, at.direction[:, None], displacement_at),
        ]
