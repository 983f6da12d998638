"""Read a truss as its files have it: a result.json, or a bars.csv with its nodes.csv."""

import json
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from trusstopo import limits
from trusstopo.arrays import Array, largest
from trusstopo.errors import InputError
from trusstopo.io.read import csv_tables, values
from trusstopo.io.read.given.holds import held_in, split_held
from trusstopo.io.read.headings import LENGTHS, POWERS, Heading, heading
from trusstopo.io.read.labels import Labels
from trusstopo.io.read.sections import length_unit
from trusstopo.io.read.sheets import Sheet, header_name, read_sheet, value_of
from trusstopo.io.read.text import read_text
from trusstopo.solution import SHAPES
from trusstopo.structure.ground import AXES, GroundStructure

# "nodes", and any of "number", "section", "unit" (of a size in that name), "dimensions", and the
# keys of MEASURES and WORDS.
Bar = dict[str, Any]
MEASURES = POWERS | {"volume": 3}  # with their powers of length
MEASURES |= dict.fromkeys(("length", "unbraced_length", "width", "wall"), 1)
WORDS = ("shape", "material", "grade", "turned")
_KINDS = {"area": "area", "inertia": "inertia", "name": "section", "depth": "width", "wall": "wall"}
_UNREAD = ("radius", "gyration", "breadth", "web", "flange")
_RESULTS = re.compile(
    r"(force|stress)_.*|m(in|ax)_force|mark|utilisation|buckling|governing_case|label[12]|\w+_unit|"
)


@dataclass
class Written:
    """Its measures are in the problem's unit of length."""

    source: str
    nodes: Any
    bars: list[Any]
    supported: Array | None = None
    held: Array | None = None  # sideways, as `holds.py` has it
    labels: Array | None = None
    warnings: list[str] = field(default_factory=list)


def _factor(unit: str, ground: GroundStructure, what: str) -> float:
    """Return the factor from a file's unit of length to the problem's."""
    length = length_unit(ground.units.length, ground.material.young)
    if not unit or unit == length:
        return 1.0
    if unit not in LENGTHS:
        raise InputError(f"{what}: '{unit}' is no unit of length; use {', '.join(LENGTHS)}")
    if length is None:
        raise InputError(f"{what} is in {unit}; give units.length, so that it can be converted")
    return LENGTHS[unit] / LENGTHS[length]


def _row_units(table: Sheet, ground: GroundStructure) -> list[str]:
    """A problem without units takes a saved truss as it stands."""
    column = table.column("lengthunit") if ground.units.length else None
    return ["" if column is None else row[column].lower() for row in table.rows]


def _factors(table: Sheet, column: Heading, power: int, ground: GroundStructure) -> Array:
    """Return the factor for each row of a column. Its heading's unit overrides the row's."""
    what = f"{table.path}: '{column.text}'"
    aside = re.search(r"[(\[](.*?)[)\]]", column.text)
    if column.power not in (0, power) or (aside and not column.unit and column.scale == 1):
        raise InputError(f"{what} has a unit that is not understood; write one such as (cm{power})")
    units = [column.unit or unit for unit in _row_units(table, ground)]
    return column.scale * np.array([_factor(unit, ground, what) for unit in units]) ** power


def _without_labels(table: Sheet) -> Sheet:
    """Ignore a column of a mesh's labels, if the numbers that the bars use stand beside it."""
    if table.column("node") is None:
        return table
    return replace(table, header=["" if name == "label" else name for name in table.header])


def _loads_differ(table: Sheet, points: Array, ground: GroundStructure) -> bool:
    distances, nearest = KDTree(ground.nodes).query(points, p=np.inf)
    loads = ground.loads[:, nearest] * (distances <= ground.domain.margin)[:, None]
    for case, forces in zip(ground.cases, loads):
        for axis, stated in zip(AXES, forces.T):
            name = header_name(f"load_{case}_{axis}")
            columns = [k for k, other in enumerate(table.header) if other == name]
            written = [value_of(row[k]) for k in columns[:1] for row in table.rows]
            if len(columns) == 1 and (np.abs(written - stated) > 0.01 * largest(forces)).any():
                return True
    return False


def _nodes(path: Path, ground: GroundStructure) -> tuple[Written, Labels | None]:
    table, held = split_held(_without_labels(read_sheet(path, limits.NODES, "nodes")))
    points, labels, warnings, order = csv_tables.nodes_in(table, ground.axes)
    named = csv_tables.axis_headings(table)
    if named and ground.units.length:  # otherwise the places of the loads show a wrong unit
        stated = next((axis for axis in named if axis.unit), named[0])
        points = points * _factors(table, stated, 1, ground)[order, None]
    written = Written(str(path), points, [], warnings=warnings)
    written.held = None if held is None else held[order]
    table = table.only(order.tolist())
    if (column := table.column("fix")) is not None:
        others = [k for k, name in enumerate(table.header) if name.startswith(("normal", "stiff"))]
        written.supported = np.array(
            [bool(row[column]) or any(value_of(row[k]) for k in others) for row in table.rows]
        )
    if points.shape[1] != ground.axes:
        raise table.fault(f"has {points.shape[1]} coordinates, and the problem has {ground.axes}")
    if _loads_differ(table, points, ground):
        written.warnings.append(f"The loads in {path.name} are not the problem's, which are used.")
    if labels and not labels.is_counter and labels.names != [*map(str, range(1, len(points) + 1))]:
        written.labels = np.array(labels.names, object)
    return written, labels


def _names_sections(table: Sheet, column: int, ground: GroundStructure) -> bool:
    catalogue = ground.sections.combined
    names = {row[column] for row in table.rows if np.isnan(value_of(row[column]))}
    return catalogue is not None and any(catalogue.row(name) >= 0 for name in names)


def _keys(
    table: Sheet, taken: list[int], ground: GroundStructure
) -> tuple[dict[str, list[int]], list[str]]:
    """Return the columns for each key of a bar, and the headings that mean nothing here."""
    plain = {key.replace("_", ""): key for key in (*MEASURES, *WORDS, "section")}
    plain["bar"] = "number"
    if (column := table.column("shape")) is not None:
        # In a table that is not ours, this heading stands over the sections' names.
        is_ours = not set(SHAPES.values()).isdisjoint(table.cells(column))
        plain["shape"] = "shape" if is_ours else "section"
    columns: dict[str, list[int]] = {}
    strange = []
    for k, (name, text) in enumerate(zip(table.header, table.headings)):
        if k in taken or _RESULTS.fullmatch(re.sub(r"[\s-]+", "_", text.lower().lstrip("'"))):
            continue
        _, kind, symbol, _, power, _ = heading([text])
        is_name = kind == "name" and symbol in ("name", "label")  # of the bar, more likely
        if key := plain.get(name) or plain.get(symbol) or (None if is_name else _KINDS.get(kind)):
            columns.setdefault(key, []).append(k)
        elif kind in _UNREAD or power in (2, 4) or _names_sections(table, k, ground):
            raise table.fault(
                f"the column '{text}' is not read; head it section, area or inertia, or remove it"
            )
        elif not csv_tables.BAR_ID.fullmatch(name):
            strange.append(text)
    for key, found in columns.items():
        if len(found) > 1 and key != "inertia":
            first, second = (table.headings[k] for k in found[:2])
            raise table.fault(f"both '{first}' and '{second}' could be the {key}; keep one")
    return columns, strange


def _cells(table: Sheet, key: str, column: int, ground: GroundStructure) -> dict[int, Any]:
    """Return the values of a column's filled cells, keyed by their rows."""
    rows = [k for k, row in enumerate(table.rows) if row[column]]
    filled = table.only(rows)
    if key in ("section", *WORDS):
        return {k: name.removeprefix("'") for k, name in zip(rows, filled.cells(column))}
    if key == "number":
        return dict(zip(rows, filled.numbers([column], whole=True)[:, 0].astype(int).tolist()))
    factors = _factors(filled, heading([table.headings[column]]), MEASURES[key], ground)
    if key in ("area", "inertia"):
        return dict(zip(rows, (filled.numbers([column])[:, 0] * factors).tolist()))
    return {k: value_of(cell) * f for k, cell, f in zip(rows, filled.cells(column), factors)}


def _of_tables(path: Path, ground: GroundStructure) -> Written:
    written, labels = _nodes(path.with_name("nodes.csv"), ground)
    written.source = str(path)
    table = read_sheet(path, limits.CHECKED_BARS, "bars")
    if not (ends := csv_tables.end_columns(table)):
        raise table.fault("cannot tell which columns are the nodes; head them node1 and node2")
    pairs = csv_tables.ends_in(table, ends, labels)[0]
    written.bars = [
        {"nodes": pair, "unit": unit} for pair, unit in zip(pairs, _row_units(table, ground))
    ]
    columns, strange = _keys(table, ends, ground)
    for key, found in columns.items():
        for column in found:
            for row, cell in _cells(table, key, column, ground).items():
                written.bars[row][key] = min(cell, written.bars[row].get(key, cell))
    if strange:
        written.warnings.append(
            f"These columns of {path.name} are passed over: {', '.join(strange)}."
        )
    return written


def _converted(bar: Any, unit: str, factor: float) -> Any:
    if not isinstance(bar, dict):
        return bar
    if isinstance(sizes := bar.get("dimensions"), dict):
        bar = bar | {"dimensions": {key: factor * size for key, size in sizes.items()}}
    known = (key for key in MEASURES if isinstance(bar.get(key), int | float))
    return bar | {key: bar[key] * factor ** MEASURES[key] for key in known} | {"unit": unit}


def checked_nodes(nodes: Any, source: str, axes: int) -> Array:
    faults = values.Faults(source)
    with faults.at("nodes"):
        nodes = values.rows((axes,), least=2)(nodes)
    faults.raise_any()
    return nodes


def of_document(document: dict[str, Any], source: str, ground: GroundStructure) -> Written:
    """Read a truss from a result, in the form that its file has."""
    unit = str(document.get("units", {}).get("length", "")) if ground.units.length else ""
    factor = _factor(unit, ground, source)
    nodes = factor * checked_nodes(document["nodes"], source, ground.axes)
    bars = [_converted(bar, unit, factor) for bar in document["bars"]]
    supported = [support["node"] for support in document.get("supports", ())]
    is_supported = np.isin(np.arange(len(nodes)) + 1, supported) if "supports" in document else None
    return Written(source, nodes, bars, is_supported, held_in(document, len(nodes), source))


def read_written(path: Path, ground: GroundStructure) -> Written:
    if path.suffix.lower() == ".csv":
        return _of_tables(path, ground)
    try:
        return of_document(json.loads(read_text(path, limits.RESULT_FILE_BYTES)), str(path), ground)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}: not valid JSON: {error}") from None
    except (AttributeError, KeyError, TypeError, RecursionError):
        raise InputError(f"{path}: holds no truss; give a result.json or its bars.csv") from None
