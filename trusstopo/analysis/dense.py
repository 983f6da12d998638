"""Statics with dense matrices, which take a fraction of a millisecond for a hundred bars."""

import numpy as np
from scipy.linalg import lapack, solve_triangular

from trusstopo.analysis.assembly import weighted
from trusstopo.arrays import Array

LEAST_PIVOT = 1e-7  # a smaller one, with every bar of unit stiffness, is a mechanism


class DenseStatics:
    """The stiffness of these springs, factorised. Vectors are rows, on the freedoms."""

    def __init__(self, equilibrium: Array, springs: Array, added: Array | float = 0.0) -> None:
        self.equilibrium = equilibrium
        self.springs = springs
        self.pulls = equilibrium * springs  # from displacements to forces
        self.factor, failed = lapack.dpotrf(weighted(equilibrium, springs) + added)
        self.is_singular = bool(failed)

    def displacements(self, loads: Array) -> Array:
        return lapack.dpotrs(self.factor, loads.T)[0].T

    def response(self, loads: Array, stretches: Array | None) -> tuple[Array, Array]:
        """Return the displacements and forces, where the bars have these `stretches` while the
        freedoms are locked."""
        if stretches is None:
            u = self.displacements(loads)
            return u, u @ self.pulls
        u = self.displacements(loads - stretches @ self.pulls.T)
        return u, u @ self.pulls + self.springs * stretches

    def flexibility(self) -> Array:
        upper = lapack.dpotri(self.factor)[0]
        return upper + upper.T - np.diag(upper.diagonal())


def mechanisms(equilibrium: Array) -> Array:
    """Return orthonormal motions that stretch no bar, as (motions, freedoms)."""
    count = len(equilibrium)
    if not count:
        return np.zeros((0, 0))
    factor, order, rank, _ = lapack.dpstrf(equilibrium @ equilibrium.T, tol=LEAST_PIVOT)
    if rank == count:
        return np.zeros((0, count))
    motions = np.zeros((count, count - rank))
    motions[order[rank:] - 1] = np.eye(count - rank)
    if rank:
        held = solve_triangular(factor[:rank, :rank], factor[:rank, rank:], check_finite=False)
        motions[order[:rank] - 1] = -held
    return np.linalg.qr(motions)[0].T


def redundancies(equilibrium: Array) -> Array:
    """Return the projector onto a rigid truss's states of self-stress. Some bars can go together
    if its block on them is regular."""
    inverse = lapack.dposv(equilibrium @ equilibrium.T, equilibrium)[1]
    return np.eye(equilibrium.shape[1]) - equilibrium.T @ inverse
