"""Make a catalogue from a table, and test every row for physical sense."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.codes.en1993.compression import CURVES
from trusstopo.errors import InputError
from trusstopo.io.read.catalogues import recognition
from trusstopo.io.read.catalogues.columns import SENSIBLE, Columns
from trusstopo.io.read.catalogues.grid import Grid, read_grid
from trusstopo.io.read.catalogues.properties import with_listed
from trusstopo.io.read.catalogues.recognition import Match
from trusstopo.structure import shapes
from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import OPEN, Section, Shape
from trusstopo.structure.unit_names import METRES

MOST_FAULTS = 5
WIDEST = 3.0  # metres
HEAVIER = 1.2  # times the mass that its area gives in the other rows
SLIGHTEST = 1e-5  # of the truss's size: some section must be wider
STOUT = 1 / 15  # likewise: if none is narrower, a table without units is likely in another
STUB = 1000.0  # likewise where the unit is sure, as for the test of a short strut
UNITS = "put the units in the headings, as in 'area (cm2)' and 'inertia (cm4)'"


class Listing(NamedTuple):
    catalogue: Sections
    path: Path
    has_unit: bool
    report: str  # what was read
    warnings: list[str]


def _widths(areas: Array, inertias: Array) -> Array:
    """Estimate the width of each section."""
    return np.maximum(np.sqrt(areas), 2.5 * np.sqrt(inertias / areas))


def _shape_words(shape: int) -> str:
    return Shape(shape).name.lower().replace("_", " ").replace("i section", "I")


def _shape_fault(columns: Columns, row: int, found: Match, series_fits: bool) -> str:
    """Say why a row whose dimensions fit no shape cannot be right, if that is certain."""
    name, size = columns.names[row], columns.sizes[row]
    area, inertia = columns.areas[row], columns.inertias[row]
    is_sure = columns.has_sizes or series_fits or recognition.named_shapes(name) or size.breadth > 0
    if found.slighter and (is_sure or columns.axes):
        return (
            f"has {inertia / found.slighter.inertia:.2g} times the least inertia of the "
            f"{_shape_words(found.slighter.shape)} section of its dimensions; list the inertia "
            "about its weakest axis, which for an angle is the inclined one"
        )
    width = np.fmax(size.depth, size.breadth)
    is_impossible = area > 1.05 * width**2 or inertia > 0.26 * area * width**2
    if size.depth > 0 and (series_fits or (columns.has_sizes and is_impossible)):
        return "has an area or an inertia that its dimensions do not give; correct the row"
    return ""


def _axis_fault(grid: Grid, columns: Columns, row: int, metres: float) -> str:
    """Say why the weakest axis of a section of unknown shape may not be among those listed."""
    name = columns.names[row]
    radius = np.sqrt(columns.inertias[row] / columns.areas[row]) * metres
    if recognition.WEAK_RADIUS < radius / recognition.named_depth(name) < 0.5:
        return "has the inertia of its strong axis; list that of its weak one"
    is_angle = recognition.named_shapes(name) == (Shape.ANGLE,)
    if not 0 < columns.axes < 2 + (is_angle or bool(recognition.ANGLES.search(grid.title))):
        return ""
    return "may have a weaker axis than those listed; add its inertia, or head the least 'inertia'"


def _faults(grid: Grid, columns: Columns, matches: list[Match], metres: float) -> Iterator[str]:
    factors = columns.inertias / columns.areas**2
    widths = _widths(columns.areas, columns.inertias) * metres
    weights = columns.masses / columns.areas
    usual = np.median(weights[weights > 0]) if (weights > 0).sum() > 2 else np.nan
    series = list(map(recognition.prefix, columns.names))
    sized = Counter(prefix for prefix, size in zip(series, columns.sizes) if size.depth > 0)
    fitting = Counter(prefix for prefix, found in zip(series, matches) if found.section)
    for row, found in enumerate(matches):
        if not SENSIBLE[0] < factors[row] < SENSIBLE[1] and not found.section:
            ratio = f"{factors[row]:.3g} times its squared area"
            text = f"has an inertia of {ratio}, as no section has; {UNITS}"
        elif widths[row] > WIDEST:
            text = f"would be about {widths[row]:.3g} m wide; {UNITS}"
        elif weights[row] * HEAVIER < usual:
            excess = usual / weights[row]
            text = f"has {excess:.3g} times the area that its mass gives; correct the row"
        elif found.section:
            continue
        else:
            series_fits = 2 * fitting[series[row]] > sized[series[row]]
            text = _shape_fault(columns, row, found, series_fits)
            text = text or _axis_fault(grid, columns, row, metres)
        if text:
            yield str(grid.sheet.row_fault(row, f"'{columns.names[row]}' {text}"))


def _section(grid: Grid, columns: Columns, row: int, found: Match, metres: float) -> Section:
    name = columns.names[row]
    values = (columns.areas[row], columns.inertias[row])
    if found.section:
        section = recognition.listed(name, found.section, *values, columns.wall_ratios[row])
    else:
        section = shapes.unknown(name, *values)
    if found.section is None and set(recognition.named_shapes(name)) & set(OPEN):
        section = section._replace(curve=CURVES.index("c"))
    flange = columns.sizes[row].flange * metres / METRES["mm"]
    section = section.with_flanges(np.nan_to_num(flange))
    cells = " ".join(grid.sheet.rows[row])
    words = " ".join([cells, grid.title, grid.notes, grid.sheet.path.stem])
    is_cold = recognition.COLD_FORMED.search(words) and not recognition.HOT_FINISHED.search(cells)
    if not recognition.HOT_FINISHED.search(words):
        is_cold = is_cold or recognition.has_cold_corners(section, columns.sizes[row])
    return section.cold_formed() if is_cold else section


def _report(grid: Grid, columns: Columns, catalogue: Sections, length: str | None) -> str:
    kinds = Counter(zip(catalogue.shapes.tolist(), catalogue.curves.tolist()))
    counts = [
        f"{n} {_shape_words(shape)} (curve {CURVES[curve]})" for (shape, curve), n in kinds.items()
    ]
    area, inertia = (f" {length}{power}" if length else "" for power in "²⁴")
    lightest, heaviest = (
        f"{end.name}, has A = {end.area:.4g}{area} and I = {end.inertia:.4g}{inertia}"
        for end in map(catalogue.section, (0, -1))
    )
    text = (
        f"{len(catalogue.names):,} sections, with {columns.description}. "
        f"Shapes: {', '.join(counts)}. The lightest, {lightest}; the heaviest, {heaviest}."
    )
    skipped = ", ".join(grid.passed_over[:MOST_FAULTS])
    more = ", more" if len(grid.passed_over) > MOST_FAULTS else ""
    return f"{text} Passed over: {skipped}{more}." if skipped else text


def read_catalogue(path: Path, length: str | None) -> Listing:
    """`length` is the problem's unit of length, if it names one."""
    grid = read_grid(path)
    columns = Columns(grid, length)
    rows = zip(columns.names, columns.sizes, columns.areas, columns.inertias)
    matches = [recognition.match(*row) for row in rows]
    metres = METRES.get(length or "", 0.0)
    if faults := list(_faults(grid, columns, matches, metres)):
        raise InputError(*faults[:MOST_FAULTS])
    sections = [_section(grid, columns, row, found, metres) for row, found in enumerate(matches)]
    sections, warnings = with_listed(columns, sections)
    catalogue = Sections.of(sections).ordered()
    report = _report(grid, columns, catalogue, length)
    return Listing(catalogue, path, columns.has_unit, report, columns.warnings + warnings)


def size_warnings(listing: Listing, size: float) -> list[str]:
    """Warn of sections that look too large for this truss, and refuse impossible ones."""
    widths = _widths(listing.catalogue.areas, listing.catalogue.inertias)
    sizes = f"about {widths.min():.3g} to {widths.max():.3g} wide, and the truss is {size:.4g} long"
    stoutest = size * (STUB if listing.has_unit else 1.0)
    if widths.min() > stoutest or widths.max() < SLIGHTEST * size:
        raise InputError(f"{listing.path}: its sections would be {sizes}; {UNITS}")
    if widths.min() > STOUT * size and not listing.has_unit:
        name = listing.path.name
        return [f"The sections of {name} are {sizes}. If they are in another unit, {UNITS}."]
    return []
