"""What a study can vary: any key of the problem, or one of a few quantities that span several."""

import copy
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from trusstopo.errors import InputError, suggestion
from trusstopo.io.read import schema
from trusstopo.io.read.conversion import convert_grades, convert_texts, in_units, places
from trusstopo.io.read.dimensions import LENGTH, STRESS
from trusstopo.io.read.keys import key_steps, set_value
from trusstopo.io.read.tables import Table, Tables
from trusstopo.io.read.values import Faults, number, positive, whole
from trusstopo.problem import Problem
from trusstopo.structure.domain import MATCH
from trusstopo.structure.ground import GroundStructure


def _reading(tables: Table) -> Tables:
    return Tables(tables, Path(), Faults(""))


def _in_numbers(given: Table) -> Table:
    """Return a copy whose quantities can be scaled. A mass keeps its unit, which sets its scale."""
    faults = Faults("")
    tables = Tables(schema.clean(given, schema.SCHEMA, "", faults), Path(), faults)
    convert_texts(tables, [place for place in places(tables.given) if not place.dimension.mass])
    faults.raise_any()
    return tables.given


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
    factor = positive(in_units(value, LENGTH, _reading(tables).units)) / np.ptp(points[:, axis])
    letter = "xyz"[axis]
    placed = (*schema.SELECTING, "chords", "lateral_supports")
    selections = [entry for key in placed for entry in tables.get(key, [])]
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
        for key in {*schema.LOAD_VECTORS, "pressure"} & set(load):
            load[key] = (number(value) * np.array(load[key])).tolist()


def _scale_limits(tables: Table, value: Any) -> None:
    """The value is that of [material], or else of the first named one. A grade's is replaced."""
    graded = _reading(copy.deepcopy(tables))
    convert_grades(graded)
    graded.faults.raise_any()
    limits = {
        name: each["tension"] for name, each in graded.materials().items() if "tension" in each
    }
    if not limits:
        raise InputError("limit: this needs material.tension")
    factor = positive(in_units(value, STRESS, graded.units)) / next(iter(limits.values()))
    materials = tables.get("materials", {}) | {"": tables.get("material", {})}
    for name, tension in limits.items():
        materials[name]["tension"] = tension
        if ultimate := graded.materials()[name].get("ultimate"):
            materials[name]["ultimate"] = factor * ultimate
    for table in [*materials.values(), *tables.get("groups", [])]:
        table |= {key: factor * table[key] for key in ("tension", "compression") if key in table}


QUANTITIES: dict[str, Callable[[Table, Any], None]] = {
    "depth": partial(_stretch, "depth"),
    "span": partial(_stretch, "span"),
    "grid": _divide,
    "load": _scale_loads,
    "limit": _scale_limits,
}
# A rule may be named without its table.
PLACES = {
    key: f"{table}.{key}"
    for table in ("section", "buckling", "design")
    for key in schema.SCHEMA[table]
}


def _select_points(entry: Table, points: np.ndarray) -> None:
    for key in schema.SELECTION:
        entry.pop(key, None)
    entry |= {"line": points, "divisions": 1} if len(points) > 1 else {"at": points[0].tolist()}


def _at_points(tables: Table, entry: Table, points: np.ndarray) -> None:
    """Select these very points, which become nodes if the new grid lacks them."""
    _select_points(entry, points)
    if len(points) == 1:
        tables["nodes"]["extra"] = np.vstack([*tables["nodes"].get("extra", []), points])


def _pin_down(tables: Table, ground: GroundStructure) -> None:
    """Tie the loads and numbered selections to points, so that another grid cannot move them."""
    if tables.get("groups") or "pairs" in tables.get("bars", {}):
        raise InputError(
            "grid: groups and listed bars go by numbers, which another grid would change"
        )
    forces = [entry for entry in tables.get("loads", []) if not set(schema.IMPOSED) & set(entry)]
    for entry, load in zip(forces, ground.given_loads):
        if not {"divisions", "per_area", "pressure"} & set(entry):
            _at_points(tables, entry, ground.nodes[load.nodes])
    supports = ground.stated.get("lateral_supports", ())
    for entry, support in zip(tables.get("lateral_supports", []), supports):
        if "nodes" in entry:  # a lateral support calls for no node
            _select_points(entry, support.points)
    for key in schema.SELECTING:
        for entry in tables.get(key, []):
            if "nodes" in entry:
                _at_points(tables, entry, ground.nodes[entry["nodes"].astype(int) - 1])
            elif "at" in entry and key != "loads":
                _at_points(tables, entry, np.array([entry["at"]]))
            elif {"mass", "stiffness"} & set(entry) and "divisions" not in entry:
                what = "masses" if key == "masses" else "springs"
                raise InputError(
                    f"grid: {what} at each node of a region would grow with the grid; "
                    "give them by at"
                )


def _require_same_loads(before: Problem, after: Problem) -> None:
    margin = MATCH * before._ground.size
    for k, (old, new) in enumerate(zip(before._ground.given_loads, after._ground.given_loads)):
        same = old.forces.shape == new.forces.shape and np.allclose(old.forces, new.forces, 1e-9, 0)
        if not (same and np.allclose(before.nodes[old.nodes], after.nodes[new.nodes], 0, margin)):
            raise InputError(
                f"loads[{k + 1}]: on this grid it would act at other nodes; give it divisions"
            )


def varied(problem: Problem, values: dict[str, Any]) -> Problem:
    # The units come first, since text is converted to them.
    if units := {key: value for key, value in values.items() if key_steps(key)[:1] == ["units"]}:
        problem = problem.replace(units)
    tables = _in_numbers(problem._tables)
    if regrid := {key: value for key, value in values.items() if _changes_grid(key)}:
        _pin_down(tables, problem._ground)
        _require_same_loads(problem, problem._from(_changed(copy.deepcopy(tables), regrid)))
    return problem._from(_changed(tables, values))


def _changes_grid(key: str) -> bool:
    return key == "grid" or key_steps(key)[:3] == ["nodes", "grid", "divisions"]


def _changed(tables: Table, values: dict[str, Any]) -> Table:
    for key, value in values.items():
        if key in QUANTITIES:
            tables = _in_numbers(tables)
            QUANTITIES[key](tables, value)
        else:
            set_value(tables, PLACES.get(key, key), value)
    return tables


def require_known(key: str) -> None:
    """A misspelt key would fail in every case, so it is refused before any."""
    form: Any = schema.SCHEMA
    for step in [] if key in QUANTITIES else key_steps(PLACES.get(key, key)):
        form = form[0] if isinstance(form, list) else form
        if isinstance(form, schema.Named):
            form = form.form
        elif isinstance(form, dict) and isinstance(step, str):
            if step not in form:
                known = [*form, *QUANTITIES, *PLACES] if form is schema.SCHEMA else form
                raise InputError(f"{key}: cannot vary '{step}'; {suggestion(step, known)}")
            form = form[step]
