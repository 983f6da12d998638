"""Read which joints a given truss has held sideways: 1 or 0 for each, or -1 if it does not say."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.io.read.sheets import Sheet, value_of
from trusstopo.structure.ground import node_text
from trusstopo.structure.lateral_supports import KEY, holds_of
from trusstopo.structure.truss import Truss

_WORDS = {"true": 1, "yes": 1, "false": 0, "no": 0, "": -1}


def _held(table: Sheet, row: int, cell: str) -> int:
    value = _WORDS.get(cell.casefold(), value_of(cell))
    if cell and value not in (0, 1):
        raise table.row_fault(row, f"held is '{cell}'; write 1 or 0, or leave it blank")
    return int(value)


def split_held(table: Sheet) -> tuple[Sheet, Array | None]:
    """Return the table without that column, which could pass for the ids, and what it says."""
    if (column := table.column("held")) is None:
        return table, None
    held = np.array([_held(table, row, cell) for row, cell in enumerate(table.cells(column))])
    header, headings, *rows = (
        row[:column] + row[column + 1 :] for row in (table.header, table.headings, *table.rows)
    )
    return replace(table, header=header, headings=headings, rows=rows), held


def held_in(document: dict[str, Any], count: int, source: str) -> Array | None:
    """A design that only assumed its holds has bought none."""
    if (holds := document.get(KEY)) is None:
        return None
    held = np.zeros(count, int)
    for k, hold in enumerate(holds if isinstance(holds, list) else [None], 1):
        node = hold.get("node") if isinstance(hold, dict) else None
        if type(node) is not int or not 1 <= node <= count:
            raise InputError(f"{source}: {KEY}[{k}] needs a node from 1 to {count}")
        held[node - 1] = -1 if hold.get("kind") == "assumed" else 1
    return held


def hold_warnings(truss: Truss, held: Array | None) -> Iterator[str]:
    """Warn where the truss is checked with other holds than its file has."""
    if held is None:
        return
    if truss.ground.axes == 3:
        if (held >= 0).any():
            yield "Only a plane truss is held sideways, so what its file says of that is passed over."
        return
    is_stated = KEY in truss.ground.stated
    is_held = holds_of(truss).stiffness > 0 if is_stated else True
    if len(joints := np.flatnonzero((held == 0) & is_held)):
        more = f" (and {len(joints) - 1:,} more)" if len(joints) > 1 else ""
        cause = "holds it" if is_stated else f"has no [[{KEY}]] and takes every joint as held"
        yield (
            f"The truss's file has {node_text(truss.nodes, joints[0])}{more} free to move "
            f"sideways, but the problem {cause}, and so it is checked."
        )
