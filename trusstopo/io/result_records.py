"""Turn the members, holds and joints of a result into entries of result.json, and back.

A record's annotations say how each field is written: `node` from 1, and a tuple of bars by their
numbers.
"""

import math
import sys
from collections.abc import Callable, Sequence
from types import NoneType
from typing import Any, get_args, get_type_hints

from trusstopo.arrays import Array

ENDLESS = sys.float_info.max  # JSON has no infinity, and a null would read as "not checked"
_BARS = tuple[int, ...]


def entries_of(records: Sequence[Any], numbers: Array) -> list[dict[str, Any]]:
    forms = get_type_hints(type(records[0])) if records else {}

    def written(key: str, value: Any) -> Any:
        if value is None:
            return None
        if key == "node":
            return int(value) + 1
        if forms[key] == _BARS:
            return numbers[list(value)].tolist()
        form = _plain(forms[key])
        return min(float(value), ENDLESS) if form is float else form(value)

    return [{key: written(key, getattr(record, key)) for key in forms} for record in records]


def _plain(form: Any) -> Any:
    """Return the type of an optional value."""
    return get_args(form)[0] if NoneType in get_args(form) else form


def number(value: Any) -> float:
    if type(value) not in (int, float) or not abs(value) <= ENDLESS:
        raise ValueError(f"{value!r:.40} is not a number")
    return math.inf if value == ENDLESS else float(value)


def _of_type(form: type, value: Any) -> Any:
    if type(value) is not form:
        raise ValueError(f"{value!r:.40} is of the wrong type")
    return value


def records_of(
    record: Callable, entries: Any, name: str, node_count: int, numbers: Array
) -> tuple[Any, ...]:
    """Read the list under the key `name`. Keys that a later release adds are passed over."""
    forms = get_type_hints(record)
    required = set(forms) - set(vars(record)["_field_defaults"])
    places = {bar: place for place, bar in enumerate(numbers.tolist())}

    def read(key: str, value: Any) -> Any:
        if value is None and NoneType in get_args(forms[key]):
            return None
        if key == "node":
            if not 1 <= _of_type(int, value) <= node_count:
                raise ValueError(f"there is no node {value}")
            return value - 1
        if forms[key] == _BARS:
            if strange := [bar for bar in _of_type(list, value) if bar not in places]:
                raise ValueError(f"there is no bar {strange[0]!r:.40}")
            return tuple(places[bar] for bar in value)
        form = _plain(forms[key])
        return number(value) if form is float else _of_type(form, value)

    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise ValueError(f"{name} is not a list of entries")
    records = []
    for k, entry in enumerate(entries, 1):
        values = {}
        for key in forms:
            try:
                if key in entry:
                    values[key] = read(key, entry[key])
                elif key in required:
                    raise ValueError("it is missing")
            except (TypeError, ValueError) as error:
                raise ValueError(f"{name}[{k}].{key}: {error}") from None
        records.append(record(**values))
    return tuple(records)
