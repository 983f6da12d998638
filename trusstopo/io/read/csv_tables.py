"""Read tables of nodes and bars from CSV files or workbooks."""

import re
from pathlib import Path

import numpy as np

from trusstopo import limits
from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.io.read.headings import Heading, heading, unit_warning
from trusstopo.io.read.labels import Labels
from trusstopo.io.read.sheets import END_NAMES, Sheet, is_number, read_sheet
from trusstopo.io.read.values import LARGEST, TOO_LARGE

_ID = "(id|no|nr|n|num|number|index|idx|label|name|tag)"
_NODE_ID = re.compile(f"(node|point|joint|vertex|n){_ID}?|{_ID}")
BAR_ID = re.compile(f"(bar|element|elem|member|edge|e){_ID}?|{_ID}")


def _counts_rows(table: Sheet) -> bool:
    return table.is_counted(0, 0) or table.is_counted(0)


def _axis_columns(table: Sheet) -> list[int]:
    return [k for axis in "xyz" if (k := table.column(axis)) is not None]


def axis_headings(table: Sheet) -> list[Heading]:
    return [heading([table.headings[k]]) for k in _axis_columns(table)]


def nodes_in(table: Sheet, axes: int | None) -> tuple[Array, Labels | None, list[str], Array]:
    """Return the points, their labels, any warnings, and the row of each point. `axes` is the
    number of axes that the rest of the problem has, if that is known."""
    rows = np.arange(len(table.rows))
    width = len(table.rows[0])
    is_guess = False
    if table.header:
        columns = _axis_columns(table)
        number, is_guess = table.id_column(_NODE_ID, columns)
    else:
        if width == 3 and axes is None and _counts_rows(table):
            raise table.fault("the first column could be node numbers or x; add a header row")
        numbered = width == 4 or (width == 3 and axes == 2)
        if numbered and not _counts_rows(table):
            raise table.fault(
                f"{width} columns, but the first is not the node numbers; add a header row such as "
                "x,y and, with decimal commas, separate the columns by semicolons"
            )
        columns = list(range(numbered, width))
        number = 0 if numbered else None
    if len(columns) not in (2, 3):
        raise table.fault("needs the columns x, y and, in 3D, z; name them in a header row")
    points = table.numbers(columns)
    if (is_huge := (np.abs(points) >= LARGEST).any(axis=1)).any():
        raise table.row_fault(int(is_huge.argmax()), f"this node {TOO_LARGE}")
    if number is None:
        return points, None, [], rows
    ids = table.ids(number)
    source = table.path.name
    if table.is_row_counter(number):
        return points, Labels(ids, source, of_table=True, is_guess=True, is_counter=True), [], rows
    order = table.order(number, "node")
    labels = Labels([ids[k] for k in order], source, of_table=True, is_guess=is_guess)
    warnings = table.guess_warnings(number, order, "node") if is_guess else []
    return points[order], labels, warnings, order


def read_nodes(
    path: Path, axes: int | None, unit: str | None
) -> tuple[Array, Labels | None, list[str]]:
    """`unit` is the problem's unit of length."""
    table = read_sheet(path, limits.NODES, "nodes")
    points, labels, warnings, _ = nodes_in(table, axes)
    if unit and (others := {axis.unit for axis in axis_headings(table)} - {"", unit}):
        warnings.append(unit_warning(path, min(others), unit))
    return points, labels, warnings


def end_columns(table: Sheet) -> list[int]:
    ends = [[table.column(name) for name in pair] for pair in END_NAMES]
    return next(([a, b] for a, b in ends if a is not None and b is not None), [])


def ends_in(table: Sheet, columns: list[int], labels: Labels | None) -> tuple[Array, bool]:
    """Return each bar's node numbers, and whether the table gave them as labels."""
    names = list(zip(*map(table.ids, columns)))
    flat = [name for pair in names for name in pair]
    are_numbers = all(map(is_number, flat))
    if labels and table.header and not are_numbers and labels.has(table.header[k] for k in columns):
        raise table.fault("its heading could be a bar; head the columns node1 and node2")
    if labels and labels.is_counter and "0" not in flat:
        labels = None
    if labels is None or (
        are_numbers and not (labels.of_table and (labels.has(flat) or not labels.is_guess))
    ):
        return table.numbers(columns, whole=True), False
    if labels.names == list(map(str, range(1, len(labels.names) + 1))):
        return table.numbers(columns, whole=True), True
    numbers = []
    for row, pair in enumerate(names):
        try:
            numbers.append([labels.number(name) for name in pair])
        except InputError as error:
            raise table.row_fault(row, str(error)) from None
    return np.array(numbers), True


def read_bars(path: Path, labels: Labels | None) -> tuple[Array, Array, bool, list[str]]:
    """Return each bar's node numbers and line, whether labels gave the nodes, and notes for a user
    who names these bars by number."""
    table = read_sheet(path, limits.LISTED_BARS, "bars")
    width = len(table.rows[0])
    is_guess = False
    if table.header:
        columns = end_columns(table)
        number, is_guess = table.id_column(BAR_ID, columns)
    else:
        numbered = width == 3 and _counts_rows(table)
        columns = list(range(numbered, width))
        number = 0 if numbered else None
    if len(columns) != 2:
        raise table.fault("cannot tell which columns are the nodes; head them node1 and node2")
    ends, by_label = ends_in(table, columns, labels)
    order = table.order(number, "bar")
    notes = table.guess_warnings(number, order, "bar") if is_guess and number is not None else []
    if not (number is None or is_guess or table.is_counted(number)):
        notes.append(f"Groups count bars in the order of {path.name}, and not by its ids.")
    return ends[order], np.array(table.lines)[order], by_label, notes
