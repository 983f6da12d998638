"""What bars are made of."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from trusstopo.arrays import Array


class Factor(NamedTuple):
    """A resistance factor φ, or a safety factor γ or Ω that `divides` the resistance."""

    value: float = 1.0
    divides: bool = False
    is_stated: bool = False

    @property
    def multiplier(self) -> float:
        return 1 / self.value if self.divides else self.value

    def __str__(self) -> str:
        kind = "safety" if self.divides else "resistance"
        return f"{kind} factor {self.value:g}" if self.is_stated else ""


def severest(*factors: Factor) -> Factor:
    """Return the one that leaves the least resistance, and among equals one that is stated."""
    return min(factors, key=lambda factor: (factor.multiplier, not factor.is_stated))


class Stance(IntEnum):
    """Which way a section stands. `orientation.py` defines the words."""

    UPRIGHT = 0
    TURNED = 1
    FREE = 2  # the design chooses
    UNKNOWN = 3  # the bar exists already, and the problem does not say


class Ends(NamedTuple):
    """How bars are held and connected at their ends."""

    length_factor: float = 1.0  # the buckling length over the length
    lateral_length_factor: float = 1.0  # that out of a plane truss's plane
    net_factor: float | None = None  # the effective net area over the gross
    turned: Stance = Stance.FREE


class Material(NamedTuple):
    """One material. A value that the problem does not give is None."""

    young: float | None = None
    density: float | None = None
    tension: float | None = None
    compression: float | None = None  # 0 for a cable
    factor: Factor = Factor()  # on those two limits
    strut_factor: Factor = Factor()
    ultimate: float | None = None  # the tensile strength
    expansion: float | None = None  # for each degree
    name: str = ""  # its key in [materials]
    grade: str = ""
    thicknesses: tuple[tuple[float, float, float], ...] = ()  # see `Materials.thick_shares`
    ends: Ends = Ends()  # which a group may give its bars, as it may the limits

    @property
    def key(self) -> str:
        return f"materials.{self.name}" if self.name else "material"

    @property
    def modulus(self) -> float:
        """Without a modulus the forces are still right, and the displacements mean nothing."""
        return self.young or 1.0


@dataclass(frozen=True)
class Materials:
    """The materials of some bars, as arrays: bar k is made of `records[rows[k]]`."""

    records: tuple[Material, ...]
    rows: Array

    def _column(self, value: Callable[[Material], Any]) -> Array:
        return np.array(list(map(value, self.records)), float).T.take(self.rows, axis=-1)

    def record(self, bar: int) -> Material:
        return self.records[self.rows[bar]]

    def part(self, chosen: Any) -> "Materials":
        return Materials(self.records, self.rows[chosen])

    @cached_property
    def moduli(self) -> Array:
        return self._column(lambda material: material.modulus)

    @property
    def densities(self) -> Array:
        return self._column(lambda material: material.density or 0.0)

    @cached_property
    def relative_densities(self) -> Array:
        """These are over the density of the problem's [material], or 1 if it gives none."""
        first = self.records[0].density
        return self.densities / first if first else np.ones(self.rows.shape)

    @property
    def expansions(self) -> Array:
        return self._column(lambda material: material.expansion or 0.0)

    @cached_property
    def length_factors(self) -> Array:
        """Two rows hold the factors in a plane truss's plane and out of it. In space they agree."""
        return self._column(lambda material: material.ends[:2])

    @cached_property
    def stances(self) -> Array:
        return self._column(lambda material: material.ends.turned)

    @cached_property
    def net_factors(self) -> Array:
        """A bar without one has NaN."""
        return self._column(lambda material: material.ends.net_factor)

    def thick_shares(self, thicknesses: Array) -> Array:
        """Return the shares of the yield and of the tensile strength that parts so thick keep, in
        two rows. A grade lists each thickness above which they fall, with the two shares; a share
        of 0 is beyond the grade. A thickness that is not known keeps them whole."""
        rows, thicknesses = np.broadcast_arrays(self.rows, thicknesses)
        shares = np.ones((*rows.shape, 2))
        for row, material in enumerate(self.records):
            for above, *kept in material.thicknesses:
                shares[(rows == row) & (thicknesses > (1 + 1e-9) * above)] = kept
        return np.moveaxis(shares, -1, 0)

    @property
    def strengths(self) -> Array:
        """Two rows hold the limits in tension and compression as given, or NaN if they are not."""
        return self._column(lambda material: (material.tension, material.compression))

    @cached_property
    def limits(self) -> Array:
        """These are the `strengths` with their factor."""
        return self._column(lambda material: material.factor.multiplier) * self.strengths

    @property
    def strut_factors(self) -> Array:
        return self._column(lambda material: material.strut_factor.multiplier)
