"""What a study can vary: any key of the problem, or one of a few quantities that span several."""

import copy
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from trusstopo.errors import InputError, suggestion
from trusstopo.io.read import schema
from trusstopo.io.read.keys import key_steps, set_value
from trusstopo.io.read.tables import Table
from trusstopo.io.read.values import number, positive, whole
from trusstopo.problem import Problem
from trusstopo.studies.regridding import pinned_down, require_same_loads


def _stretch(name: str, tables: Table, value: Any) -> None:
    """Stretch the whole problem along x (span) or along the last axis (depth), to this extent."""
    nodes = tables["nodes"]
    domain = tables.get("domain", {})
    if "grid" in nodes:
        points = np.array([np.zeros(len(nodes["grid"]["size"])), nodes["grid"]["size"]])
    elif isinstance(points := nodes.get("points", ""), str):
        raise InputError(f"{name}: this needs a grid or points listed in the problem itself")
    axis = 0 if name == "span" else points.shape[1] - 1
    if np.ptp(points[:, axis]) == 0:
        raise InputError(f"{name}: the nodes have no extent in that direction")
    factor = positive(value) / np.ptp(points[:, axis])
    letter = "xyz"[axis]
    selections = [entry for key in (*schema.SELECTING, "chords") for entry in tables.get(key, [])]
    for table in [nodes.get("grid", {}), *selections, *domain.get("keep_out", [])]:
        for key in {"size", "origin", "at", "min", "max", "center", "start", "end"} & set(table):
            table[key][axis] *= factor
    shapes = [entry.get(key) for entry in selections for key in ("line", "polygon")]
    shapes += [nodes.get("points"), nodes.get("extra"), domain.get("outline")]
    for coordinates in [*shapes, *domain.get("holes", [])]:
        if coordinates is not None:
            coordinates[:, axis] *= factor
    ranges = [entry.get("where", {}) for entry in selections]
    for table in [*ranges, *tables.get("design", {}).get("symmetry", [])]:
        if letter in table:
            table[letter] = (factor * np.array(table[letter])).tolist()


def _divide(tables: Table, value: Any) -> None:
    if "grid" not in tables["nodes"]:
        raise InputError("grid: this needs nodes.grid")
    grid = tables["nodes"]["grid"]
    factor = whole(value) / max(grid["divisions"][0], 1)
    grid["divisions"] = [max(round(count * factor), min(count, 1)) for count in grid["divisions"]]


def _scale_loads(tables: Table, value: Any) -> None:
    for load in tables.get("loads", []):
        for key in set(schema.LOAD_SIZES) & set(load):
            load[key] = [number(value) * component for component in load[key]]


def _scale_limits(tables: Table, value: Any) -> None:
    if "tension" not in tables.get("material", {}):
        raise InputError("limit: this needs material.tension")
    factor = positive(value) / tables["material"]["tension"]
    for table in [tables["material"], *tables.get("groups", [])]:
        table |= {key: factor * table[key] for key in ("tension", "compression") if key in table}


QUANTITIES: dict[str, Callable[[Table, Any], None]] = {
    "depth": partial(_stretch, "depth"),
    "span": partial(_stretch, "span"),
    "grid": _divide,
    "load": _scale_loads,
    "limit": _scale_limits,
}
# A rule may be named without its table.
PLACES = {key: f"{table}.{key}" for table in schema.DESIGN_RULES for key in schema.SCHEMA[table]}


def varied(problem: Problem, values: dict[str, Any]) -> Problem:
    tables = copy.deepcopy(problem._tables)
    if regrid := {key: value for key, value in values.items() if _changes_grid(key)}:
        tables = pinned_down(problem)
        require_same_loads(problem, problem._from(_changed(copy.deepcopy(tables), regrid)))
    return problem._from(_changed(tables, values))


def _changes_grid(key: str) -> bool:
    return key == "grid" or key_steps(key)[:3] == ["nodes", "grid", "divisions"]


def _changed(tables: Table, values: dict[str, Any]) -> Table:
    for key, value in values.items():
        if key in QUANTITIES:
            QUANTITIES[key](tables, value)
        else:
            set_value(tables, PLACES.get(key, key), value)
    return tables


def require_known(key: str) -> None:
    """A misspelt key would fail in every case, so it is refused before any."""
    form: Any = schema.SCHEMA
    for step in [] if key in QUANTITIES else key_steps(PLACES.get(key, key)):
        form = form[0] if isinstance(form, list) else form
        if isinstance(form, dict) and isinstance(step, str):
            if step not in form:
                known = [*form, *QUANTITIES, *PLACES] if form is schema.SCHEMA else form
                raise InputError(f"{key}: cannot vary '{step}'; {suggestion(step, known)}")
            form = form[step]
