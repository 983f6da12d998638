"""What a problem says of its bars: their materials, and the bounds and links of their areas."""

from dataclasses import dataclass, replace

import numpy as np

from trusstopo.arrays import Array
from trusstopo.structure.materials import Factor, Material, Materials

NEARLY_A_CABLE = 2e-3  # a compression limit below this share of the tension limit


@dataclass(frozen=True)
class Groups:
    """Each array has an entry for each listed bar."""

    label: Array  # shared by the bars that have one area, or -1
    section: Array  # the row among the existing sections, or -1
    entry: Array  # the place in [[groups]], or -1
    material: Array  # the place among the materials, where 0 is the problem's [material]
    choice: Array  # the place among the choices of sections, where 0 is its [section]
    area: Array  # of a bar that exists already, or NaN

    @classmethod
    def empty(cls, count: int) -> "Groups":
        label, section, entry = np.full((3, count), -1)
        material, choice = np.zeros((2, count), int)
        return cls(label, section, entry, material, choice, np.full(count, np.nan))

    def part(self, ids: Array) -> "Groups":
        """Id -1 is a bar that the problem does not list."""
        columns = zip(vars(self).values(), vars(Groups.empty(1)).values())
        return Groups(*(np.where(ids < 0, blank, column[ids]) for column, blank in columns))

    def whole(self, ids: Array) -> Array:
        """Return these bars, all others of their groups, and those that exist already."""
        chosen = np.isin(self.label, self.label[ids]) & (self.label >= 0)
        chosen[ids] = True
        return np.flatnonzero(chosen | (self.area > 0))


@dataclass(frozen=True)
class Properties:
    materials: tuple[Material, ...] = (Material(),)
    groups: Groups | None = None
    min_area: float = 0.0
    max_area: float = np.inf
    joint_cost: float = 0.0

    @property
    def material(self) -> Material:
        """This is the problem's [material], which a bar has unless its group gives another."""
        return self.materials[0]

    @property
    def sample_ids(self) -> Array:
        """These ids are enough bars to show every material and bound."""
        return np.arange(1 if self.groups is None else len(self.groups.label))

    @property
    def keeps_all(self) -> bool:
        """A least area keeps every candidate in the truss."""
        return self.min_area > 0

    @property
    def are_listed(self) -> bool:
        """A problem that speaks of single bars needs them to stay the bars that they are."""
        return self.keeps_all or self.groups is not None

    @property
    def are_capped(self) -> bool:
        return bool((self.bounds(self.sample_ids)[1] < np.inf).any())

    @property
    def are_bounded(self) -> bool:
        return self.keeps_all or self.are_capped

    @property
    def have_cables(self) -> bool:
        return bool((self.limits(self.sample_ids)[1] == 0).any())

    @property
    def are_like_cables(self) -> bool:
        """This is true if some bars can take little or no compression."""
        tension, compression = self.limits(self.sample_ids)
        return bool((compression < NEARLY_A_CABLE * tension).any())

    @property
    def differ_in_density(self) -> bool:
        return any(material.density != self.material.density for material in self.materials)

    @property
    def differ_in_modulus(self) -> bool:
        return any(material.young != self.material.young for material in self.materials)

    def materials_of(self, ids: Array) -> Materials:
        """Id -1 is a bar that the problem does not list, here and below."""
        if self.groups is None:
            return Materials(self.materials, np.zeros(len(ids), int))
        return Materials(self.materials, self.groups.material[ids] * (ids >= 0))

    def choices_of(self, ids: Array) -> Array:
        if self.groups is None:
            return np.zeros(len(ids), int)
        return self.groups.choice[ids] * (ids >= 0)

    def limits(self, ids: Array) -> Array:
        return self.materials_of(ids).limits

    def bounds(self, ids: Array) -> Array:
        """Return the least and the largest area of these bars, in two rows."""
        common = np.repeat([[self.min_area], [self.max_area]], len(ids), axis=1)
        if self.groups is None:
            return common
        return np.where(np.isnan(self.groups.area[ids]) | (ids < 0), common, self.groups.area[ids])

    def costs(self, lengths: Array) -> Array:
        """Return what a unit of area adds to the objective, in each bar."""
        return lengths + self.joint_cost

    def surcharged(self, length: float) -> "Properties":
        return replace(self, joint_cost=self.joint_cost + length)

    def without_surcharge(self) -> "Properties":
        return replace(self, joint_cost=0.0)

    def unbounded(self) -> "Properties":
        return replace(self, min_area=0.0, max_area=np.inf)

    def scalable(self) -> "Properties":
        """Drop all that keeps a truss from being scaled, or its cost from being its volume."""
        groups = self.groups and replace(self.groups, area=np.full(len(self.sample_ids), np.nan))
        return replace(self.unbounded().without_surcharge(), groups=groups)

    def coarsened(self) -> "Properties":
        """Suit a grid on which each bar stands for two."""
        return replace(self, max_area=2 * self.max_area)

    def part(self, ids: Array) -> "Properties":
        return self if self.groups is None else replace(self, groups=self.groups.part(ids))

    def with_unit_limits(self) -> "Properties":
        ones = (m._replace(tension=1.0, compression=1.0, factor=Factor()) for m in self.materials)
        return replace(self, materials=tuple(ones))

    def scaled(self, length: float, area: float, stress: float) -> "Properties":
        """Convert to these units, in which the problem's [material] has a modulus of 1."""
        materials = (
            material._replace(
                young=material.modulus / self.material.modulus,
                tension=material.tension and material.tension / stress,
                compression=material.compression and material.compression / stress,
            )
            for material in self.materials
        )
        return replace(
            self,
            materials=tuple(materials),
            groups=self.groups and replace(self.groups, area=self.groups.area / area),
            min_area=self.min_area / area,
            max_area=self.max_area / area,
            joint_cost=self.joint_cost / length,
        )
