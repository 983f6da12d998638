"""The cone that the variables live in, and its Nesterov-Todd scaling.

A vector holds non-negative scalars, then positive semidefinite 2×2 matrices [[a, b], [b, c]] as
three rows (a, √2 b, c), so that the trace product is the dot product. Such a matrix says
a·c ≥ b²: it is a second-order cone, in coordinates that stay accurate when a ≪ c.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from trusstopo.arrays import Array

ROOT2 = np.sqrt(2.0)


def _determinant(m: Array) -> Array:
    # Rounding can put a matrix on the boundary; it counts as just inside.
    return np.maximum(m[0] * m[2] - m[1] ** 2 / 2, 1e-16 * m[0] * m[2])


def _adjugate(m: Array) -> Array:
    return np.array([m[2], -m[1], m[0]])


def _jordan(m: Array, n: Array) -> Array:
    """Return the Jordan product (MN + NM) / 2."""
    cross = m[1] * n[1] / 2
    middle = (m[1] * (n[0] + n[2]) + n[1] * (m[0] + m[2])) / 2
    return np.array([m[0] * n[0] + cross, middle, m[2] * n[2] + cross])


@dataclass(frozen=True)
class Cone:
    scalars: int
    matrices: int = 0

    @property
    def degree(self) -> int:
        return self.scalars + 2 * self.matrices

    def split(self, v: Array) -> tuple[Array, Array]:
        return v[: self.scalars], v[self.scalars :].reshape(3, self.matrices)

    def identity(self) -> Array:
        return np.r_[np.ones(self.scalars), np.repeat([1.0, 0.0, 1.0], self.matrices)]

    def inverse(self, v: Array) -> Array:
        scalars, m = self.split(v)
        return np.r_[1 / scalars, (_adjugate(m) / _determinant(m)).ravel()]

    def longest_step(self, v: Array, direction: Array) -> float:
        """Return how far `v` can move along `direction` before it leaves the cone."""
        scalars, m = self.split(v)
        change, d = self.split(direction)
        decay = -(change / scalars).min(initial=0.0)
        if self.matrices:
            # The least eigenvalue of L⁻¹ D L⁻ᵀ, where M = L Lᵀ.
            slope = m[1] / (ROOT2 * m[0])
            pivot = _determinant(m) / m[0]
            off = d[1] / ROOT2 - slope * d[0]
            a = d[0] / m[0]
            c = (d[2] - slope * (d[1] / ROOT2 + off)) / pivot
            least = (a + c) / 2 - np.sqrt((a - c) ** 2 / 4 + off**2 / (m[0] * pivot))
            decay = max(decay, -least.min())
        return 1 / max(decay, 1e-12)

    def longest_steps(
        self, v: Array, step: Array, change: Array, weights: Sequence[float], most: float
    ) -> Array:
        """Return the longest step along `step + weight * change` for each weight, up to `most`."""
        if not self.matrices:
            # Only the few entries that could fall to zero within that length matter.
            near = np.flatnonzero(v / most + step + max(weights) * np.minimum(change, 0.0) < 0)
            v, step, change = v[near], step[near], change[near]
        cone = Cone(len(v) - 3 * self.matrices, self.matrices)
        return np.minimum([cone.longest_step(v, step + w * change) for w in weights], most)

    def outliers(self, products: Array, low: float, high: float) -> Array:
        """Return the change that brings the eigenvalues of `products` towards [low, high]."""

        def change(values: Array) -> Array:
            return np.maximum(values.clip(low, high) - values, -high)

        scalars, m = self.split(products)
        if not self.matrices:
            return change(scalars)
        mean = (m[0] + m[2]) / 2
        half = (m[0] - m[2]) / 2
        radius = np.sqrt(half**2 + m[1] ** 2 / 2) + 1e-300
        upper = change(mean + radius)
        lower = change(mean - radius)
        shift = (upper + lower) / 2
        stretch = (upper - lower) / (2 * radius)
        return np.concatenate(
            [change(scalars), shift + stretch * half, stretch * m[1], shift - stretch * half]
        )


class Scaling:
    """The operator Θ with Θz = x, which linearises complementarity as dx + Θ dz = lift(r).

    For scalars Θ = `ratio` = x/z. For matrices Θ(M) = W M W, where W = R Rᵀ and
    R = [[1, 0], [slope, 1]] diag(√first, √second).

    `damping` adds a proximal term, which keeps a scalar's Θ under 1 / damping.
    """

    def __init__(self, cone: Cone, x: Array, z: Array, damping: float = 0.0) -> None:
        self.cone = cone
        x, big_x = cone.split(x)
        z, big_z = cone.split(z)
        self.z = z + damping * x
        self.whole = np.concatenate([x * (z / self.z), big_x.ravel()])  # lift(product(x, z))
        self.ratio = x / self.z
        if cone.matrices:
            root_x = np.sqrt(_determinant(big_x))
            root_z = np.sqrt(_determinant(big_z))
            mean = big_x / root_x + _adjugate(big_z) / root_z
            overlap = np.maximum((big_x * big_z).sum(axis=0) / (root_x * root_z), 2.0)
            self.first = mean[0] * np.sqrt(root_x / root_z / (2 + overlap))
            self.second = root_x / root_z / self.first
            self.slope = mean[1] / (ROOT2 * mean[0])
            self.centre = self._scale_dual(big_z)
            self.centre_determinant = root_x * root_z

    def _scale_dual(self, m: Array) -> Array:
        """Return Rᵀ M R."""
        corner = m[0] + self.slope * (ROOT2 * m[1] + self.slope * m[2])
        middle = np.sqrt(self.first * self.second) * (m[1] + ROOT2 * self.slope * m[2])
        return np.array([self.first * corner, middle, self.second * m[2]])

    def _scale_primal(self, m: Array) -> Array:
        """Return R⁻¹ M R⁻ᵀ."""
        corner = m[2] - self.slope * (ROOT2 * m[1] - self.slope * m[0])
        middle = (m[1] - ROOT2 * self.slope * m[0]) / np.sqrt(self.first * self.second)
        return np.array([m[0] / self.first, middle, corner / self.second])

    def _unscaled(self, scalars: Array, m: Array) -> Array:
        """Return the vector that holds these scalars and the matrices R M Rᵀ."""
        a = self.first * m[0]
        b = np.sqrt(self.first * self.second) * m[1]
        corner = self.slope * (self.slope * a + ROOT2 * b) + self.second * m[2]
        return np.concatenate([scalars, a, ROOT2 * self.slope * a + b, corner])

    def apply(self, v: Array) -> Array:
        """Return Θv."""
        if not self.cone.matrices:
            return self.ratio * v
        scalars, m = self.cone.split(v)
        return self._unscaled(self.ratio * scalars, self._scale_dual(m))

    def product(self, x: Array, z: Array) -> Array:
        """Return the complementarity product of a primal and a dual vector."""
        if not self.cone.matrices:
            return x * z
        x, big_x = self.cone.split(x)
        z, big_z = self.cone.split(z)
        matrices = _jordan(self._scale_primal(big_x), self._scale_dual(big_z))
        return np.concatenate([x * z, matrices.ravel()])

    def lift(self, change: Array) -> Array:
        """Return the dx that changes the complementarity product by `change` while dz = 0."""
        if not self.cone.matrices:
            return change / self.z
        scalars, m = self.cone.split(change)
        # Solve (VU + UV) / 2 = M for U by Cayley-Hamilton, where V is the centre.
        adjugate = _adjugate(self.centre)
        trace = self.centre[0] + self.centre[2]
        inner = _jordan(adjugate, m)
        sandwich = 2 * _jordan(adjugate, inner) - _jordan(_jordan(adjugate, adjugate), m)
        return self._unscaled(scalars / self.z, (m + sandwich / self.centre_determinant) / trace)
