"""Give a table's sections the properties about their two axes that its columns list."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from trusstopo.arrays import Array
from trusstopo.io.read.catalogues.columns import SENSIBLE, Columns
from trusstopo.io.read.catalogues.recognition import Dimensions
from trusstopo.io.read.headings import LENGTHS
from trusstopo.structure import shapes
from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import Axes, Section, Shape

# The most that a listed value may be, over that of the dimensions. These may lack their fillets.
MOST = Axes(i_x=1.13, i_y=1.13, torsion=2.0, warping=1.2)
MOST_FOR_ANGLES = 1.03  # of an inertia; more is about the inclined axis, or with a wider gap
_CONSTANTS = {  # the symbols and the power of a length
    "torsion": (re.compile(r".*torsion.*|.*venant.*|j|it"), 4),
    "warping": (re.compile(r".*warping.*|cw|iw|iω"), 6),
}
_OTHERS = re.compile(r"index|modulus|parameter|function|statical|(c|wt)$")


def _places(columns: Columns, field: str) -> Iterator[int]:
    """Find the columns that may hold J or C_w."""
    symbols, power = _CONSTANTS[field]
    for k, heading in enumerate(columns.grid.headings):
        is_named = symbols.fullmatch(heading.symbol) and not _OTHERS.search(heading.symbol)
        if heading.power == 6 == power or (is_named and heading.power in (0, power)):
            yield k


def _constant(columns: Columns, field: str, computed: Array, is_angle: Array) -> Array:
    """Return the column of J or C_w in the problem's unit, with NaN where there is none."""
    power = _CONSTANTS[field][1]
    for k in _places(columns, field):
        heading = columns.grid.headings[k]
        values = columns.grid.optional(k)
        if heading.unit and columns.length:
            return values * heading.factor(columns.length, power)
        if heading.symbol == "iw":  # which to AISC is an angle's greatest inertia
            values[is_angle] = np.nan
        is_known = (values > 0) & (computed > 0)
        if is_known.any():  # the dimensions show its unit
            units = [metres / LENGTHS[columns.length or "m"] for metres in LENGTHS.values()]
            factors = np.outer(np.power([1.0, *units], power), [1.0, 1e3, 1e6, 1e9]).ravel()
            wanted = np.median(computed[is_known] / values[is_known])
            return values * factors[np.abs(np.log(factors / wanted)).argmin()]
    return np.full(len(computed), np.nan)


def _nearest(listed: Array, computed: Array) -> Array:
    """Return the value of each row that is nearest the computed one, or NaN."""
    distances = np.nan_to_num(np.abs(np.log(listed / computed[:, None])), nan=np.inf)
    return listed[np.arange(len(listed)), distances.argmin(axis=1)]


def _outline(section: Section) -> Section:
    if section.shape == Shape.UNKNOWN:
        return section
    return shapes.of_dimensions(section.shape, section.dimensions)


def _excesses(columns: Columns, is_over: Array) -> Iterator[str]:
    for words, rows in zip(("inertia", "J", "Cw"), (is_over[:2].any(axis=0), *is_over[2:])):
        if rows.any():
            more = f", as in {rows.sum() - 1} more rows" if rows.sum() > 1 else ""
            yield (
                f"{columns.grid.sheet.path.name} lists a greater {words} for "
                f"'{columns.names[rows.argmax()]}' than such a section has, so it is passed "
                f"over{more}."
            )


def with_listed(columns: Columns, sections: Sequence[Section]) -> tuple[list[Section], list[str]]:
    """Return the sections with the table's I_x, I_y, J and C_w, and warnings of what is passed
    over. Headings differ on which axis is x, so the values decide."""
    outlines = Sections.of(list(map(_outline, sections)))
    computed = outlines.properties
    is_unknown = outlines.shapes == Shape.UNKNOWN
    is_angle = np.isin(outlines.shapes, (Shape.ANGLE, Shape.DOUBLE_ANGLE))
    greater = columns.greater_inertias
    is_least = np.isclose(outlines.axes[:, :2], 1.0).T
    i_x = np.where(is_least[0], np.nan, _nearest(greater, computed.i_x))
    i_y = np.where(is_least[1], np.nan, _nearest(greater, computed.i_y))
    i_x = np.where(is_unknown, np.fmax.reduce(greater, axis=1), i_x)
    constants = [
        _constant(columns, field, getattr(computed, field), is_angle) for field in _CONSTANTS
    ]
    listed = np.array([i_x, i_y, *constants])

    most = np.array(computed[:4]) * np.array(MOST[:4])[:, None]
    most[:2, is_angle] *= MOST_FOR_ANGLES / MOST.i_x
    most[:3, is_unknown] = 2 * SENSIBLE[1] * outlines.areas[is_unknown] ** 2
    listed[3, computed.warping == 0] = np.nan  # no rule takes it for a tube or an unknown shape
    is_over = listed > most
    found = np.array([section.properties for section in sections]).T
    found[:4] = np.where(is_over | np.isnan(listed), found[:4], listed)
    changed = [section.with_properties(Axes(*row)) for section, row in zip(sections, found.T)]

    is_over[:2, is_angle] = False
    grid = columns.grid
    warnings = grid.unread(grid.columns(*Dimensions._fields), is_unknown)
    for field, values in zip(_CONSTANTS, constants):
        warnings += grid.unread(list(_places(columns, field)), np.isnan(values))
    return changed, warnings + list(_excesses(columns, is_over))
