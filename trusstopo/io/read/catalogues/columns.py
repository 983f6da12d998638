"""Read the names, areas, least inertias and dimensions of sections, in the problem's unit."""

import re
from dataclasses import dataclass
from functools import partial

import numpy as np

from trusstopo.arrays import Array
from trusstopo.io.read.catalogues import recognition
from trusstopo.io.read.catalogues.grid import BENDING, Grid
from trusstopo.io.read.catalogues.recognition import Dimensions
from trusstopo.io.read.catalogues.sizes import least, listed_sizes, read_names, share_that_fits
from trusstopo.io.read.headings import LENGTHS, Heading

SENSIBLE = (1e-3, 15.0)  # I / A², from a flat bar 80 times as wide as thick to a tube of D/t = 380
ROUNDED_RADIUS = 0.9  # of an inertia: a radius that gives less is about another axis
MOST = 0.7  # of the rows, which must agree with a reading
_AXIS = re.compile(r"(?:^[ir]|inertia|area|gyration|axis)[ir]?(([xyzuv])\2?|max)(?:axis)?$")
# Steel's mass for a unit of length over its area: in kg/m, or in lb/ft for square inches.
STEEL = {"m": 7850.0, "cm": 0.785, "mm": 0.00785, "in": 3.40}


@dataclass
class Columns:
    names: list[str]
    areas: Array
    inertias: Array
    sizes: list[Dimensions]
    masses: Array  # as listed, or NaN
    axes: int  # how many the inertias are the least of; 0 if one is said to be the least
    has_sizes: bool  # in columns, and not in the names alone
    has_unit: bool
    read: str  # in words
    warnings: list[str]


def _spelt(unit: str) -> str:
    return "inches" if unit == "in" else unit


def _is_sensible(areas: Array, inertias: Array) -> bool:
    factors = (inertias / areas**2)[~np.isnan(inertias)]
    return bool(len(factors) and ((SENSIBLE[0] < factors) & (factors < SENSIBLE[1])).mean() > 0.8)


class _Reader:
    """Values stay in the table's unit, whatever it is, until that unit is known."""

    def __init__(self, grid: Grid, length: str | None) -> None:
        self.grid = grid
        self.length = length
        self.names = read_names(grid)
        self.listed, self.size_unit = listed_sizes(grid)
        self.named = list(map(recognition.named_dimensions, self.names))
        self.fits = partial(share_that_fits, self.names)
        self.is_aisc = any(heading.symbol == "aiscmanuallabel" for heading in grid.headings)
        masses = [grid.optional(k) for k in grid.columns("mass")[:1]]
        self.masses = masses[0] if masses else np.full(len(self.names), np.nan)
        self.bending = grid.columns(*BENDING) or grid.columns("root")[:1]
        measures = [*grid.columns("area"), *self.bending]
        self.values = grid.values(measures)
        self.measures = [grid.headings[k] for k in measures]

    def _areas(self, unit: str) -> Array:
        grid = self.grid
        headings = grid.headings_of("area")
        areas = self.values[:, : len(headings)] * [heading.factor(unit, 2) for heading in headings]
        if not np.allclose(areas, areas[:, :1], 0.02, 0, equal_nan=True):
            first, second = (heading.text for heading in headings[:2])
            raise grid.sheet.fault(f"both '{first}' and '{second}' could be the area; keep one")
        return self._required(areas[:, 0], "area")

    def _required(self, values: Array, what: str) -> Array:
        if len(blank := np.flatnonzero(np.isnan(values))):
            raise self.grid.sheet.row_fault(blank[0], f"the {what} must be greater than zero")
        return values

    def _as_inertia(self, heading: Heading, values: Array, areas: Array, unit: str) -> Array:
        """A column of inertias without a unit is in that of its neighbours, or of the problem."""
        if heading.unit:
            return values * heading.factor(unit, 4)
        others = [other for other in self.grid.headings_of("inertia") if other.unit]
        factors = [other.factor(unit, 4) / other.scale for other in others[:1]] + [1.0]
        if unit and self.length:
            factors.append((LENGTHS[self.length] / LENGTHS[unit]) ** 4)
        if self.is_aisc:  # whose metric inertias are in millions
            factors.append(1e6)
        values = values * heading.scale
        return next((values * f for f in factors if _is_sensible(areas, values * f)), values)

    def _is_radius(self, heading: Heading, values: Array, areas: Array, unit: str) -> bool:
        """A small i stands for a radius of gyration, but some write it for the inertia."""
        if heading.kind != "gyration" or self.grid.columns("inertia"):
            return heading.kind != "inertia"
        readings = (self._as_inertia(heading, values, areas, unit), areas * values**2)
        is_sensible = [_is_sensible(areas, inertias) for inertias in readings]
        if all(is_sensible):
            scales = {a / b for a in LENGTHS.values() for b in LENGTHS.values()}
            tried = [(sizes, scale) for sizes in (self.listed, self.named) for scale in scales]
            is_sensible = [
                any(self.fits(*way, areas, inertias) > MOST for way in tried)
                for inertias in readings
            ]
            if sum(is_sensible) != 1:
                raise self.grid.sheet.fault(
                    f"'{heading.text}' could be an inertia or a radius of gyration; head it "
                    "'inertia' or 'radius of gyration'"
                )
        return is_sensible[1]

    def _inertias(self, areas: Array, unit: str) -> tuple[Array, list[str]]:
        """Return each row's least inertia, and a description of each column that is used."""
        listed, by_radius, words = [], [], []
        for k, values in zip(self.bending, self.values[:, -len(self.bending) :].T):
            heading = self.grid.headings[k]
            if np.isnan(values).all():
                continue
            if self._is_radius(heading, values, areas, unit):
                by_radius.append(areas * (values * heading.factor(unit, 1)) ** 2)
                words.append(f"'{heading.text}' (a radius of gyration)")
            else:
                listed.append(self._as_inertia(heading, values, areas, unit))
                words.append(f"'{heading.text}'")
        lowest = least(np.reshape(listed, (-1, len(areas))).T)
        other = least(np.reshape(by_radius, (-1, len(areas))).T)
        inertias = np.where(np.isnan(lowest) | (other < ROUNDED_RADIUS * lowest), other, lowest)
        return self._required(inertias, "inertia"), words

    def _evident_unit(self, areas: Array, inertias: Array) -> str:
        """Return the unit that masses, names or dimensions show, in a table that gives none."""
        weights = np.fmax(self.masses, list(map(recognition.named_weight, self.names))) / areas
        for unit, steel in STEEL.items():
            if (np.abs(weights / steel - 1) < 0.1).mean() > MOST:
                return unit
        in_inches = np.mean(list(map(recognition.is_in_inches, self.names))) > MOST
        name_unit = "in" if in_inches else "mm"
        for sizes, given in ((self.listed, self.size_unit), (self.named, name_unit)):
            # Names that are in the table's unit do not tell whether that is mm, cm or inches.
            is_open = sizes is self.named and not in_inches and self.length in ("cm", "in")
            for unit in LENGTHS if given else ():
                fits = self.fits(sizes, LENGTHS[given] / LENGTHS[unit], areas, inertias) > MOST
                if fits and not (is_open and unit == given):
                    return unit
        return ""

    def _sizes(self, areas: Array, inertias: Array) -> tuple[list[Dimensions], bool]:
        """Return each row's dimensions, scaled to fit areas and inertias in the problem's unit, and
        whether columns gave any of them. Dimensions are often listed in another unit."""
        length = LENGTHS[self.length or "m"]
        scales = [1.0, *(metres / length for metres in LENGTHS.values())]
        if self.length is None:
            scales += [0.1, 1 / 25.4]
        chosen = []
        for sizes, unit in ((self.listed, self.size_unit), (self.named, "")):
            tried = [LENGTHS[unit] / length] if unit and self.length else scales
            scale = max(tried, key=lambda scale: self.fits(sizes, scale, areas, inertias))
            is_known = (unit and self.length) or self.fits(sizes, scale, areas, inertias) > 0
            chosen.append([size.scaled(scale if is_known else np.nan) for size in sizes])
        is_whole = [size.depth > 0 and not np.isnan(size[2:5]).all() for size in chosen[0]]
        sizes = [
            listed if whole or not named.depth > 0 else named
            for listed, named, whole in zip(*chosen, is_whole)
        ]
        return sizes, any(is_whole)

    def _axes(self) -> int:
        found = [_AXIS.search(self.grid.headings[k].symbol) for k in self.bending]
        return len({axis[2] for axis in found if axis}) if all(found) else 0

    def _in_table_unit(self) -> tuple[Array, Array, list[str], str]:
        """Return the areas, the inertias, their columns' descriptions, and the headings' unit."""
        measures = self.measures
        given = next((heading for heading in measures if heading.unit), None)
        if given and self.length is None:
            mend = "give units.length, so that it can be converted"
            raise self.grid.sheet.fault(f"'{given.text}' is in {given.unit}; {mend}")
        unit = given.unit if given else ""
        areas = self._areas(unit)
        inertias, words = self._inertias(areas, unit)
        if given and self.length and not measures[0].unit and not _is_sensible(areas, inertias):
            unit = self.length
            areas = self._areas(unit)
            inertias, words = self._inertias(areas, unit)
        return areas, inertias, words, unit

    def _in_words(self, inertias: list[str], unit: str) -> str:
        source = inertias[0] if len(inertias) == 1 else f"the least of {', '.join(inertias)}"
        text = f"the area from '{self.measures[0].text}' and the inertia from {source}"
        if all(heading.unit for heading in self.measures):
            return text
        where = f"in {_spelt(unit)}" if unit else "as they stand"
        return f"{text}; values without a unit are taken {where}"

    def read(self) -> Columns:
        length = self.length
        areas, inertias, words, unit = self._in_table_unit()
        warnings = []
        if length and not unit:
            unit = self._evident_unit(areas, inertias)
            if unit not in ("", length) and not self.is_aisc:
                warnings.append(
                    f"{self.grid.sheet.path.name} gives no units. Its masses or sizes show that it "
                    f"is in {_spelt(unit)}, so it is converted. Put the units in its headings."
                )
        factor = LENGTHS[unit] / LENGTHS[length] if unit and length else 1.0
        areas, inertias = areas * factor**2, inertias * factor**4
        sizes, has_sizes = self._sizes(areas, inertias)
        return Columns(
            names=self.names,
            areas=areas,
            inertias=inertias,
            sizes=sizes,
            masses=self.masses,
            axes=self._axes(),
            has_sizes=has_sizes,
            has_unit=bool(unit),
            read=self._in_words(words, unit),
            warnings=warnings,
        )


def read_columns(grid: Grid, length: str | None) -> Columns:
    """`length` is the problem's unit of length, if it names one."""
    return _Reader(grid, length).read()
