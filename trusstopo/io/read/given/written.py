"""A truss as its files have it: a result.json, or a bars.csv with its nodes.csv."""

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
from trusstopo.io.read.headings import LENGTHS, POWERS, Heading, heading
from trusstopo.io.read.labels import Labels
from trusstopo.io.read.sections import length_unit
from trusstopo.io.read.sheets import Sheet, header_name, read_sheet, value_of
from trusstopo.io.read.text import read_text
from trusstopo.structure.ground import AXES, GroundStructure

# "nodes", and any of "number", "section", "unit" (of a size in that name) and the keys of MEASURES.
Bar = dict[str, Any]
MEASURES = POWERS | {"volume": 3}  # with their powers of length
MEASURES |= dict.fromkeys(("length", "unbraced_length", "width", "wall"), 1)
_KINDS = {"area": "area", "inertia": "inertia", "name": "section", "depth": "width", "wall": "wall"}
_UNREAD = ("radius", "gyration", "breadth", "web", "flange")
_RESULTS = re.compile(
    r"(force|stress)_.*|m(in|ax)_force|mark|utilisation|buckling|governing_case|label[12]|\w+_unit|"
)


@dataclass
class Written:
    """In the problem's unit of length."""

    source: str
    nodes: Any
    bars: list[Any]
    held: Array | None = None
    labels: Array | None = None
    warnings: list[str] = field(default_factory=list)


def _factor(unit: str, ground: GroundStructure, what: str) -> float:
    """From a file's unit of length to the problem's."""
    own = length_unit(ground.units.length, ground.material.young)
    if not unit or unit == own:
        return 1.0
    if unit not in LENGTHS:
        raise InputError(f"{what}: '{unit}' is no unit of length; use {', '.join(LENGTHS)}")
    if own is None:
        raise InputError(f"{what} is in {unit}; give units.length, so that it can be converted")
    return LENGTHS[unit] / LENGTHS[own]


def _row_units(table: Sheet, ground: GroundStructure) -> list[str]:
    """A problem without units takes a saved truss as it stands."""
    column = table.column("lengthunit") if ground.units.length else None
    return ["" if column is None else row[column].lower() for row in table.rows]


def _factors(table: Sheet, own: Heading, power: int, ground: GroundStructure) -> Array:
    """For each row of a column. A unit in its heading comes before that of the row."""
    what = f"{table.path}: '{own.text}'"
    aside = re.search(r"[(\[](.*?)[)\]]", own.text)
    if own.power not in (0, power) or (aside and not own.unit and own.scale == 1):
        raise InputError(f"{what} has a unit that is not understood; write one such as (cm{power})")
    units = [own.unit or unit for unit in _row_units(table, ground)]
    return own.scale * np.array([_factor(unit, ground, what) for unit in units]) ** power


def _without_labels(table: Sheet) -> Sheet:
    """Those are a mesh's, beside the numbers that the bars use."""
    if table.header is None or table.column("node") is None:
        return table
    return replace(table, header=["" if own == "label" else own for own in table.header])


def _loads_differ(table: Sheet, points: Array, ground: GroundStructure) -> bool:
    distances, nearest = KDTree(ground.nodes).query(points, p=np.inf)
    loads = ground.loads[:, nearest] * (distances <= ground.domain.margin)[:, None]
    for case, own in zip(ground.cases, loads):
        for axis, stated in zip(AXES, own.T):
            name = header_name(f"load_{case}_{axis}")
            columns = [k for k, other in enumerate(table.header or ()) if other == name]
            written = [value_of(row[k]) for k in columns[:1] for row in table.rows]
            if len(columns) == 1 and (np.abs(written - stated) > 0.01 * largest(own)).any():
                return True
    return False


def _nodes(path: Path, ground: GroundStructure) -> tuple[Written, Labels | None]:
    table = _without_labels(read_sheet(path, limits.NODES, "nodes"))
    points, labels, warnings, order = csv_tables.nodes_in(table, ground.axes)
    if table.headings is not None:
        named = [heading([table.headings[k]]) for a in AXES if (k := table.column(a)) is not None]
        own = next((own for own in named if own.unit), named[0])
        if ground.units.length:  # otherwise the places of the loads show a wrong unit
            points = points * _factors(table, own, 1, ground)[order, None]
    written = Written(str(path), points, [], warnings=warnings)
    table = replace(table, rows=[table.rows[k] for k in order])
    if (column := table.column("fix")) is not None:
        normals = [k for k, own in enumerate(table.header or ()) if own.startswith("normal")]
        written.held = np.array(
            [bool(row[column]) or any(value_of(row[k]) for k in normals) for row in table.rows]
        )
    if points.shape[1] != ground.axes:
        raise table.fault(f"has {points.shape[1]} coordinates, and the problem has {ground.axes}")
    if _loads_differ(table, points, ground):
        written.warnings.append(f"The loads in {path.name} are not the problem's, which are used.")
    if labels and not labels.is_counter and labels.names != [*map(str, range(1, len(points) + 1))]:
        written.labels = np.array(labels.names, object)
    return written, labels


def _names_sections(table: Sheet, column: int, ground: GroundStructure) -> bool:
    catalogue = ground.sections.catalogue
    names = {row[column] for row in table.rows if np.isnan(value_of(row[column]))}
    return catalogue is not None and any(catalogue.row(name) >= 0 for name in names)


def _keys(
    table: Sheet, taken: list[int], ground: GroundStructure
) -> tuple[dict[str, list[int]], list[str]]:
    """The columns for each key of a bar, and the headings of those that mean nothing here."""
    assert table.header is not None and table.headings is not None
    plain = {key.replace("_", ""): key for key in (*MEASURES, "section")} | {"bar": "number"}
    columns: dict[str, list[int]] = {}
    strange = []
    for k, (name, text) in enumerate(zip(table.header, table.headings)):
        if k in taken or _RESULTS.fullmatch(re.sub(r"[\s-]+", "_", text.lower().lstrip("'"))):
            continue
        own = heading([text])
        is_name = own.kind == "name" and own.symbol in ("name", "label")  # of the bar, more likely
        key = (
            plain.get(name) or plain.get(own.symbol) or (None if is_name else _KINDS.get(own.kind))
        )
        if key:
            columns.setdefault(key, []).append(k)
        elif own.kind in _UNREAD or own.power in (2, 4) or _names_sections(table, k, ground):
            raise table.fault(
                f"the column '{text}' is not read; head it section, area or inertia, or remove it"
            )
        elif not csv_tables.BAR_ID.fullmatch(name):
            strange.append(text)
    for key, own_columns in columns.items():
        if len(own_columns) > 1 and key != "inertia":
            first, second = (table.headings[k] for k in own_columns[:2])
            raise table.fault(f"both '{first}' and '{second}' could be the {key}; keep one")
    return columns, strange


def _cells(table: Sheet, key: str, column: int, ground: GroundStructure) -> dict[int, Any]:
    """Those that are filled, by their rows."""
    filled = [k for k, row in enumerate(table.rows) if row[column]]
    own = replace(
        table, rows=[table.rows[k] for k in filled], lines=[table.lines[k] for k in filled]
    )
    if key == "section":
        return {k: row[column].removeprefix("'") for k, row in zip(filled, own.rows)}
    if key == "number":
        return dict(zip(filled, own.numbers([column], whole=True)[:, 0].astype(int).tolist()))
    assert table.headings is not None
    factors = _factors(own, heading([table.headings[column]]), MEASURES[key], ground)
    if key in ("area", "inertia"):
        return dict(zip(filled, (own.numbers([column])[:, 0] * factors).tolist()))
    return {k: value_of(row[column]) * factor for k, row, factor in zip(filled, own.rows, factors)}


def _of_tables(path: Path, ground: GroundStructure) -> Written:
    written, labels = _nodes(path.with_name("nodes.csv"), ground)
    written.source = str(path)
    table = read_sheet(path, limits.CHECKED_BARS, "bars")
    ends = csv_tables.end_columns(table) if table.header else []
    if not ends:
        raise table.fault("cannot tell which columns are the nodes; head them node1 and node2")
    pairs = csv_tables.ends_in(table, ends, labels)[0]
    written.bars = [
        {"nodes": pair, "unit": unit} for pair, unit in zip(pairs, _row_units(table, ground))
    ]
    columns, strange = _keys(table, ends, ground)
    for key, own in columns.items():
        for column in own:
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
    known = (key for key in MEASURES if isinstance(bar.get(key), int | float))
    return bar | {key: bar[key] * factor ** MEASURES[key] for key in known} | {"unit": unit}


def of_document(document: dict[str, Any], source: str, ground: GroundStructure) -> Written:
    """Of a result, in the form of its file."""
    unit = str(document.get("units", {}).get("length", "")) if ground.units.length else ""
    factor = _factor(unit, ground, source)
    faults = values.Faults(source)
    with faults.at("nodes"):
        nodes = factor * values.rows((ground.axes,), least=2)(document["nodes"])
    faults.raise_any()
    bars = [_converted(bar, unit, factor) for bar in document["bars"]]
    supported = [support["node"] for support in document.get("supports", ())]
    held = np.isin(np.arange(len(nodes)) + 1, supported) if "supports" in document else None
    return Written(source, nodes, bars, held)


def read_written(path: Path, ground: GroundStructure) -> Written:
    if path.suffix.lower() == ".csv":
        return _of_tables(path, ground)
    try:
        return of_document(json.loads(read_text(path, limits.RESULT_FILE_BYTES)), str(path), ground)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}: not valid JSON: {error}") from None
    except (AttributeError, KeyError, TypeError, RecursionError):
        raise InputError(f"{path}: holds no truss; give a result.json or its bars.csv") from None
