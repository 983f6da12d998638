"""What the bars are made of, and what limits, links and prices their areas."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array

NEARLY_A_CABLE = 2e-3  # a compression limit below this share of the tension limit


class Factor(NamedTuple):
    """On a resistance: a resistance factor φ, or a safety factor γ or Ω that `divides` it."""

    value: float = 1.0
    divides: bool = False
    is_stated: bool = False

    @property
    def multiplier(self) -> float:
        return 1 / self.value if self.divides else self.value

    def __str__(self) -> str:
        kind = "safety" if self.divides else "resistance"
        return f"{kind} factor {self.value:g}" if self.is_stated else ""


@dataclass(frozen=True)
class Groups:
    """For each listed bar: the label that it shares with the bars of the same area, its row among
    the existing sections and its place in [[groups]], or -1; and its limits and area, or NaN."""

    label: Array
    section: Array
    entry: Array
    tension: Array
    compression: Array
    area: Array

    @classmethod
    def empty(cls, count: int) -> "Groups":
        return cls(*np.full((3, count), -1), *np.full((3, count), np.nan))

    def part(self, ids: Array) -> "Groups":
        """Id -1 is a bar that the problem does not list."""
        places = (self.label, self.section, self.entry)
        values = (self.tension, self.compression, self.area)
        return Groups(
            *(np.where(ids < 0, -1, each[ids]) for each in places),
            *(np.where(ids < 0, np.nan, each[ids]) for each in values),
        )

    def whole(self, ids: Array) -> Array:
        """These bars, all others of their groups, and those that exist already."""
        chosen = np.isin(self.label, self.label[ids]) & (self.label >= 0)
        chosen[ids] = True
        return np.flatnonzero(chosen | (self.area > 0))


@dataclass(frozen=True)
class Properties:
    young: float | None = None
    density: float | None = None
    tension: float | None = None
    compression: float | None = None
    groups: Groups | None = None
    min_area: float = 0.0
    max_area: float = np.inf
    joint_cost: float = 0.0
    factor: Factor = Factor()  # on the stress limits
    strut_factor: Factor = Factor()

    @property
    def modulus(self) -> float:
        """Without a modulus the forces are still right, and the displacements mean nothing."""
        return self.young or 1.0

    @property
    def kinds(self) -> Array:
        """The ids of enough bars to meet every limit and bound."""
        return np.arange(1 if self.groups is None else len(self.groups.label))

    @property
    def keeps_all(self) -> bool:
        """Whether every candidate is in the truss."""
        return self.min_area > 0

    @property
    def are_listed(self) -> bool:
        """Whether the problem speaks of single bars, which must then stay the bars they are."""
        return self.keeps_all or self.groups is not None

    @property
    def are_capped(self) -> bool:
        return bool((self.bounds(self.kinds)[1] < np.inf).any())

    @property
    def are_bounded(self) -> bool:
        return self.keeps_all or self.are_capped

    @property
    def have_cables(self) -> bool:
        return bool((self.limits(self.kinds)[1] == 0).any())

    @property
    def are_like_cables(self) -> bool:
        """Whether some bars can take little or no compression."""
        tension, compression = self.limits(self.kinds)
        return bool((compression < NEARLY_A_CABLE * tension).any())

    def limits(self, ids: Array) -> Array:
        """The tension and compression limits of these bars, in two rows; NaN if there is none."""
        return self.factor.multiplier * self.strengths(ids)

    def strengths(self, ids: Array) -> Array:
        """The same as they were given, without the factor."""
        common = np.array([[self.tension or np.nan], [self.compression or np.nan]])
        if self.groups is None:
            return np.repeat(common, len(ids), axis=1)
        own = np.array([self.groups.tension[ids], self.groups.compression[ids]])
        return np.where(np.isnan(own), common, own)

    def bounds(self, ids: Array) -> Array:
        """The least and the largest area of these bars, in two rows."""
        common = np.repeat([[self.min_area], [self.max_area]], len(ids), axis=1)
        if self.groups is None:
            return common
        return np.where(np.isnan(self.groups.area[ids]), common, self.groups.area[ids])

    def costs(self, lengths: Array) -> Array:
        """Of a unit of area in each bar."""
        return lengths + self.joint_cost

    def surcharged(self, length: float) -> "Properties":
        return replace(self, joint_cost=self.joint_cost + length)

    def without_surcharge(self) -> "Properties":
        return replace(self, joint_cost=0.0)

    def unbounded(self) -> "Properties":
        return replace(self, min_area=0.0, max_area=np.inf)

    def scalable(self) -> "Properties":
        """Without all that keeps a truss from being scaled, or its cost from being its volume."""
        own = self.groups and replace(self.groups, area=np.full(len(self.kinds), np.nan))
        return replace(self.unbounded().without_surcharge(), groups=own)

    def coarsened(self) -> "Properties":
        """For a grid on which each bar stands for two."""
        return replace(self, max_area=2 * self.max_area)

    def part(self, ids: Array) -> "Properties":
        return self if self.groups is None else replace(self, groups=self.groups.part(ids))

    def with_unit_limits(self) -> "Properties":
        ones = np.ones(len(self.kinds))
        groups = self.groups and replace(self.groups, tension=ones, compression=ones)
        return replace(self, tension=1.0, compression=1.0, groups=groups, factor=Factor())

    def scaled(self, length: float, area: float, stress: float) -> "Properties":
        """In these units, with a modulus of 1."""
        own = self.groups
        return replace(
            self,
            young=1.0,
            tension=self.tension and self.tension / stress,
            compression=self.compression and self.compression / stress,
            groups=own
            and replace(
                own,
                tension=own.tension / stress,
                compression=own.compression / stress,
                area=own.area / area,
            ),
            min_area=self.min_area / area,
            max_area=self.max_area / area,
            joint_cost=self.joint_cost / length,
        )
