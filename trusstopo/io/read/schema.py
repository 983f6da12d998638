"""Checking a problem's tables against their types. Every fault is collected."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, get_args, get_origin, get_type_hints

from trusstopo.errors import InputError, suggestion
from trusstopo.io.read.dimensions import Dimension
from trusstopo.io.read.quantities import has_quantity
from trusstopo.io.read.values import ACCEPTED, Faults, Reader, is_list, label, plain, shown
from trusstopo.tables import RULE, ProblemTables, Selection


@dataclass(frozen=True)
class Named:
    """The form of tables under names of the user's own."""

    form: dict[str, Any]


@dataclass(frozen=True)
class Measured:
    """The form of a quantity. Text with a unit is kept as it is, until `conversion.py` reads it."""

    read: Reader
    dimension: Dimension

    def holds_text(self, value: Any) -> bool:
        is_path = isinstance(value, str) and "string" in ACCEPTED[self.read].get("type", ())
        return not is_path and has_quantity(value)

    def __call__(self, value: Any) -> Any:
        try:
            return self.read(value)
        except InputError:
            if self.holds_text(value):
                return _as_lists(value)
            raise


def _as_lists(value: Any) -> Any:
    return list(map(_as_lists, value)) if is_list(value) else plain(value)


def dimension_in(hint: Any) -> Dimension | None:
    return next((mark for mark in get_args(hint) if isinstance(mark, Dimension)), None)


def table_in(hint: Any) -> tuple[type, type | None]:
    """Return the table that a key holds, and Sequence or Mapping if it may hold several."""
    table, *others = get_args(hint)
    if get_origin(table) is Mapping:
        return table_in(get_args(table)[1])[0], Mapping
    return table, Sequence if any(get_origin(other) is Sequence for other in others) else None


def _forms(table: type, only_rules: bool = False) -> dict[str, Any]:
    """Return the form of each key: a reader, a dict for a table, or that in a list or Named."""
    forms: dict[str, Any] = {}
    for key, hint in get_type_hints(table, include_extras=True).items():
        if get_origin(hint) is not Annotated:
            inner, several = table_in(hint)
            form = _forms(inner, only_rules)
            if several and not only_rules:
                forms[key] = Named(form) if several is Mapping else [form]
            elif form:
                forms[key] = form
        elif RULE in get_args(hint) or not only_rules:
            read, dimension = get_args(hint)[1], dimension_in(hint)
            forms[key] = Measured(read, dimension) if dimension else read
    return forms


SCHEMA = _forms(ProblemTables)
# What only `design` honours. A rule finds its value under this key in the ground's `stated`.
DESIGN_RULES = _forms(ProblemTables, only_rules=True)
SELECTION = _forms(Selection)
SELECTORS = tuple(key for key in SELECTION if key != "divisions")
SELECTING = ("supports", "loads", "displacement_limits", "masses")  # the tables with a selection
LOAD_VECTORS = ("force", "total", "per_length", "per_area")
IMPOSED = ("displacement", "temperature")  # the loads that are deformations
LOAD_KINDS = (*LOAD_VECTORS, "pressure", *IMPOSED)
SCHEMA_KEY = "$schema"  # it tells an editor where the JSON Schema is, and is no part of the problem
_MOMENT = (
    "a pin-jointed truss takes no moment; state it as two equal and opposite forces at two nodes, "
    "each the moment over the distance between their lines"
)
ADVICE = dict.fromkeys(("moment", "moments", "torque", "couple", "mx", "my", "mz"), _MOMENT)


class Faulty:
    """This stands for a value whose fault is noted, so that no second fault follows from it."""


def key_name(key: Any) -> str:
    return re.sub(r"[\s-]+", "_", str(key).strip().lower())


def _mend(name: str, known: Mapping[str, Any]) -> str:
    homes = [table for table, keys in SCHEMA.items() if isinstance(keys, dict) and name in keys]
    if name in ADVICE:
        return ADVICE[name]
    return f"it belongs in [{homes[0]}]" if homes else suggestion(name, known)


def _clean_named(value: Mapping, form: Any, key: str, faults: Faults) -> dict[str, Any]:
    tables: dict[str, Any] = {}
    for given, item in value.items():
        with faults.at(place := f"{key}.{given}"):
            name = label(given)
            if name.casefold() in map(str.casefold, tables):
                raise InputError("given twice; keep one")
            if item is not None:
                tables[name] = clean(item, form, place, faults)
    return tables


def clean(value: Any, form: Any, key: str, faults: Faults) -> Any:
    """Return the value in its plain form, with keys in lower case and numbers as numbers."""
    if isinstance(form, list):
        items = [value] if isinstance(value, Mapping) else value
        if is_list(items):
            tables = [
                clean(item, form[0], f"{key}[{k + 1}]", faults) for k, item in enumerate(items)
            ]
            return [{"": Faulty} if table is Faulty else table for table in tables]
    elif isinstance(form, Named):
        if isinstance(value, Mapping):
            return _clean_named(value, form.form, key, faults)
    elif not isinstance(form, dict):
        with faults.at(key):
            return form(value)
        return Faulty
    elif isinstance(value, Mapping):
        table: dict[str, Any] = {}
        for given, item in value.items():
            name = key_name(given)
            place = f"{key}.{given}".lstrip(".")
            if name not in form:
                faults.add(place, f"unknown key; {_mend(name, form)}")
                table[""] = Faulty
            elif name in table:
                faults.add(place, "given twice; keep one")
            elif item is not None:
                table[name] = clean(item, form[name], place, faults)
        return table
    faults.add(key, f"{shown(value)} is not a table; write it with keys, as {{ key = value }}")
    return Faulty


def is_valid(value: Any) -> bool:
    """Return whether a cleaned value has no fault anywhere in it."""
    if isinstance(value, dict):
        return all(map(is_valid, value.values()))
    return all(map(is_valid, value)) if isinstance(value, list) else value is not Faulty
