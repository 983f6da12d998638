"""Read the names and dimensions in a table of sections."""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.io.read.catalogues import recognition
from trusstopo.io.read.catalogues.grid import Grid, name_column
from trusstopo.io.read.catalogues.recognition import Dimensions
from trusstopo.io.read.sheets import first_blank_or_repeat

SAMPLE = 24  # rows on which a unit is tried


def least(values: Array) -> Array:
    """Return the least value of each row, ignoring NaN."""
    return np.fmin.reduce(values, axis=1, initial=np.nan)


def _filled_down(cells: list[str]) -> list[str]:
    """Steelmakers give a size once, above all its walls."""
    for k in range(1, len(cells)):
        cells[k] = cells[k] or cells[k - 1]
    return cells


def read_names(grid: Grid) -> list[str]:
    """Where only a size and its wall together tell the rows apart, they make the name."""
    sheet = grid.sheet
    column = name_column(grid)
    cells = [""] * len(sheet.rows) if column is None else sheet.cells(column)
    names = [" ".join(cell.split()).removeprefix("'") for cell in cells]
    if len(set(names) - {""}) < len(names) and grid.columns("wall"):
        sizes = [k for kind in ("depth", "breadth") for k in grid.columns(kind)[:1]]
        parts = [sheet.cells(k) for k in sizes] if column is None else [names]
        walls = sheet.cells(grid.columns("wall")[0])
        is_whole = any(name.replace(" ", "").endswith(f"x{t}") for name, t in zip(names, walls))
        if parts and not is_whole:
            names = list(map("x".join, zip(*map(_filled_down, parts), walls)))
    if column is None and not all(names):
        raise sheet.fault("needs a column of names; head it 'name'")
    if (row := first_blank_or_repeat(names)) is not None:
        cause = f"'{names[row]}' is listed twice" if names[row] else "the section has no name"
        raise sheet.row_fault(row, f"{cause}; give each its own name")
    return names


def listed_sizes(grid: Grid) -> tuple[list[Dimensions], str]:
    """Return each row's dimensions, and their unit if a heading gives one."""
    kinds = (*Dimensions._fields, "fillet")
    unit = next((heading.unit for heading in grid.headings_of(*kinds) if heading.unit), "")
    count = len(grid.sheet.rows)

    def of(kind: str) -> Array:
        found = [grid.optional(k) * grid.headings[k].factor(unit, 1) for k in grid.columns(kind)]
        return np.reshape(found, (-1, count)).T

    depth, breadth = (np.fmax.reduce(of(kind), axis=1, initial=np.nan) for kind in kinds[:2])
    wall, web, flange, root, fillet = (least(of(kind)) for kind in kinds[2:])
    if not grid.columns("web"):  # as s and t, or t and T
        thickest = np.fmax.reduce(of("wall"), axis=1, initial=np.nan)
        web, flange = np.where(thickest > 1.15 * wall, [wall, thickest], np.nan)
    if name_column(grid) is None:
        filled = np.maximum.accumulate(np.where(np.isnan(depth), 0, np.arange(count)))
        depth, breadth = depth[filled], breadth[filled]
    root = np.where(fillet > flange, fillet - flange, root)
    return [Dimensions(*row) for row in zip(depth, breadth, wall, web, flange, root)], unit


def share_that_fits(
    names: list[str], sizes: list[Dimensions], scale: float, areas: Array, inertias: Array
) -> float:
    """Return the share of sampled rows whose dimensions, so scaled, give their area and inertia. A
    row that has only the right area counts for less."""
    known = [k for k, size in enumerate(sizes) if size.depth > 0 and inertias[k] > 0]
    rows = known[:: 1 + len(known) // SAMPLE]
    found = [
        recognition.match(names[k], sizes[k].scaled(scale), areas[k], inertias[k]) for k in rows
    ]
    scores = [1.0 if match.section else 0.6 if match.slighter else 0.0 for match in found]
    return sum(scores) / max(len(rows), 1)
