"""Read the names, areas, least inertias and dimensions of sections, in the problem's unit."""

import re
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.io.read.catalogues import recognition
from trusstopo.io.read.catalogues.grid import BENDING, Grid, name_column, read_names
from trusstopo.io.read.catalogues.recognition import Dimensions
from trusstopo.io.read.headings import LENGTHS, Heading

SENSIBLE = (1e-3, 15.0)  # I / A², from a flat bar 80 times as wide as thick to a tube of D/t = 380
ROUNDED_RADIUS = 0.9  # of an inertia: a radius that gives less is about another axis
MOST = 0.7  # of the rows, which must agree with a reading
_AXIS = re.compile(r"(?:^[ir]|inertia|area|gyration|axis)[ir]?(([xyzuv])\2?|max)(?:axis)?$")
# Steel's mass for a unit of length over its area: in kg/m, or in lb/ft for square inches.
STEEL = {"m": 7850.0, "cm": 0.785, "mm": 0.00785, "in": 3.40}


def _spelt(unit: str) -> str:
    return "inches" if unit == "in" else unit


def _is_sensible(areas: Array, inertias: Array) -> bool:
    factors = (inertias / areas**2)[~np.isnan(inertias)]
    return bool(len(factors) and ((SENSIBLE[0] < factors) & (factors < SENSIBLE[1])).mean() > 0.8)


def _least(values: Array) -> Array:
    """Return the least value of each row, ignoring NaN."""
    return np.fmin.reduce(values, axis=1, initial=np.nan)


def _listed_sizes(grid: Grid) -> tuple[list[Dimensions], str]:
    """Return each row's dimensions, and their unit if a heading gives one."""
    kinds = (*Dimensions._fields, "fillet")
    unit = next((heading.unit for heading in grid.headings_of(*kinds) if heading.unit), "")
    count = len(grid.sheet.rows)

    def of(kind: str) -> Array:
        found = [grid.optional(k) * grid.headings[k].factor(unit, 1) for k in grid.columns(kind)]
        return np.reshape(found, (-1, count)).T

    depth, breadth = (np.fmax.reduce(of(kind), axis=1, initial=np.nan) for kind in kinds[:2])
    wall, web, flange, root, fillet = (_least(of(kind)) for kind in kinds[2:])
    if not grid.columns("web"):  # as s and t, or t and T
        thickest = np.fmax.reduce(of("wall"), axis=1, initial=np.nan)
        web, flange = np.where(thickest > 1.15 * wall, [wall, thickest], np.nan)
    if name_column(grid) is None:
        filled = np.maximum.accumulate(np.where(np.isnan(depth), 0, np.arange(count)))
        depth, breadth = depth[filled], breadth[filled]
    root = np.where(fillet > flange, fillet - flange, root)
    return [Dimensions(*row) for row in zip(depth, breadth, wall, web, flange, root)], unit


class Inertias(NamedTuple):
    least: Array
    greater: Array  # each row's others, with NaN in the spare places
    words: list[str]  # on each column that is used


class Columns:
    """The areas, inertias and sizes are in `length`, the problem's unit, if it names one. Until the
    table's unit is known, values stay in that unit, whatever it is."""

    def __init__(self, grid: Grid, length: str | None) -> None:
        self.grid = grid
        self.length = length
        self.names = read_names(grid)
        masses = [grid.optional(k) for k in grid.columns("mass")[:1]]
        self.masses = masses[0] if masses else np.full(len(self.names), np.nan)  # as listed
        self.warnings: list[str] = []
        self._listed, self._size_unit = _listed_sizes(grid)
        self._named = list(map(recognition.named_dimensions, self.names))
        self._fits = partial(recognition.share_that_fits, self.names)
        self._is_aisc = any(heading.symbol == "aiscmanuallabel" for heading in grid.headings)
        self._bending = grid.columns(*BENDING) or grid.columns("root")[:1]
        measures = [*grid.columns("area"), *self._bending]
        self._values = grid.values(measures)
        self._measures = [grid.headings[k] for k in measures]

        areas, (inertias, greater, words), unit = self._in_table_unit()
        if length and not unit:
            unit = self._evident_unit(areas, inertias)
            if unit not in ("", length) and not self._is_aisc:
                self.warnings.append(
                    f"{grid.sheet.path.name} gives no units. Its masses or sizes show that it "
                    f"is in {_spelt(unit)}, so it is converted. Put the units in its headings."
                )
        factor = LENGTHS[unit] / LENGTHS[length] if unit and length else 1.0
        self.areas, self.inertias = areas * factor**2, inertias * factor**4
        self.greater_inertias = greater * factor**4
        self.sizes, self.has_sizes = self._sizes(self.areas, self.inertias)
        self.has_unit = bool(unit)
        self.description = self._in_words(words, unit)

    def _areas(self, unit: str) -> Array:
        grid = self.grid
        headings = grid.headings_of("area")
        areas = self._values[:, : len(headings)] * [heading.factor(unit, 2) for heading in headings]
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
        if self._is_aisc:  # whose metric inertias are in millions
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
            tried = [(sizes, scale) for sizes in (self._listed, self._named) for scale in scales]
            is_sensible = [
                any(self._fits(*way, areas, inertias) > MOST for way in tried)
                for inertias in readings
            ]
            if sum(is_sensible) != 1:
                raise self.grid.sheet.fault(
                    f"'{heading.text}' could be an inertia or a radius of gyration; head it "
                    "'inertia' or 'radius of gyration'"
                )
        return is_sensible[1]

    def _inertias(self, areas: Array, unit: str) -> Inertias:
        listed, by_radius, words = [], [], []
        for k, values in zip(self._bending, self._values[:, -len(self._bending) :].T):
            heading = self.grid.headings[k]
            if np.isnan(values).all():
                continue
            if self._is_radius(heading, values, areas, unit):
                by_radius.append(areas * (values * heading.factor(unit, 1)) ** 2)
                words.append(f"'{heading.text}' (a radius of gyration)")
            else:
                listed.append(self._as_inertia(heading, values, areas, unit))
                words.append(f"'{heading.text}'")
        lowest = _least(np.reshape(listed, (-1, len(areas))).T)
        other = _least(np.reshape(by_radius, (-1, len(areas))).T)
        inertias = np.where(np.isnan(lowest) | (other < ROUNDED_RADIUS * lowest), other, lowest)
        # A radius has fewer digits, so it counts only where no inertia tells more than the least.
        exact, rough = (np.c_[inertias, *each] for each in (listed, by_radius))
        exact[exact <= inertias[:, None]] = np.nan
        rough[(rough <= other[:, None]) | ~np.isnan(_least(exact))[:, None]] = np.nan
        return Inertias(self._required(inertias, "inertia"), np.c_[exact, rough[:, 1:]], words)

    def _evident_unit(self, areas: Array, inertias: Array) -> str:
        """Return the unit that masses, names or dimensions show, in a table that gives none."""
        weights = np.fmax(self.masses, list(map(recognition.named_weight, self.names))) / areas
        for unit, steel in STEEL.items():
            if (np.abs(weights / steel - 1) < 0.1).mean() > MOST:
                return unit
        in_inches = np.mean(list(map(recognition.is_in_inches, self.names))) > MOST
        name_unit = "in" if in_inches else "mm"
        for sizes, given in ((self._listed, self._size_unit), (self._named, name_unit)):
            # Names that are in the table's unit do not tell whether that is mm, cm or inches.
            is_open = sizes is self._named and not in_inches and self.length in ("cm", "in")
            for unit in LENGTHS if given else ():
                fits = self._fits(sizes, LENGTHS[given] / LENGTHS[unit], areas, inertias) > MOST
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
        for sizes, unit in ((self._listed, self._size_unit), (self._named, "")):
            tried = [LENGTHS[unit] / length] if unit and self.length else scales
            scale = max(tried, key=lambda scale: self._fits(sizes, scale, areas, inertias))
            is_known = (unit and self.length) or self._fits(sizes, scale, areas, inertias) > 0
            chosen.append([size.scaled(scale if is_known else np.nan) for size in sizes])
        is_whole = [size.depth > 0 and not np.isnan(size[2:5]).all() for size in chosen[0]]
        sizes = [
            listed if whole or not named.depth > 0 else named
            for listed, named, whole in zip(*chosen, is_whole)
        ]
        return sizes, any(is_whole)

    @cached_property
    def wall_ratios(self) -> Array:
        """Return each row's greatest listed wall over its least."""
        walls = [self.grid.optional(k) for k in self.grid.columns("wall")]
        table = np.reshape(walls, (-1, len(self.names))).T
        return -_least(-table) / _least(table)

    @cached_property
    def axes(self) -> int:
        """Count the axes that each inertia is the least of: 0 if one is said to be the least."""
        found = [_AXIS.search(self.grid.headings[k].symbol) for k in self._bending]
        return len({axis[2] for axis in found if axis}) if all(found) else 0

    def _in_table_unit(self) -> tuple[Array, Inertias, str]:
        """Return the areas, the inertias, and the headings' unit."""
        measures = self._measures
        given = next((heading for heading in measures if heading.unit), None)
        if given and self.length is None:
            mend = "give units.length, so that it can be converted"
            raise self.grid.sheet.fault(f"'{given.text}' is in {given.unit}; {mend}")
        unit = given.unit if given else ""
        areas = self._areas(unit)
        inertias = self._inertias(areas, unit)
        is_open = given and not measures[0].unit
        if is_open and self.length and not _is_sensible(areas, inertias.least):
            unit = self.length
            areas = self._areas(unit)
            inertias = self._inertias(areas, unit)
        return areas, inertias, unit

    def _in_words(self, inertias: list[str], unit: str) -> str:
        source = inertias[0] if len(inertias) == 1 else f"the least of {', '.join(inertias)}"
        text = f"the area from '{self._measures[0].text}' and the inertia from {source}"
        if all(heading.unit for heading in self._measures):
            return text
        where = f"in {_spelt(unit)}" if unit else "as they stand"
        return f"{text}; values without a unit are taken {where}"
