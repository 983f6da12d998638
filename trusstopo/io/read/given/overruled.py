"""Warn of what a truss's file says of its bars that only their sections or the problem can say.

These are no faults, since a saved truss may well be checked against a changed problem.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from trusstopo.arrays import Array
from trusstopo.io.read.given.written import Written
from trusstopo.structure.orientation import turned
from trusstopo.structure.shapes import Shape
from trusstopo.structure.truss import Truss

_VALUES = ("young", "density", "expansion")


def _plain(value: Any) -> str:
    text = str(value).strip().casefold()
    return {"true": "1", "false": "0"}.get(text, text)


def _differs(written: Written, key: str, values: Sequence[Any] | Array) -> Array:
    pairs = zip(written.bars, values)
    return np.array([key in bar and _plain(bar[key]) != _plain(value) for bar, value in pairs])


def _materials_differ(written: Written, truss: Truss) -> Array:
    records = [truss.materials.records[row] for row in truss.materials.rows]
    stated: dict[str, list] = {
        "material": [each.name or each.grade for each in records],
        "grade": [each.grade for each in records],
        **{key: [float(getattr(each, key) or 0) for each in records] for key in _VALUES},
    }
    return np.any([_differs(written, key, values) for key, values in stated.items()], axis=0)


def overruled(written: Written, truss: Truss, reshaped: Sequence[bool]) -> Iterator[str]:
    has_sides = ~np.isin(truss.sections.shapes, (Shape.ROUND, Shape.SQUARE))
    found = (
        ("shape or size", np.array(reshaped), "its section"),
        ("material", _materials_differ(written, truss), "the problem"),
        ("orientation", _differs(written, "turned", turned(truss)) & has_sides, "the problem"),
    )
    for what, differs, source in found:
        if len(numbers := truss.numbers[differs]):
            more = f" (and {len(numbers) - 1:,} more)" if len(numbers) > 1 else ""
            yield (
                f"The truss's file gives bar {numbers[0]}{more} another {what} than {source} does. "
                f"It is checked as {source} has it, so make any change there."
            )
