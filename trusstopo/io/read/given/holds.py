"""Read which joints a given truss has held sideways."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.io.read.sheets import Sheet, value_of
from trusstopo.rules.lateral_buckling import LateralBuckling
from trusstopo.structure.lateral_supports import KEY, holds_of, joints_text
from trusstopo.structure.truss import Truss

# What a file says of a joint. HELD buys any offer there. A result tells the holds that it did not
# buy, which are GIVEN.
UNSAID, FREE, HELD, GIVEN = -1, 0, 1, 2
_NOT_BOUGHT = ("support", "given", "assumed")  # kinds of hold
_WORDS = {"true": HELD, "yes": HELD, "false": FREE, "no": FREE, "": UNSAID}


def _held(table: Sheet, row: int, cell: str) -> int:
    value = _WORDS.get(cell.casefold(), value_of(cell))
    if cell and value not in (FREE, HELD):
        raise table.row_fault(row, f"held is '{cell}'; write 1 or 0, or leave it blank")
    return int(value)


def _is_given(table: Sheet, row: int, cell: str) -> bool:
    if cell.casefold() not in (*_NOT_BOUGHT, "bought", ""):
        raise table.row_fault(
            row, f"hold_kind is '{cell}'; write given or bought, or leave it blank"
        )
    return cell.casefold() in _NOT_BOUGHT


def _without(table: Sheet, column: int) -> Sheet:
    header, headings, *rows = (
        row[:column] + row[column + 1 :] for row in (table.header, table.headings, *table.rows)
    )
    return replace(table, header=header, headings=headings, rows=rows)


def split_held(table: Sheet) -> tuple[Sheet, Array | None]:
    """Return the table without those columns, which could pass for the ids, and what they say."""
    is_given = np.zeros(len(table.rows), bool)
    if (column := table.column("holdkind")) is not None:
        is_given[:] = [_is_given(table, row, cell) for row, cell in enumerate(table.cells(column))]
        table = _without(table, column)
    if (column := table.column("held")) is None:
        return table, None
    held = np.array([_held(table, row, cell) for row, cell in enumerate(table.cells(column))])
    return _without(table, column), np.where(is_given & (held == HELD), GIVEN, held)


def held_in(document: dict[str, Any], count: int, source: str) -> Array | None:
    """Return what a result says of each of its joints."""
    if (holds := document.get(KEY)) is None:
        return None
    if not (isinstance(holds, list) and all(isinstance(hold, dict) for hold in holds)):
        raise InputError(f"{source}: {KEY} must be a list of objects, each with a node")
    held = np.full(count, FREE)
    for k, hold in enumerate(holds, 1):
        node: Any = hold.get("node")
        if type(node) not in (int, float) or node not in range(1, count + 1):
            raise InputError(f"{source}: {KEY}[{k}] needs a node from 1 to {count}")
        held[int(node) - 1] = GIVEN if hold.get("kind") in _NOT_BOUGHT else HELD
    return held


def hold_warnings(truss: Truss, held: Array | None) -> Iterator[str]:
    """Warn where the truss is checked with other holds than its file has, or may be meant to."""
    held = np.full(len(truss.nodes), UNSAID) if held is None else held
    if truss.ground.axes == 3:
        if (held != UNSAID).any():
            yield "Only a plane truss is held sideways, so the file's holds are passed over."
        return
    is_stated = KEY in truss.ground.stated
    holds = holds_of(truss)
    is_held = (holds.stiffness > 0) | (not is_stated)
    cause = "holds it" if is_stated else f"has no [[{KEY}]] and takes every joint as held"
    for differs, written, stated in (
        ((held == FREE) & is_held, "free to move", cause),
        ((held == GIVEN) & ~is_held, "held", "leaves it free"),
    ):
        if differs.any():
            yield (
                f"The truss's file has {joints_text(truss, differs)} {written} sideways, but the "
                f"problem {stated}, and so it is checked."
            )
    is_silent = holds.is_offered.any() and not np.isin(held, (FREE, HELD)).any()
    if is_silent and any(LateralBuckling().faults(truss)):
        yield (
            "The truss buys none of the lateral supports on offer. To buy one, give its joint a 1 "
            "in a column headed held in nodes.csv."
        )
