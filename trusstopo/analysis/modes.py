"""The eigenproblems of a truss: its mechanisms, its buckling as a whole, and its vibration.

    buckling     (K + λ G) φ = 0     each bar adds (force / length) (I - d dᵀ) to G
    vibration    (K - ω² M) φ = 0    each bar adds (ρ A l / 6) [2 1; 1 2] to M, on every axis

A mechanism that tension holds taut, as in a pendulum, still has a buckling factor. One that the
forces push over has a factor of 0.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from trusstopo.analysis.assembly import Assembly
from trusstopo.arrays import Array, dots, largest
from trusstopo.linalg.cholesky import Cholesky
from trusstopo.linalg.indefinite import Symmetric
from trusstopo.structure.truss import Truss, remembered, spans

RIGID = 1e-6  # a motion of size 1 that stretches the bars by less is a mechanism
FAINT = 1e-13  # a spring of this share of its bars' stiffness holds each joint of a mechanism
SHIFTS = (1e-6, 1e-4, 1e-2, 1.0)  # load factors at which a taut mechanism is tried, in turn
STABLE = 1e12  # a larger load factor is none
DENSE = 300  # freedoms
FIRST_MODES = 8  # that a sparse search for several asks for
ACCURACY = 1e-9  # of a sparse eigenvalue

Solver = Callable[[Array], Array]


class Mode(NamedTuple):
    value: float
    shape: Array  # (nodes, axes), with a largest component of 1


class Modes:
    def __init__(self, truss: Truss) -> None:
        self.truss = truss
        self.assembly = Assembly(truss.restraints, truss.bars)
        self.count = self.assembly.count
        self.equilibrium = self.assembly.equilibrium(truss.directions)
        self.stiffness = self.assembly.matrix(
            self.equilibrium, truss.springs, lumped=self.assembly.support_stiffness
        )
        self._holding = self.assembly.with_supports(self.equilibrium)

    def _shape(self, vector: Array) -> Array:
        shape = self.assembly.expanded(vector)
        return shape / (shape.flat[np.abs(shape).argmax()] or 1.0)

    @cached_property
    def _springs(self) -> sp.dia_array:
        """These faint springs hold the joints of a mechanism, and are zero otherwise."""
        truss = self.truss
        at_joints = np.bincount(truss.bars.ravel(), truss.springs.repeat(2), len(truss.nodes))
        return sp.diags_array(FAINT * at_joints[self.assembly.joints] * bool(self.mechanisms))

    def _solver(self, matrix: sp.csc_array) -> Solver | None:
        """Factorise the matrix, or return None unless it is positive definite."""
        lower = sp.csc_array(sp.tril(matrix))
        lower.sort_indices()
        if not (matrix.diagonal() > 0).all():
            return None
        factor = Cholesky(lower, self.assembly.blocks)
        try:
            factor.factor(lower.data)
        except scipy.linalg.LinAlgError:
            return None
        return factor.solve

    @cached_property
    def _unloaded(self) -> Solver | None:
        return self._solver(self.stiffness + self._springs)

    @cached_property
    def mechanisms(self) -> int:
        """This many independent motions stretch no bar."""
        if self.count <= DENSE:
            return self.count - int((scipy.linalg.svdvals(self._holding.toarray()) > RIGID).sum())
        squares = self._holding @ self._holding.T - RIGID**2 * sp.eye_array(self.count)
        if self._solver(sp.csc_array(squares)):
            return 0
        return Symmetric().factor(sp.csc_array(squares))

    @cached_property
    def mechanism(self) -> Array:
        """All the mechanisms take part in this one motion."""
        squares = self._holding @ self._holding.T + RIGID**2 * sp.eye_array(self.count)
        solve = self._solver(sp.csc_array(squares))
        assert solve is not None
        return self._shape(solve(solve(np.random.default_rng(0).normal(size=self.count))))

    def geometric(self, forces: Array) -> sp.csc_array:
        return self.assembly.matrix(self.equilibrium, strings=forces / self.truss.lengths)

    def sways(self, shape: Array) -> Array:
        """Return what a unit of each bar's force adds to φᵀGφ."""
        truss = self.truss
        apart = spans(shape, truss.bars)
        along = dots(apart, spans(truss.nodes, truss.bars)) / truss.lengths
        return (dots(apart, apart) - along**2) / truss.lengths

    def _largest(
        self, a: sp.csc_array, b: sp.csc_array, solve: Solver, count: int
    ) -> tuple[Array, Array]:
        """Return the largest eigenvalues of a φ = θ b φ in falling order, with their vectors."""
        count = min(count, self.count)
        if self.count > max(DENSE, 2 * count):
            inverse = LinearOperator(b.shape, solve, dtype=float)
            start = np.random.default_rng(0).normal(size=self.count)
            with suppress(ArpackNoConvergence):
                values, vectors = eigsh(
                    a, count, b, which="LA", v0=start, Minv=inverse, tol=ACCURACY, maxiter=300
                )
                return values[::-1], vectors[:, ::-1]
        subset = [self.count - count, self.count - 1]
        values, vectors = scipy.linalg.eigh(a.toarray(), b.toarray(), subset_by_index=subset)
        return values[::-1], vectors[:, ::-1]

    def buckling(self, forces: Array) -> Mode:
        """Return the least factor on these forces at which the truss buckles as a whole."""
        if not (self.count and (forces < -FAINT * largest(forces)).any()):
            return Mode(np.inf, np.zeros(self.truss.nodes.shape))
        geometric = self.geometric(forces)
        held = self.stiffness + self._springs
        shift = 0.0
        solve = None if self.mechanisms else self._unloaded
        for trial in SHIFTS if self.mechanisms else ():
            if not (taut := self._solver(held + trial * geometric)):
                break
            shift, solve = trial, taut
        if solve is None:
            return Mode(0.0, self.mechanism)
        values, vectors = self._largest(-geometric, held + shift * geometric, solve, 1)
        vector = vectors[:, 0]
        if vector @ (self._springs @ vector) > 1e-3 * vector @ (held @ vector):
            return Mode(0.0, self._shape(vector))  # nothing but the faint springs resists it
        return Mode(
            shift + 1 / values[0] if values[0] > 1 / STABLE else np.inf, self._shape(vector)
        )

    def buckling_below(self, forces: Array, most: float) -> tuple[Array, Array]:
        """Return the least buckling factor of a rigid truss and any others below `most`, in rising
        order, with their modes of unit energy as (modes, joints, axes)."""
        assert self._unloaded is not None
        softening = -self.geometric(forces)
        count = self.count if self.count <= DENSE else FIRST_MODES
        while True:
            values, vectors = self._largest(softening, self.stiffness, self._unloaded, count)
            if values[-1] < 1 / most or count >= self.count:
                break
            count *= 3
        kept = max(1, int((values > 1 / most).sum()))
        return 1 / values[:kept], self.assembly.expanded(vectors.T[:kept])

    def frequencies(self, count: int) -> Array:
        """Return the lowest frequencies of a truss that is no mechanism, in cycles."""
        truss = self.truss
        if not self.count or self._unloaded is None:
            return np.zeros(min(count, self.count))
        masses = truss.materials.densities * truss.areas * truss.lengths
        lumped = sp.diags_array(truss.masses[self.assembly.joints])
        mass = self.assembly.matrix(self.equilibrium, masses=masses, lumped=lumped)
        inverses = self._largest(mass, self.stiffness, self._unloaded, count)[0]
        return 1 / (2 * np.pi * np.sqrt(inverses * truss.ground.mass_scale))


@remembered
def modes_of(truss: Truss) -> Modes:
    return Modes(truss)


@remembered
def buckling_of(truss: Truss) -> list[Mode]:
    """Return the least buckling factor and its mode in each case for strength."""
    return list(map(modes_of(truss).buckling, truss.strength_forces))
