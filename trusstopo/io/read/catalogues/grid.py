"""Find the header of a table of sections, which of its rows are sections, and their names."""

import re
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path

import numpy as np

from trusstopo import limits
from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.io.read import sheets
from trusstopo.io.read.headings import NAME_WORDS, POWERS, Heading, heading
from trusstopo.io.read.sheets import Sheet, is_number
from trusstopo.io.read.workbooks import Rows

MOST_HEADER_ROWS = 5
BENDING = ("inertia", "radius", "gyration")
_FOR_INERTIA = {*BENDING, "root"}  # a plain r may be a radius of gyration
_BLANK = re.compile(r"[-–—−.]*|n/?a", re.I)
_SUMMARY = re.compile(
    r"((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|average|mean|m(in|ax)(imum)?|count)\b[^\d]*",
    re.I,
)
_REINFORCING_BAR = re.compile(r"""\s*["']?#\d{1,2}[ A-Za-z()"']*([,;\t|]|$)""")
_SPACED = re.compile(r"\d{1,3}([ '’\u00a0\u202f\u2009]\d{3})+([.,]\d+)?")
_WITH_COMMAS = re.compile(r"\d{1,3}(,\d{3})+(\.\d+)?")


@dataclass
class Grid:
    sheet: Sheet  # its sections
    headings: list[Heading]
    title: str
    passed_over: list[str] = field(default_factory=list)
    notes: str = ""  # the text of those rows

    def columns(self, *kinds: str) -> list[int]:
        return [k for k, column in enumerate(self.headings) if column.kind in kinds]

    def headings_of(self, *kinds: str) -> list[Heading]:
        return [self.headings[k] for k in self.columns(*kinds)]

    def values(self, columns: list[int]) -> Array:
        """Return the numbers in these columns, with NaN for a blank, a dash or a zero."""
        sheet = self.sheet
        rows = [["0" if _BLANK.fullmatch(cell) else cell for cell in row] for row in sheet.rows]
        values = replace(sheet, rows=rows).numbers(columns)
        if (values < 0).any():
            row, k = np.argwhere(values < 0)[0]
            raise sheet.row_fault(row, f"{values[row, k]:g} must be greater than zero")
        return np.where(values == 0, np.nan, values)

    def optional(self, column: int) -> Array:
        """Return a column's positive numbers, with NaN for anything else."""
        values = np.array([sheets.value_of(cell) for cell in self.sheet.cells(column)])
        return np.where(values > 0, values, np.nan)

    def unread(self, columns: list[int], rows: Array) -> list[str]:
        """Warn of the first cell in these columns and rows that `optional` can make nothing of."""
        for row, column in product(np.flatnonzero(rows).tolist(), columns):
            cell = self.sheet.rows[row][column]
            if not (_BLANK.fullmatch(cell) or 0 <= sheets.value_of(cell) < np.inf):
                cause = f"'{cell}' under '{self.headings[column].text}' is no positive number"
                return [f"{self.sheet.row_fault(row, cause)}, so it is passed over."]
        return []


def _is_data(row: list[str]) -> bool:
    return sum(is_number(_ungrouped(cell, True)) for cell in row) >= 2


def _ungrouped(cell: str, has_points: bool) -> str:
    """Remove the marks between thousands, where they can be nothing else."""
    if _SPACED.fullmatch(cell) or (has_points and _WITH_COMMAS.fullmatch(cell)):
        return re.sub(r"[^\d.]" if has_points and "," in cell[:4] else r"[^\d.,]", "", cell)
    return cell


def _headings(header: list[list[str]]) -> list[Heading]:
    """A heading over several columns stands in the first of them, and the axes in a row below."""
    width = max(map(len, header))
    rows = [row + [""] * (width - len(row)) for row in header]
    columns = [list(cells) for cells in zip(*rows)]
    for left, cells in zip(columns, columns[1:]):
        if not cells[0] and re.search(r"axis|\b([xyzuv])-\1\b", " ".join(cells), re.I):
            cells[0] = left[0]
    found = [heading(cells) for cells in columns]
    # AISC's database has every column twice: in inches, and then in millimetres.
    labels = [k for k, column in enumerate(found) if column.symbol == "edistdnomenclature"]
    return found[: labels[1]] if len(labels) > 1 else found


def _has_area_and_inertia(headings: list[Heading]) -> bool:
    kinds = {column.kind for column in headings}
    return "area" in kinds and bool(kinds & _FOR_INERTIA)


def _header(rows: Rows) -> tuple[int, int] | None:
    """Return the header's first row and the first row of data, or None if there is no header."""
    for first, (_, row) in enumerate(rows[: sheets.MOST_TITLES + MOST_HEADER_ROWS]):
        if not _is_data(row):
            continue
        above = [k for k in range(first) if sum(map(bool, rows[k][1])) >= 2]
        block: list[list[str]] = []
        for k in above[::-1][:MOST_HEADER_ROWS]:
            if _is_data(rows[k][1]):
                break
            block.insert(0, rows[k][1])
            is_top = k == 0 or k - 1 not in above or not _is_header_row(rows[k - 1][1])
            if is_top and _has_area_and_inertia(_headings(block)):
                return k, first
    return None


def _is_header_row(row: list[str]) -> bool:
    return not _is_data(row) and sum(bool(heading([cell]).kind) for cell in row) >= 2


def _is_comment(line: str) -> bool:
    """A # also starts the name of a reinforcing bar, and the header that NumPy writes."""
    if not sheets.is_remark(line) or _REINFORCING_BAR.match(line):
        return False
    return not _has_area_and_inertia([heading([cell]) for cell in re.split("[,;\t]", line)])


def _require_units(path: Path, headings: list[Heading]) -> None:
    for column in headings:
        power = POWERS.get(column.kind)
        aside = re.search(r"[(\[]([^)\]]*\d[^)\]]*)[)\]]", column.text)
        is_strange = aside and not column.unit and column.scale == 1 and len(aside[1]) > 1
        if power and (column.power not in (0, power) or is_strange):
            raise InputError(
                f"{path}: the unit in the heading '{column.text}' is not understood as that of an "
                f"{column.kind}; write it as in '{column.kind} (cm{power})'"
            )


def _lacking(rows: Rows) -> str:
    kinds = {heading([cell]).kind for _, row in rows[: sheets.MOST_TITLES] for cell in row}
    has_area = "area" in kinds
    has_inertia = bool(kinds & _FOR_INERTIA)
    if has_area != has_inertia:
        lacking = "inertia" if has_area else "area"
        return f"no heading is understood as the {lacking}, so head that column '{lacking}'"
    return "name them in a header row, and separate the columns by commas, semicolons or tabs"


def read_grid(path: Path) -> Grid:
    rows, delimiter = sheets.read_rows(path, limits.SECTIONS, "sections", _header, _is_comment)
    if (found := _header(rows)) is None:
        raise InputError(f"{path}: needs the columns name, area and inertia; {_lacking(rows)}")
    top, first = found
    header = [row for _, row in rows[top:first] if sum(map(bool, row)) >= 2]
    headings = _headings(header)
    _require_units(path, headings)
    title = " ".join(cell for _, row in rows[:top] for cell in row)
    grid = Grid(Sheet(path, [], [], delimiter), headings, title)
    width = max(map(len, header))
    needed = grid.columns("area", *BENDING)
    has_points = any(re.fullmatch(r"\d*\.\d+", cell) for _, row in rows[first:] for cell in row)
    for line, row in rows[first:]:
        row = [_ungrouped(cell, has_points) for cell in row] + [""] * (width - len(row))
        label = next(cell for cell in row if cell)
        if any(row[width:]):
            raise InputError(f"{path}, line {line}: {sheets.TOO_WIDE}")
        if row in header or _is_header_row(row):
            if [*filter(None, row)] not in [[*filter(None, above)] for above in header]:
                cause = "a second table begins here; give one table alone"
                raise InputError(f"{path}, line {line}: {cause}")
        elif _SUMMARY.fullmatch(label) or not (any(row[k] for k in needed) or _is_data(row)):
            grid.passed_over.append(f"line {line} ({label[:30]})")
            grid.notes += " ".join(["", *row])
        else:
            grid.sheet.rows.append(row)
            grid.sheet.lines.append(line)
    if not grid.sheet.rows:
        raise InputError(f"{path}: it lists no section")
    return grid


def name_column(grid: Grid) -> int | None:
    """Return the best column that is headed as names, or else the first with distinct texts."""

    def rank(column: int) -> int:
        symbol = grid.headings[column].symbol
        return NAME_WORDS.index(symbol) if symbol in NAME_WORDS else 2

    rows = grid.sheet.rows
    named = sorted(grid.columns("name"), key=rank)
    texts = [k for k in grid.columns("") if not any(is_number(row[k]) for row in rows)]
    distinct = [k for k in texts if len({row[k] for row in rows} - {""}) == len(rows)]
    return next(iter([*named, *distinct]), None)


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
    if (row := sheets.first_blank_or_repeat(names)) is not None:
        cause = f"'{names[row]}' is listed twice" if names[row] else "the section has no name"
        raise sheet.row_fault(row, f"{cause}; give each its own name")
    return names
