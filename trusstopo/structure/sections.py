"""Bars take their cross-sections from a family of any area, or from a catalogue."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from trusstopo.arrays import Array
from trusstopo.structure import shapes
from trusstopo.structure.section_names import Designation, designation, plain_name
from trusstopo.structure.shapes import SOLID, Axes, Dimensions, Section, Shape
from trusstopo.structure.unit_names import METRES

SAME_AREA = 0.01  # a handbook rounds an area by less than this share
SAME_WALL = 1e-9  # a change of units rounds a wall by less


def _rounded_up(size: float) -> str:
    """Round up to four digits, so that a section made to its name is never the weaker."""
    step = 10.0 ** (np.floor(np.log10(size)) - 3)
    return f"{np.ceil(size / step - 1e-6) * step:.4g}"


def _name_scale(length: str) -> float:
    return METRES[length] / METRES["mm"] if length.endswith("m") else 1.0


def tube_names(widths: Array, walls: Array, length: str) -> list[str]:
    """Name tubes by diameter and wall, in mm if the unit of length is metric."""
    scale = _name_scale(length)
    return [
        f"round {_rounded_up(width)}"
        if 2 * wall >= width
        else f"tube {_rounded_up(width)}x{_rounded_up(wall)}"
        for width, wall in zip(scale * widths, scale * walls)
    ]


def tube_area(name: str, length: str, ratio: float | None) -> float | None:
    """Return the area that a name stands for, if it is of the family with this ratio."""
    parts = re.fullmatch(r"(a|round|tube)\s*([\d.e+-]+)(?:\s*[x×]\s*([\d.e+-]+))?", name.lower())
    if not parts:
        return None
    try:
        width = float(parts[2])
        wall = float(parts[3]) if parts[3] else width / 2
    except ValueError:
        return None
    if parts[1] == "a":
        return width if width > 0 and not parts[3] else None
    if not (ratio and wall > 0 and abs(width / wall / ratio - 1) < SAME_AREA):
        return None
    # The largest section of the family that is nowhere more than the named one.
    width = min(width, ratio * wall) / _name_scale(length)
    return np.pi * width**2 * (ratio - 1) / ratio**2


@dataclass(frozen=True)
class Sections:
    """This table has a row for each section, and a column for each field of a `Section`."""

    names: Array
    areas: Array
    inertias: Array
    shapes: Array
    curves: Array
    elements: Array  # (rows, 2), as are the next two
    ratios: Array
    shares: Array
    dimensions: Array  # (rows, 6), as is the next
    axes: Array
    strong_curves: Array
    walls: Array

    @classmethod
    def of(cls, sections: Sequence[Section]) -> "Sections":
        names, *others = zip(*sections)
        return cls(np.array(names, object), *map(np.array, others))

    @classmethod
    def joined(cls, catalogues: Sequence["Sections"]) -> "Sections":
        """Return one catalogue of all these, with each name once. See `told_apart`."""
        whole = cls(*map(np.concatenate, zip(*(catalogue.columns for catalogue in catalogues))))
        return whole.part(np.sort(np.unique(whole.names, return_index=True)[1])).ordered()

    @property
    def columns(self) -> list[Array]:
        return [getattr(self, column.name) for column in fields(self)]

    def section(self, row: int) -> Section:
        name, *others = (column[row] for column in self.columns)
        section = Section(name, *(value.tolist() for value in others))
        return section._replace(
            dimensions=Dimensions(*section.dimensions), axes=Axes(*section.axes)
        )

    @property
    def properties(self) -> Axes:
        """These are the properties about x and y, each as an array in the problem's units."""
        units = Axes.units(self.areas, self.inertias)
        return Axes(*map(np.multiply, np.moveaxis(self.axes, -1, 0), units))

    def part(self, rows: Array) -> "Sections":
        return Sections(*(column[rows] for column in self.columns))

    def with_rows(self, chosen: Array, others: "Sections") -> "Sections":
        """Return a copy that has the `others` in place of the chosen rows."""
        columns = [column.copy() for column in self.columns]
        for column, values in zip(columns, others.columns):
            column[chosen] = values
        return Sections(*columns)

    def ordered(self) -> "Sections":
        return self.part(np.lexsort((-self.inertias, self.areas)))

    @cached_property
    def _rows(self) -> dict[str, int]:
        rows = {plain_name(name): row for row, name in enumerate(self.names)}
        return rows | {name: row for row, name in enumerate(self.names)}

    @cached_property
    def _designated(self) -> dict[Designation, int]:
        """A tube answers to its name with and without its make, unless another has that name."""
        makes = {shapes.HOT_TUBE: "hot", shapes.COLD_TUBE: "cold"}
        own = list(map(designation, self.names))
        rows = {key._replace(make=""): row for row, key in enumerate(own)}
        for row in np.flatnonzero(~np.isin(self.shapes, shapes.OPEN)).tolist():
            rows[own[row]._replace(make=makes.get(self.curves[row], ""))] = row
        return rows | {key: row for row, key in enumerate(own)}

    def row(self, name: str) -> int:
        """Return the row of the section with this name, in any usual spelling, or -1."""
        row = self._rows.get(name, self._rows.get(plain_name(name), -1))
        return row if row >= 0 else self._designated.get(designation(name), -1)

    @cached_property
    def efficient(self) -> Array:
        """Return the rows of an ordered catalogue that have more inertia than all lighter ones."""
        return np.flatnonzero(self.inertias > np.maximum.accumulate(np.r_[0, self.inertias[:-1]]))

    @property
    def is_square(self) -> bool:
        """Return whether all the sections of known shape are square tubes."""
        known = self.shapes[self.shapes > Shape.UNKNOWN]
        return bool(len(known) and (known == Shape.SQUARE).all())

    @property
    def as_tubes(self) -> tuple[Array, Array]:
        """Return the widths and walls to draw, of square tubes if all are such and otherwise of
        round ones. Another shape is drawn as the tube of the same area and inertia."""
        alike = shapes.box_dimensions if self.is_square else shapes.tube_dimensions
        widths, walls = alike(self.areas, self.inertias)
        size = Dimensions(*self.dimensions.T)
        known = ~np.isnan(size.width) & (self.is_square | (self.shapes == Shape.ROUND))
        return np.where(known, size.width, widths), np.where(known, size.web, walls)


def told_apart(catalogues: Sequence[Sections]) -> list[Sections]:
    """Rename the sections that share a name and differ, as a hot and a cold tube of one size do."""
    variants: dict[str, list[tuple[float, ...]]] = {}
    keys = [list(zip(each.curves, each.areas, each.inertias)) for each in catalogues]
    for catalogue, rows in zip(catalogues, keys):
        for name, key in zip(catalogue.names, rows):
            variants[plain_name(name)] = sorted({*variants.get(plain_name(name), ()), key})

    def renamed(name: str, key: tuple[float, ...]) -> str:
        alike = variants[plain_name(name)]
        if key == alike[0]:
            return name
        is_cold = len(alike) == 2 and (alike[0][0], key[0]) == (shapes.HOT_TUBE, shapes.COLD_TUBE)
        return f"{name} cold" if is_cold else f"{name} ({alike.index(key) + 1})"

    return [
        replace(catalogue, names=np.array(list(map(renamed, catalogue.names, rows)), object))
        for catalogue, rows in zip(catalogues, keys)
    ]


@dataclass(frozen=True)
class AvailableSections:
    """A family has I = `inertia_factor` A². `ratio` is its diameter over its wall, if known.

    These are the sections of [section]. With those `of_groups` they are the problem's `choices`.
    """

    inertia_factor: float = shapes.tube_factor(SOLID)
    ratio: float | None = SOLID
    catalogue: Sections | None = None  # in order of area
    power: float = 2.0  # of the area, in a family that stands in for a catalogue
    typical: Section | None = None  # whose curve and walls such a family has
    existing: Sections | None = None  # of the bars that exist already; the groups give the rows
    of_groups: tuple["AvailableSections", ...] = ()
    least_wall: float = 0.0  # thinner sections keep their rows, but are not offered

    def with_catalogues(self, catalogues: Sequence[Sections]) -> "AvailableSections":
        """Add the groups' catalogues."""
        if not catalogues:
            return self
        renamed = told_apart([*filter(None, [self.catalogue]), *catalogues])
        first = renamed.pop(0) if self.catalogue else None
        of_groups = tuple(AvailableSections(np.nan, None, each) for each in renamed)
        return replace(self, catalogue=first, of_groups=of_groups)

    def with_least_wall(self, wall: float) -> "AvailableSections":
        of_groups = tuple(each.with_least_wall(wall) for each in self.of_groups)
        return replace(self, least_wall=wall, of_groups=of_groups)

    @cached_property
    def usable(self) -> Sections | None:
        """This is the catalogue without the sections that are thinner than the least wall."""
        if self.catalogue is None or not self.least_wall:
            return self.catalogue
        return self.catalogue.part(self.catalogue.walls >= (1 - SAME_WALL) * self.least_wall)

    @property
    def area_range(self) -> tuple[float, float]:
        """These are the least and the largest area on offer."""
        if self.usable is not None:
            return self.usable.areas[0], self.usable.areas[-1]
        if not self.least_wall:
            return 0.0, np.inf
        return self._sample.areas[0] * (self.least_wall / self._sample.walls[0]) ** 2, np.inf

    @property
    def choices(self) -> tuple["AvailableSections", ...]:
        return (self, *self.of_groups)

    @cached_property
    def combined(self) -> Sections | None:
        """This catalogue has the sections of all the choices. A truss's picks are its rows."""
        if not self.of_groups:
            return self.catalogue
        return Sections.joined([each.catalogue for each in self.choices if each.catalogue])

    @cached_property
    def offered(self) -> Array:
        """Tell which rows of the `combined` catalogue each choice has, as (choices, rows)."""
        names = np.zeros(0, object) if self.combined is None else self.combined.names
        listed = [set(each.usable.names) if each.usable else () for each in self.choices]
        return np.array([[name in each for name in names] for each in listed], bool)

    @property
    def is_family(self) -> bool:
        """Return whether an area alone determines the section."""
        return not np.isnan(self.inertia_factor)

    @property
    def words(self) -> str:
        if self.ratio is not None:
            return "solid round bars" if self.ratio == SOLID else f"tubes with D/t = {self.ratio:g}"
        if not self.is_family:
            return "sections like the catalogue's"
        return f"sections with I = {self.inertia_factor:.4g} A²"

    def inertias(self, areas: Array) -> Array:
        """Return the inertia for each area. A catalogue interpolates I / A² between its efficient
        sections, and keeps it constant beyond them."""
        if self.is_family:
            return self.inertia_factor * areas**self.power
        assert self.catalogue is not None
        best = self.catalogue.part(self.catalogue.efficient)
        factors = np.interp(np.log(areas), np.log(best.areas), best.inertias / best.areas**2)
        return factors * areas**2

    @cached_property
    def _sample(self) -> Sections:
        """Return one section of the family, for the properties that do not depend on size."""
        if self.typical is not None:
            section = self.typical
        elif self.ratio is not None:
            section = shapes.round_tube(self.ratio, 1.0)
        else:
            section = shapes.unknown("", 1.0, self.inertia_factor if self.is_family else 1.0)
        return Sections.of([section._replace(name="", dimensions=Dimensions())])

    def of_areas(self, areas: Array) -> Sections:
        """Return unnamed sections of the family with these areas."""
        alike = self._sample.part(np.zeros(len(areas), int))
        walls = alike.walls * np.sqrt(areas / alike.areas)
        return replace(alike, areas=areas, inertias=self.inertias(areas), walls=walls)

    def names(self, sections: Sections, length: str) -> tuple[str, ...]:
        """Return the sections' names, making one where there is none. `length` is the unit."""
        areas = sections.areas
        made = [f"A {area:.6g}" for area in areas]
        if self.ratio is not None:
            made = tube_names(*shapes.tube_dimensions(areas, self.inertias(areas)), length)
        return tuple(given or name for given, name in zip(sections.names, made))
