"""Rows that keep some eigenvalues of A = K + λ G - ω² M from falling below zero.

Eigenvalues repeat in a symmetric truss, so several of the lowest are limited together. They are
taken against the stiffness at the start, which makes them of order 1. Between two modes i and j,

    A_ij = Σ over the bars   (E a - λ q) / l · e_i e_j  +  λ q / l · s_ij  -  ω² ρ a l · m_ij

where e = d·Δφ is a bar's stretch, s_ij = Δφ_i·Δφ_j, and m_ij its share of the consistent mass.
An eigenvalue's gradient is that of A_ii. Its Hessian is that of A_ii, plus 2 ∇A_ij ∇A_ijᵀ over
(its distance from eigenvalue j) for each other mode.
"""

import numpy as np
from scipy.linalg import lapack

from trusstopo.analysis.assembly import Assembly, weighted
from trusstopo.arrays import Array, dots
from trusstopo.rules.terms import Block, Context, Quantities, Term, numbered

LIMITED = 3  # eigenvalues
COUPLED = 8  # further modes that count in the Hessian; the higher ones add next to nothing
REPEATED = 1e-10  # the least distance between two eigenvalues


class Pencil(Term):
    eigenproblems = 1

    def __init__(
        self,
        context: Context,
        first: int = 0,
        case: int = 0,
        load_factor: float = 0.0,
        circular_frequency: float = 0.0,
    ) -> None:
        truss = context.truss
        count = context.assembly.count
        self.at = context.at
        self.slots = context.slots
        self.case = case
        self.young = truss.materials.moduli
        self.load_factor = load_factor
        self.inertia = circular_frequency**2 * truss.materials.densities
        self.vibrates = bool(self.inertia.any())
        # In these coordinates the stiffness at the start is the identity.
        stiffness = weighted(self._equilibrium(context.assembly, truss.directions), truss.springs)
        supports = context.assembly.support_stiffness
        basis = lapack.dtrtri(lapack.dpotrf(stiffness + supports)[0])[0]
        self.assembly = context.assembly.in_basis(basis)
        lumped = np.diag(circular_frequency**2 * truss.masses[context.assembly.joints])
        self.lumped = basis.T @ (supports - lumped) @ basis
        self.modes = np.arange(first, min(first + LIMITED, count))
        self.count = len(self.modes)
        self.last = min(first + LIMITED + COUPLED, count) - 1
        pairs = np.array(np.triu_indices(self.last + 1, 1))
        self.pairs = pairs[:, np.isin(pairs, self.modes).any(axis=0)]

    def _by_bar(self, columns: Array) -> Array:
        """Turn D or S into (bars, axes, coordinates)."""
        return np.ascontiguousarray(columns.T).reshape(*self.at.direction.shape, -1)

    def _equilibrium(self, assembly: Assembly, directions: Array) -> Array:
        return (directions[:, None] @ self._by_bar(assembly.differences))[:, 0].T

    def _factors(self, now: Quantities) -> tuple[Array, Array, Array]:
        """Return each bar's factors of e_i e_j, of s_ij and of m_ij in A_ij."""
        sideways = self.load_factor * now.force[self.case] / now.length
        axial = self.young * now.area / now.length - sideways
        return axial, sideways, -self.inertia * now.area * now.length

    def values(self, now: Quantities) -> Array:
        _, sideways, mass = self._factors(now)
        equilibrium = self._equilibrium(self.assembly, now.direction)
        springs = self.young * now.area / now.length
        matrix = self.assembly.matrix(
            equilibrium, springs, sideways, mass if self.vibrates else 0.0, self.lumped
        )
        if not np.isfinite(matrix).all():
            return np.full(self.count, np.nan)
        self.eigenvalues, shapes = lapack.dsyevr(matrix, range="I", iu=self.last + 1)[:2]
        self.apart = np.moveaxis(
            self._by_bar(self.assembly.differences) @ shapes, 2, 0
        )  # (modes, bars, axes)
        self.together = np.moveaxis(self._by_bar(self.assembly.sums) @ shapes, 2, 0)
        self.stretch = dots(self.apart, now.direction)
        return self.eigenvalues[self.modes]

    def _products(self, i: Array, j: Array) -> tuple[Array, Array, Array, Array]:
        """Return e_i e_j, s_ij and m_ij, and the derivative of the first by the direction."""
        s = dots(self.apart[i], self.apart[j])
        m = dots(self.together[i], self.together[j]) / 4 + s / 12
        turn = self.stretch[i, :, None] * self.apart[j] + self.stretch[j, :, None] * self.apart[i]
        return self.stretch[i] * self.stretch[j], s, m, turn

    def _gradients(self, now: Quantities, products: tuple[Array, ...]) -> list[Block]:
        at = self.at
        axial, sideways, mass = self._factors(now)
        ee, s, m, turn = products
        rows = numbered(len(ee), 1)
        return [
            (self.young * ee / now.length + mass * m / now.area, rows, at.area),
            ((mass * m - axial * ee - sideways * s) / now.length, rows, at.length),
            (self.load_factor * (s - ee) / now.length, rows, at.force[self.case]),
            (axial[:, None] * turn, rows[:, None], at.direction),
        ]

    def slopes(self, now: Quantities) -> list[Block]:
        self._diagonal_products = self._products(self.modes, self.modes)
        return self._gradients(now, self._diagonal_products)

    def curvature(self, now: Quantities, weights: Array) -> list[Block]:
        at = self.at
        force_at = at.force[self.case]
        axial, sideways, _ = self._factors(now)
        ee, s, m, turn = ((p.T @ weights).T for p in self._diagonal_products)
        apart = self.apart[self.modes]
        twice = np.einsum("k,kbi,kbj->bij", weights, apart, apart)
        length = now.length
        turn = turn / length[:, None]
        return [
            (-self.young * ee / length**2 - self.inertia * m, at.area, at.length),
            ((axial * ee + sideways * s) / length**2, at.length, at.length),
            (self.load_factor * (ee - s) / length**2, at.length, force_at),
            (self.young[:, None] * turn, at.area[:, None], at.direction),
            (-self.load_factor * turn, at.direction, force_at[:, None]),
            (-axial[:, None] * turn, at.length[:, None], at.direction),
            (axial[:, None, None] * twice, at.direction[:, :, None], at.direction[:, None]),
        ]

    def couplings(self, now: Quantities, weights: Array) -> tuple[Array, Array]:
        on_modes = np.bincount(self.modes, weights, self.last + 1)
        i, j = self.pairs
        rows = np.zeros((len(i), self.slots))
        for values, row, slot in self._gradients(now, self._products(i, j)):
            rows[row, slot] = values
        apart = self.eigenvalues[j] - self.eigenvalues[i]
        # A step will lift a negative eigenvalue to zero. Counting from there stops two modes that
        # are about to coincide from swapping places at every step.
        lifted = np.where(i < self.modes[0], apart, np.minimum(apart, self.eigenvalues[j]))
        distances = np.maximum(np.maximum(lifted, apart / 4), REPEATED)
        return rows, 2 * (on_modes[j] - on_modes[i]) / distances
