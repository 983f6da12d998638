"""The beams of a grillage, which is a plane truss with rigid joints that moves out of its plane.

A joint has three freedoms: its sway w, and the slopes ∂w/∂x = -θy and ∂w/∂y = θx. A beam has four
strains, each with a stiffness of its own. The stability functions are exact, so one beam serves for
a whole bar. Any array may have leading axes over the variants of a truss.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trusstopo.arrays import Array

CLAMPED = np.pi**2  # the `softening` at which a beam buckles between fixed ends
SLIGHT = 1e-2  # a softening below which a series is more exact than the closed form
FAINT = 1e-12  # of its beams' stiffness: a spring on each slope, since a straight strut may spin
ROWS, COLUMNS = np.tril_indices(6)  # of the entries of a beam's matrix
SLOPES = np.flatnonzero((ROWS == COLUMNS) & (ROWS % 3 > 0))  # those on its slopes' diagonal


def stability_functions(softening: Array) -> tuple[Array, Array]:
    """Return the stiffnesses in single and in double curvature over E I / L, which are 1 and 3
    without a force. With u² the softening, they are u cot u and u² / (1 - u cot u)."""
    is_slight = np.abs(softening) < SLIGHT
    z = np.where(is_slight, 1.0, softening)
    u = np.sqrt(np.abs(z))
    closed = (1 - u / np.where(z > 0, np.tan(u), np.tanh(u))) / z
    series = 1 / 3 + softening * (1 / 45 + softening * (2 / 945 + softening / 4725))
    flexibility = np.where(is_slight, series, closed)
    return 1 - softening * flexibility, 1 / flexibility


def end_freedoms(bars: Array) -> Array:
    """Return the six freedoms of each beam, among three for each joint."""
    return (3 * bars[:, :, None] + np.arange(3)).reshape(-1, 6)


@dataclass(frozen=True)
class Beams:
    lengths: Array
    directions: Array
    bending: Array  # E I, about the axis in the plane
    torsion: Array  # G J

    def part(self, chosen: slice) -> "Beams":
        arrays = (self.lengths, self.directions, self.bending, self.torsion)
        return Beams(*(each[chosen] for each in arrays))

    @cached_property
    def strains(self) -> Array:
        """This gives, as (bars, 4, 6), the strains for a unit of each freedom: the difference of
        the end slopes, their sum from the line between the ends, that line's lean, the twist."""
        strains = np.zeros((*self.lengths.shape, 4, 2, 3))
        along = self.directions[..., None, :]
        lean = np.array([-1.0, 1.0]) / self.lengths[..., None]
        strains[..., 0, :, 1:] = along * [[1.0], [-1.0]]
        strains[..., 1, :, 1:] = along
        strains[..., 1, :, 0] = -2 * lean
        strains[..., 2, :, 0] = lean
        strains[..., 3, :, 1:] = along[..., ::-1] * [[1.0, -1.0], [-1.0, 1.0]]
        return strains.reshape(*self.lengths.shape, 4, 6)

    @cached_property
    def _products(self) -> Array:
        strains = self.strains.reshape(-1, 6)
        products = strains @ np.eye(6)[:, ROWS]  # several times as fast as indexing
        products *= strains @ np.eye(6)[:, COLUMNS]
        return products.reshape(*self.lengths.shape, 4, -1)

    @cached_property
    def softening(self) -> Array:
        """This is P L² / (4 E I) for a unit of force, where P is a compression."""
        return (-(self.lengths**2) / (4 * self.bending))[..., None]

    def stiffnesses(self, forces: Array) -> Array:
        """Return those of the strains as (bars, cases, 4), under forces (bars, cases) that buckle
        no beam between fixed ends."""
        single, double = stability_functions(self.softening * forces)
        flexural = (self.bending / self.lengths)[..., None]
        found = np.empty((*forces.shape, 4))
        found[..., 0] = flexural * single
        found[..., 1] = flexural * double
        found[..., 2] = forces * self.lengths[..., None]
        found[..., 3] = (self.torsion / self.lengths)[..., None]
        return found

    def entries(self, stiffnesses: Array) -> Array:
        """Return the lower triangle of each beam's matrix, as (bars, cases, 21)."""
        entries = stiffnesses @ self._products
        entries[..., SLOPES] += (FAINT * self.bending / self.lengths)[..., None, None]
        return entries
