"""Read a table as spreadsheets export it. What could be read in two ways is refused."""

import csv
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from trusstopo import limits
from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.io.read.text import read_text
from trusstopo.io.read.workbooks import Rows, read_sheets

END_NAMES = [
    ("node1", "node2"), ("n1", "n2"), ("start", "end"), ("from", "to"), ("nodea", "nodeb"),
    ("nodei", "nodej"), ("startnode", "endnode"), ("fromnode", "tonode"), ("nodestart", "nodeend"),
    ("nodefrom", "nodeto"), ("first", "second"), ("startjoint", "endjoint"),
    ("source", "target"), ("i", "j"), ("a", "b"),
]  # fmt: skip
_NUMBER = re.compile(r"[-+−]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_UNIT = re.compile(r"(?<![a-z])(?:mm|cm|m|in|ft)(?![a-z])")
_CELL_ERROR = re.compile(r"#([\w/¡¿]+[!?]|N/?[AVD]\b|#+\s*[,;\t])")
_IDLE_LINE = re.compile(r"\n(?=[,;|\t ]*[#\n])")
_SPACES = re.compile(r"\s+(?![\s(\[])")  # a unit in brackets stays with its heading
TOO_WIDE = (
    "more values than the header has names; with decimal commas, separate the columns by semicolons"
)
_MOST_FAULTS = 10
MOST_TITLES = 30  # rows above the data


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell)) or cell.lower().lstrip("+-") in ("nan", "inf", "infinity")


def header_name(cell: str) -> str:
    """Drop a heading's unit, case and punctuation, so that ' X-coord (mm)' becomes 'x'."""
    plain = re.sub(r"[(\[].*?[)\]]|coord\w*|[\W_]", "", cell.lower())
    return re.sub(r"^([xyz])(mm|cm|m|in|ft)$", r"\1", plain)


def _split(lines: list[str], delimiter: str) -> list[list[str]]:
    if delimiter == " ":
        return [_SPACES.split(line.strip()) for line in lines]
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows: list[list[str]] = []
    for row in reader:
        spanned = lines[len(rows) : reader.line_num]
        if len(spanned) > 1 and sum(_starts_data(line.split(delimiter)) for line in spanned) > 1:
            raise csv.Error(f"a quote in line {len(rows) + 1} takes in the rows after it")
        rows += [[cell.strip() for cell in row]] + [[]] * (len(spanned) - 1)
    return rows


def _delimiter(lines: list[str]) -> str:
    """Return the first separator that splits most of the last rows into two numbers or more."""
    sample = [line.replace('"', "") if line.count('"') % 2 else line for line in lines[-200:]]
    sample = [line for line in sample if any(map(str.isdigit, line))][-20:]
    parted = [line for line in sample if re.search("[;\t|]", line)]
    if 2 * len(parted) > len(sample):  # the others are notes
        sample = parted
    for delimiter in ";\t|, ":
        rows = (_split([line], delimiter)[0] for line in sample)  # a quote may be left open
        wide = sum(sum(map(is_number, row)) >= 2 for row in rows)
        if 2 * wide > len(sample):
            return delimiter
    return next((mark for mark in ";\t|" if sample and mark in sample[-1]), ",")


@dataclass
class Sheet:
    path: Path
    rows: list[list[str]]
    lines: list[int]
    delimiter: str
    headings: list[str] = field(default_factory=list)  # as written; none without a header
    header: list[str] = field(default_factory=list)  # their names, from `header_name`

    def fault(self, text: str) -> InputError:
        return InputError(f"{self.path}: {text}")

    def row_fault(self, row: int, text: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[row]}: {text}")

    def only(self, rows: Sequence[int]) -> "Sheet":
        lines = [self.lines[k] for k in rows]
        return replace(self, rows=[self.rows[k] for k in rows], lines=lines)

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.rows]

    def column(self, name: str) -> int | None:
        found = [k for k, other in enumerate(self.header) if other == name]
        if len(found) > 1:
            raise self.fault(f"two columns are headed '{name}'; keep one")
        return found[0] if found else None

    def ids(self, column: int) -> list[str]:
        """Return a column's cells, with each whole number in one spelling."""
        cells = self.cells(column)
        values = map(value_of, cells)
        return [f"{value:.0f}" if value % 1 == 0 else cell for cell, value in zip(cells, values)]

    def is_counted(self, column: int, first: int = 1) -> bool:
        """Tell whether the column holds the whole numbers from `first` on, in any order."""
        values = np.sort([value_of(row[column]) for row in self.rows])
        return bool((values == np.arange(len(values)) + first).all())

    def id_column(self, names: re.Pattern, taken: list[int]) -> tuple[int | None, bool]:
        """Return the column that names the rows, and whether it is a guess from values alone."""
        free = [k for k in range(len(self.header)) if k not in taken]
        ids = {k: self.ids(k) for k in free}
        numeric = [k for k in free if all(map(str.isdecimal, ids[k]))]
        named = [k for k in free if names.fullmatch(self.header[k]) and any(ids[k])]
        distinct = [k for k in free if len(set(ids[k])) == len(self.rows) and all(ids[k])]
        by_name = [k for k in named if any(map(is_number, ids[k]))]
        counted = [k for k in by_name if k in distinct]
        if not by_name:
            counted = [k for k in numeric if self.is_counted(k)]
        if len({tuple(ids[k]) for k in counted}) > 1:
            both = " and ".join(f"'{self.header[k]}'" for k in counted[:2])
            raise self.fault(f"the columns {both} could both number the rows; keep one of them")
        if by_name:
            return (counted or by_name)[0], False
        guesses = [*counted, *(k for k in (*named, *numeric, *free[:1]) if k in distinct)]
        guesses = [k for k in guesses if k in numeric or not any(map(is_number, ids[k]))]
        return (guesses[0], True) if guesses else (None, False)

    def numbers(self, columns: list[int], whole: bool = False) -> Array:
        cells = [row[k].replace("−", "-") for row in self.rows for k in columns]
        marked = {mark: [cell for cell in cells if mark in cell] for mark in ".,"}
        if marked[","] and marked["."]:
            raise self.fault(
                f"both '{marked[','][0]}' and '{marked['.'][0]}' occur; use one decimal mark and "
                "no thousands separators"
            )
        # Semicolons go with decimal commas, and any other separator with decimal points.
        foreign = marked["." if self.delimiter == ";" else ","]
        if foreign and all(map(_THOUSANDS.fullmatch, foreign)):
            raise self.fault(
                f"'{foreign[0]}' could have a decimal mark or a thousands separator; write numbers "
                "with decimal points, and separate the columns by commas"
            )
        values = np.array([value_of(cell) for cell in cells]).reshape(len(self.rows), len(columns))
        bad = ~np.isfinite(values) | (whole & (values != np.rint(values)))
        kind = "a whole number" if whole else "a finite number"
        faults = [
            f"{self.path}, line {self.lines[row]}, column {columns[k] + 1}: "
            f"'{self.rows[row][columns[k]]}' is not {kind}; correct it or delete the row"
            for row, k in np.argwhere(bad)[:_MOST_FAULTS]
        ]
        if faults:
            raise InputError(*faults)
        return values

    def order(self, column: int | None, what: str) -> Array:
        """Return the order of the rows: by their ids if those count from 1, or else as listed."""
        ids = [] if column is None else self.ids(column)
        if (row := first_blank_or_repeat(ids)) is not None:
            cause = f"the id {ids[row]} is used above too" if ids[row] else "the id is missing"
            raise self.row_fault(row, f"{cause}; give each {what} its own")
        if column is None or not self.is_counted(column):
            return np.arange(len(self.rows))
        return np.argsort(list(map(int, ids)))

    def guess_warnings(self, column: int, order: Array, what: str) -> list[str]:
        if (np.diff(order) > 0).all():
            return []
        return [
            f"The column '{self.header[column]}' of {self.path.name} is taken as the "
            f"{what} numbers. Head it 'id' if it is, and remove it if not."
        ]

    def is_row_counter(self, column: int) -> bool:
        """Tell whether the column is an index as pandas writes it: without a heading, from 0."""
        is_nameless = bool(self.header) and not self.header[column]
        return is_nameless and self.ids(column) == list(map(str, range(len(self.rows))))


def first_blank_or_repeat(names: list[str]) -> int | None:
    seen = {""}
    for row, name in enumerate(names):
        if name in seen:
            return row
        seen.add(name)
    return None


def value_of(cell: str) -> float:
    try:
        return math.nan if "_" in cell else float(cell.replace(",", "."))
    except ValueError:
        return math.nan


def is_remark(line: str) -> bool:
    """Tell whether a line starts with a # that is not part of a spreadsheet's error value."""
    return line.lstrip().startswith("#") and not _CELL_ERROR.match(line.lstrip())


def _is_comment(line: str) -> bool:
    """NumPy starts a header with a #, and that is no comment."""
    return is_remark(line) and not _is_header(re.split("[,;\t]", line))


def _data_rows(text: str) -> int:
    top = text.split("\n", MOST_TITLES)[:MOST_TITLES]
    titles = sum(not _starts_data(re.split(r"[,;|\s]+", line.strip())) for line in top)
    rest = text[sum(map(len, top)) + len(top) - 1 :] + "\n"
    return len(top) - titles + rest.count("\n") - 1 - len(_IDLE_LINE.findall(rest))


def _of_workbook(path: Path, limit: int, what: str, holds: Callable[[Rows], object]) -> Rows:
    """Return a workbook's only sheet, or else the one whose header or name fits the table."""
    sheets = read_sheets(path, limit + MOST_TITLES, what)
    fitting = [name for name, rows in sheets.items() if holds(rows)] or list(sheets)
    fitting = [name for name in fitting if name.strip().casefold() in (what, what[:-1])] or fitting
    if len(fitting) != 1:
        cause = f"the sheets {', '.join(fitting)} could each hold" if fitting else "no sheet holds"
        raise InputError(f"{path}: {cause} the {what}; name the right sheet '{what}'")
    return sheets[fitting[0]]


def read_rows(
    path: Path,
    limit: int,
    what: str,
    holds: Callable[[Rows], object],
    is_comment: Callable[[str], bool],
) -> tuple[Rows, str]:
    """Return the filled rows with their line numbers, and the delimiter. `holds` tells whether a
    workbook's sheet has the table."""
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        rows = _of_workbook(path, limit, what, holds)
        return [(line, row) for line, row in rows if not is_comment(",".join(row))], ","
    text = read_text(path)
    if text.count("\n") >= limit:  # counted before parsing, which is slow
        limits.at_most(_data_rows(text), limit, f"rows of {what} in {path}", "use fewer")
    lines = ["" if is_comment(line) else line for line in text.split("\n")]
    try:
        delimiter = _delimiter(lines)
        rows = [(k + 1, row) for k, row in enumerate(_split(lines, delimiter)) if any(row)]
    except csv.Error as error:
        raise InputError(f"{path}: not a readable table ({error}); check its quotes") from None
    return rows, delimiter


def read_sheet(path: Path, limit: int, what: str) -> Sheet:
    """Read a table of nodes or of bars."""

    def holds(rows: Rows) -> bool:
        heads = _heads_nodes if what == "nodes" else _heads_bars
        return any(heads(row) for _, row in rows[:MOST_TITLES])

    return _arrange(path, *read_rows(path, limit, what, holds, _is_comment))


def _first_data_row(path: Path, rows: list[list[str]]) -> int:
    """Skip the titles and the header. Below a header, a row with any number in it is data."""
    head = next((k for k, row in enumerate(rows[:MOST_TITLES]) if _is_header(row)), -1)
    if any(all(map(is_number, filter(None, row))) for row in rows[: max(head, 0)]):
        head = -1
    for k, row in enumerate(rows[head + 1 :], head + 1):
        if _starts_data(row) or (head >= 0 and any(map(is_number, row))):
            return k
    if 0 <= head < len(rows) - 1 and len(rows[head + 1]) > 1:
        return head + 1  # bars between nodes whose labels are words
    mend = "separate the columns by commas, semicolons or tabs"
    raise InputError(f"{path}: no rows of numbers; {mend}")


def _arrange(path: Path, rows: Rows, delimiter: str) -> Sheet:
    first = _first_data_row(path, [row for _, row in rows])
    titled = [row for _, row in rows[:first] if sum(map(bool, row)) >= 2]
    header = next((row for row in titled[::-1] if _is_header(row)), None)
    data = [(line, row) for line, row in rows[first:] if row != header]
    width = max(len(row) for _, row in data)
    table = [row + [""] * (width - len(row)) for _, row in data]
    used = [k for k in range(width) if any(row[k] for row in table)]
    headings = []
    if header is not None:
        coordinates = [cell.lower() for cell in header if header_name(cell) in ("x", "y", "z")]
        if len({"".join(_UNIT.findall(cell)) for cell in coordinates} - {""}) > 1:
            raise InputError(f"{path}: the coordinates have different units; convert them to one")
        named = [k for k, cell in enumerate(header) if cell]
        if delimiter == " " and len(header) > width:
            raise InputError(
                f"{path}: the header has {len(header)} words for {width} columns; make each "
                "heading one word, or separate the columns by commas"
            )
        if used[-1] > named[-1]:
            line = next(line for (line, _), row in zip(data, table) if row[used[-1]])
            raise InputError(f"{path}, line {line}: {TOO_WIDE}")
        used = sorted({*used, *named})
        table = [row + [""] * (used[-1] + 1 - width) for row in table]
        headings = [header[k] for k in used]
    elif titled and sum(map(bool, titled[-1])) == len(used) and delimiter != " ":
        raise InputError(
            f"{path}: the header {', '.join(titled[-1])} is not understood; "
            "name the columns x, y, z for nodes, and node1, node2 for bars"
        )
    if len(used) < width or header is not None:
        table = [[row[k] for k in used] for row in table]
    lines = [line for line, _ in data]
    return Sheet(path, table, lines, delimiter, headings, list(map(header_name, headings)))


def _starts_data(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    numbers = sum(is_number(cell) or cell.startswith("=") for cell in filled)
    return len(row) > 1 and 2 * numbers >= len(filled)


def _heads_nodes(row: list[str]) -> bool:
    return {"x", "y"} <= set(map(header_name, row))


def _heads_bars(row: list[str]) -> bool:
    names = set(map(header_name, row))
    return any({*pair} <= names for pair in END_NAMES)


def _is_header(row: list[str]) -> bool:
    return _heads_nodes(row) or _heads_bars(row)
