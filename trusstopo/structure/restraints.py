"""Restraints say how the supports hold the nodes.

A node on an inclined roller has local axes, turned so that each is either held or free. All
other nodes keep the world's axes. Vectors are shaped (..., nodes, axes).
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from trusstopo.arrays import Array, locate

PARALLEL = 1e-12  # the squared sine below which two directions hold a node alike


@dataclass(frozen=True)
class Restraints:
    """`fixed` is (nodes, axes). Node `rollers[k]` is also held along the unit `normals[k]`.
    `springs` has the stiffness of each node's elastic support along each of the world's axes."""

    fixed: Array
    rollers: Array = field(default_factory=lambda: np.zeros(0, int))
    normals: Array = field(default_factory=lambda: np.zeros((0, 1)))
    springs: Array | None = None

    @cached_property
    def _local_axes(self) -> tuple[Array, Array, Array]:
        """Return the turned nodes, the local axes of each in rows, and which of those are held."""
        nodes, place = np.unique(self.rollers, return_inverse=True)
        holding = self.fixed[nodes, :, None] * np.eye(self.fixed.shape[1])
        np.add.at(holding, place, self.normals[:, :, None] * self.normals[:, None])
        strength, axes = np.linalg.eigh(holding)
        return nodes, axes.swapaxes(1, 2), strength > PARALLEL

    @cached_property
    def held(self) -> Array:
        """Return whether each node is held along each of its local axes."""
        if not len(self.rollers):
            return self.fixed
        nodes, _, held_locally = self._local_axes
        held = self.fixed.copy()
        held[nodes] = held_locally
        return held

    @cached_property
    def rigid(self) -> "Restraints":
        """These have a fixed direction in place of each spring."""
        if self.springs is None:
            return self
        return Restraints(self.fixed | (self.springs > 0), self.rollers, self.normals)

    @property
    def supported(self) -> Array:
        return self.rigid.held.max(axis=1)

    @property
    def anchored(self) -> Array:
        return self.held.min(axis=1)

    def frames(self, nodes: Array) -> Array:
        """Return the local axes of these nodes, in rows."""
        frames = np.tile(np.eye(self.fixed.shape[1]), (*nodes.shape, 1, 1))
        if len(self.rollers):
            turned, axes, _ = self._local_axes
            place = locate(nodes, turned)
            frames[place >= 0] = axes[place[place >= 0]]
        return frames

    def _turn(self, vectors: Array, product: str) -> Array:
        if not len(self.rollers):
            return vectors
        nodes, frames, _ = self._local_axes
        turned = np.array(vectors, float)
        turned[..., nodes, :] = np.einsum(product, frames, turned[..., nodes, :])
        return turned

    def local(self, vectors: Array) -> Array:
        return self._turn(vectors, "nij,...nj->...ni")

    def world(self, vectors: Array) -> Array:
        return self._turn(vectors, "nji,...nj->...ni")

    def free(self, vectors: Array) -> Array:
        """Return the vectors without the components that the supports take."""
        return self.world(self.local(vectors) * ~self.held)

    def taken(self, vectors: Array) -> Array:
        """Return only the components of the vectors that the supports take."""
        return self.world(np.where(self.held, self.local(vectors), 0.0))

    def projectors(self) -> Array:
        """Return each node's matrix that projects a vector on its held directions."""
        frames = self.frames(np.arange(len(self.fixed)))
        return np.einsum("nki,nk,nkj->nij", frames, self.held, frames)

    def at(self, source: Array) -> "Restraints":
        """Return the restraints of joints that stand for these nodes; -1 is a free joint."""
        joint, roller = np.nonzero(source[:, None] == self.rollers)
        is_old = (source >= 0)[:, None]
        springs = None if self.springs is None else self.springs[source] * is_old
        return Restraints(self.fixed[source] & is_old, joint, self.normals[roller], springs)

    def pinning(self, chosen: Array) -> "Restraints":
        """Return the restraints with the chosen nodes also held in every direction."""
        return replace(self, fixed=self.fixed | chosen[:, None])
