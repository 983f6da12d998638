"""Turn the cost, members, holds and joints of a design into entries of result.json, and back.

A record's annotations say how each field is written: `node` from 1, and a tuple of bars by their
numbers.
"""

import hashlib
import math
import sys
from collections.abc import Callable, Sequence
from types import NoneType
from typing import Any, get_args, get_type_hints

import numpy as np

from trusstopo.arrays import Array
from trusstopo.solution import Hold, Joint, Member, Solution

ENDLESS = sys.float_info.max  # JSON has no infinity, and a null would read as "not checked"
_BARS = tuple[int, ...]
_RECORDS = {"members": Member, "lateral_supports": Hold, "joints": Joint}


def limited(value: float) -> float | None:
    """Return None for infinity, which JSON does not have."""
    return float(value) if np.isfinite(value) else None


def _entries_of(records: Sequence[Any], numbers: Array) -> list[dict[str, Any]]:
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


def _number(value: Any) -> float:
    if type(value) not in (int, float) or not abs(value) <= ENDLESS:
        raise ValueError(f"{value!r:.40} is not a number")
    return math.inf if value == ENDLESS else float(value)


def _of_type(form: type, value: Any) -> Any:
    if type(value) is not form:
        raise ValueError(f"{value!r:.40} is of the wrong type")
    return value


def _records_of(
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
        return _number(value) if form is float else _of_type(form, value)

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


def hold_digest(holds: tuple[Hold, ...] | None) -> str | None:
    """Return a digest of the lateral supports that the checks rely on."""
    if holds is None:
        return None
    values = [(hold.node, hold.stiffness or np.inf, hold.twist) for hold in holds]
    return hashlib.sha256(np.array(values, "<f8").tobytes()).hexdigest()[:16]


def design_entries(solution: Solution) -> dict[str, Any]:
    entries: dict[str, Any] = {"cost": solution.cost}
    for key in _RECORDS:
        if (records := getattr(solution, key)) is not None:
            entries[key] = _entries_of(records, solution.numbers)
    if solution.lateral_stability is not None:
        entries["lateral_stability"] = [*map(limited, solution.lateral_stability)]
    entries["hold_seal"] = hold_digest(solution.lateral_supports)
    return {key: value for key, value in entries.items() if value is not None}


def _cost(entry: Any) -> dict[str, float]:
    if not isinstance(entry, dict) or "total" not in entry:
        raise ValueError("the cost has no total")
    try:
        return {part: _number(value) for part, value in entry.items()}
    except ValueError as error:
        raise ValueError(f"cost: {error}") from None


def _records(document: dict[str, Any], key: str, fields: dict[str, Any]) -> tuple | None:
    if document.get(key) is None:
        return None
    return _records_of(_RECORDS[key], document[key], key, len(fields["nodes"]), fields["numbers"])


def cost_and_holds_in(document: dict[str, Any], fields: dict[str, Any]) -> dict[str, Any]:
    cost = None if document.get("cost") is None else _cost(document["cost"])
    return {"cost": cost, "lateral_supports": _records(document, "lateral_supports", fields)}


def findings_in(document: dict[str, Any], fields: dict[str, Any]) -> dict[str, Any]:
    """Return what holds only for the truss as it was written, and may not fit an edited one."""
    members = _records(document, "members", fields)
    if members is not None:
        bars = sorted(bar for member in members for bar in member.bars)
        if bars != list(range(len(fields["bars"]))) or not all(each.bars for each in members):
            raise ValueError("the members do not hold each bar once")
    found = {"members": members, "joints": _records(document, "joints", fields)}
    if (factors := document.get("lateral_stability")) is not None:
        count = len(fields["cases"]) - len(fields["service"])
        if not isinstance(factors, list) or len(factors) != count:
            raise ValueError("lateral_stability has not one factor for each strength case")
        factors = np.array([np.inf if factor is None else _number(factor) for factor in factors])
    stresses = None
    if "secondary_stress" in document["bars"][0]:
        stresses = np.array([_number(bar["secondary_stress"]) for bar in document["bars"]])
    return found | {"lateral_stability": factors, "secondary_stresses": stresses}
