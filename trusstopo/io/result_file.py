"""Read and write result.json, which holds all that is needed to draw and export a result again."""

import hashlib
import json
import os
from collections.abc import Callable
from dataclasses import asdict
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from trusstopo import limits
from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.io.read.text import read_text
from trusstopo.io.result_records import (
    cost_and_holds_in,
    design_entries,
    findings_in,
    hold_digest,
    limited,
)
from trusstopo.models.kinds import REPORTED
from trusstopo.solution import SHAPES, Check, Progress, Solution
from trusstopo.structure.ground import AXES
from trusstopo.structure.shapes import Dimensions
from trusstopo.structure.unit_names import UnitNames

FORMAT = 1
EDITED = (
    "This file was edited, so its mass, forces and utilisations are those of another truss. "
    "Check it with `trusstopo analyse`."
)
_IF_EDITED = {"status": "edited", "checks": (), "lower_bound": None, "warnings": (EDITED,)}
_IF_EDITED |= dict.fromkeys(("members", "joints", "lateral_stability", "secondary_stresses"))
_TEXTS = ("name", "description", "model", "status")
_NUMBERS = ("objective", "volume", "seconds", "equilibrium_error")
_OPTIONAL_NUMBERS = ("lower_bound", "start_objective", "mass")
_LATER_NUMBERS = ("young", "density", "ideal_volume")  # the first release did not write these
_LATER_COLUMNS = {"inertia": "inertias", "width": "widths", "wall": "walls"}
_NAMES = {"section": "sections", "shape": "shapes", "material": "materials", "grade": "grades"}
_OWN_VALUES = {"young": "moduli", "density": "densities"}  # the file's, unless the bars have theirs
_COUNTS = ("candidates", "iterations")
_NODE_FIELDS = ("loads", "reactions", "displacements")


def _at_nodes(field: Array | None) -> list[dict[str, Any]] | None:
    if field is None:
        return None
    nodes = np.flatnonzero(field.any(axis=(0, 2)))
    vectors = field[:, nodes].swapaxes(0, 1).tolist()
    return [{"node": n + 1, "vectors": v} for n, v in zip(nodes.tolist(), vectors)]


def _digest(nodes: Array, bars: Array, areas: Array, sections: Any) -> str:
    """Return a digest of the truss that the forces and checks are for."""
    numbers = (np.r_[nodes.ravel(), bars.ravel(), areas] + 0.0).astype("<f8")
    return hashlib.sha256(numbers.tobytes() + json.dumps(sections).encode()).hexdigest()[:16]


def _shape_digest(fields: dict[str, Any]) -> str | None:
    """Return a digest of what the bars are besides, apart so that the first seal stays the same."""
    values = [fields[key] for key in ("shapes", "dimensions", "turned", "materials", "grades")]
    if all(value is None for value in values):
        return None
    text = json.dumps(values, default=np.ndarray.tolist)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _check_entry(check: Check) -> dict[str, Any]:
    entry = {key: value for key, value in check._asdict().items() if key != "factor" or value}
    return entry | {key: limited(getattr(check, key)) for key in ("capacity", "utilisation")}


def _bar_entries(solution: Solution) -> list[dict[str, Any]]:
    columns = {
        "nodes": solution.bars + 1,
        "area": solution.areas,
        "volume": solution.volumes,
        "forces": solution.forces,
        "number": solution.numbers,
        "utilisation": solution.utilisation,
        "governing_case": np.array(solution.cases, object)[solution.governing_cases],
        "unbraced_length": solution.unbraced_lengths,
        "buckling": solution.buckling,
        "envelope": solution.envelope,
        **{key: getattr(solution, name) for key, name in _NAMES.items()},
        **{key: getattr(solution, name) for key, name in _LATER_COLUMNS.items()},
        "turned": solution.turned,
        "expansion": solution.expansions,
        "temperatures": solution.temperatures,
        "secondary_stress": solution.secondary_stresses,
    }
    for key, name in _OWN_VALUES.items():
        if np.any(getattr(solution, name) != getattr(solution, key)):
            columns[key] = getattr(solution, name)
    known = {
        key: values if isinstance(values, tuple) else np.asarray(values).tolist()
        for key, values in columns.items()
        if values is not None
    }
    entries = [dict(zip(known, row)) for row in zip(*known.values())]
    for entry, sizes in zip(entries, [] if solution.dimensions is None else solution.dimensions):
        if sizes[0] > 0:
            entry["dimensions"] = dict(compress(zip(Dimensions._fields, sizes.tolist()), sizes))
    return entries


def _support_entries(solution: Solution) -> list[dict[str, Any]]:
    supports = [
        {"node": n + 1, "fix": "".join(compress(AXES, solution.fixed[n]))}
        for n in np.flatnonzero(solution.fixed.any(axis=1)).tolist()
    ]
    for n, normal in zip(solution.rollers.tolist(), solution.normals.tolist()):
        supports.append({"node": n + 1, "fix": "", "normal": normal})
    for n, stiffness in enumerate([] if solution.springs is None else solution.springs.tolist()):
        if any(stiffness):
            supports.append({"node": n + 1, "fix": "", "stiffness": stiffness})
    return supports


def document_of(solution: Solution) -> dict[str, Any]:
    rare = {
        "shape_seal": _shape_digest(vars(solution)),
        "mass_scale": None if solution.mass_scale == 1 else solution.mass_scale,
        "settlements": _at_nodes(solution.settlements),
    }
    scalars = (*_TEXTS, *_NUMBERS, *_OPTIONAL_NUMBERS, *_LATER_NUMBERS, *_COUNTS)
    return {
        "format": FORMAT,
        **{key: getattr(solution, key) for key in scalars},
        "seal": _digest(solution.nodes, solution.bars, solution.areas, solution.sections),
        "warnings": list(solution.warnings),
        "notes": list(solution.notes),
        "not_covered": solution.not_covered,
        "units": solution.units,
        "cases": list(solution.cases),
        "service": list(solution.service),
        "ideal_nodes": solution.ideal_nodes,
        "square": solution.square,
        "mechanisms": solution.mechanisms,
        "stability": None if solution.stability is None else [*map(limited, solution.stability)],
        "frequencies": None if solution.frequencies is None else solution.frequencies.tolist(),
        "checks": list(map(_check_entry, solution.checks)),
        "nodes": solution.nodes.tolist(),
        "labels": solution.labels,
        "bars": _bar_entries(solution),
        "supports": _support_entries(solution),
        **design_entries(solution),
        **{key: value for key, value in rare.items() if value},
        **{key: _at_nodes(getattr(solution, key)) for key in _NODE_FIELDS},
        "mode": _at_nodes(None if solution.mode is None else solution.mode[None]),
        "outlines": [line.tolist() for line in solution.outlines],
        "history": [step._asdict() for step in solution.history],
    }


def json_text(solution: Solution) -> str:
    """Give each node or bar one line, so that the file reads and compares well."""
    encode = json.JSONEncoder(allow_nan=False).encode

    def entry(key: str, value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], list | dict):
            return f'"{key}": [\n  ' + ",\n  ".join(map(encode, value)) + "\n]"
        return f'"{key}": {encode(value)}'

    entries = [entry(key, value) for key, value in document_of(solution).items()]
    return "{\n" + ",\n".join(entries) + "\n}\n"


def write_json(solution: Solution, path: Path) -> None:
    path.write_text(json_text(solution))


def _finite(values: Any, *shape: int) -> Array:
    array = np.array(values, float)
    if array.shape != shape or not np.isfinite(array).all():
        raise ValueError(f"finite numbers in the shape {shape} are due")
    return array


def _optional(convert: Callable[[Any], Any], value: Any) -> Any:
    return None if value is None else convert(value)


def _unlimited(value: Any) -> float:
    return np.inf if value is None else float(value)


def _check(entry: dict[str, Any]) -> Check:
    texts = {key: str(entry[key]) for key in ("rule", "quantity", "place", "case", "source")}
    return Check(
        demand=float(entry["demand"]),
        capacity=_unlimited(entry["capacity"]),
        is_least=bool(entry["is_least"]),
        factor=str(entry.get("factor", "")),
        **texts,
    )


def _dimensions(bars: list[dict[str, Any]]) -> Array | None:
    known = {
        k: Dimensions(**bar["dimensions"]) for k, bar in enumerate(bars) if "dimensions" in bar
    }
    if not known:
        return None
    sizes = _finite(list(known.values()), len(known), len(Dimensions._fields))
    if (sizes < 0).any() or not sizes[:, :4].all():
        raise ValueError("a dimension is not positive")
    dimensions = np.full((len(bars), sizes.shape[1]), np.nan)
    dimensions[list(known)] = sizes
    return dimensions


def _fields(document: dict[str, Any]) -> dict[str, Any]:
    bars = document["bars"]
    cases = tuple(map(str, document["cases"]))
    node_count = len(document["nodes"])
    axes = 2 if len(document["nodes"][0]) == 2 else 3
    nodes = _finite(document["nodes"], node_count, axes)

    def indices(numbers: Any) -> Array:
        found = np.array(numbers, int)
        if ((found < 1) | (found > node_count) | (found != np.array(numbers))).any():
            raise ValueError("a node number is out of range")
        return found - 1

    def column(key: str, *shape: int) -> Array:
        return _finite([bar[key] for bar in bars], len(bars), *shape)

    def optional_column(key: str, *shape: int) -> Array | None:
        return column(key, *shape) if key in bars[0] else None

    def names(key: str) -> tuple[str, ...] | None:
        return tuple(str(bar[key]) for bar in bars) if key in bars[0] else None

    def own_values(key: str) -> Array | None:
        if key in bars[0]:
            return column(key)
        return np.full(len(bars), float(document[key])) if document.get(key) else None

    def field(entries: list[dict[str, Any]], count: int = len(cases)) -> Array:
        values = np.zeros((node_count, count, axes))
        if entries:
            vectors = _finite([entry["vectors"] for entry in entries], len(entries), count, axes)
            values[indices([entry["node"] for entry in entries])] = vectors
        return values.swapaxes(0, 1)

    fixed = np.zeros(nodes.shape, bool)
    for support in document["supports"]:
        fixed[indices(support["node"])] |= [axis in support["fix"] for axis in AXES[:axes]]
    rollers = [support for support in document["supports"] if "normal" in support]
    normals = np.reshape([support["normal"] for support in rollers], (-1, axes))
    springs = np.zeros(nodes.shape)
    for support in document["supports"]:
        if "stiffness" in support:
            springs[indices(support["node"])] += _finite(support["stiffness"], axes)
    service = tuple(map(str, document.get("service", ())))
    strength = len(cases) - len(service)
    if strength < 1 or service != cases[strength:]:
        raise ValueError("the service cases are not the last of the cases")
    labels = tuple(map(str, document.get("labels") or ())) or None
    if labels and len(labels) != node_count:
        raise ValueError("the labels are not one for each node")
    units = UnitNames(**document.get("units", {}))
    if document["model"] not in REPORTED:
        raise ValueError(f"the model {document['model']!r} is unknown")
    if not (column("area") > 0).all():
        raise ValueError("an area is not positive")
    if strange := set(names("shape") or ()) - set(SHAPES.values()):
        raise ValueError(f"the shape {min(strange)!r} is unknown")
    stability = document.get("stability")
    frequencies = document.get("frequencies")
    return {
        **{key: str(document[key]) for key in _TEXTS},
        **{key: float(document[key]) for key in _NUMBERS},
        **{key: _optional(float, document[key]) for key in _OPTIONAL_NUMBERS},
        **{key: int(document[key]) for key in _COUNTS},
        **{key: _optional(field, document[key]) for key in _NODE_FIELDS},
        **{key: optional_column(key, len(cases)) for key in ("utilisation", "buckling")},
        "warnings": tuple(map(str, document["warnings"])),
        "history": tuple(Progress(**step) for step in document["history"]),
        "cases": cases,
        "nodes": nodes,
        **{key: _optional(float, document.get(key)) for key in _LATER_NUMBERS},
        **{name: optional_column(key) for key, name in _LATER_COLUMNS.items()},
        "checks": tuple(map(_check, document.get("checks", ()))),
        "ideal_nodes": str(document.get("ideal_nodes", "")),
        "notes": tuple(map(str, document.get("notes", ()))),
        "not_covered": tuple(map(str, document.get("not_covered") or ())) or None,
        "square": bool(document.get("square")),
        "mechanisms": _optional(int, document.get("mechanisms")),
        "stability": stability and np.reshape([*map(_unlimited, stability)], strength),
        "frequencies": None if frequencies is None else _finite(frequencies, len(frequencies)),
        "mode": None if document.get("mode") is None else field(document["mode"], 1)[0],
        **{name: names(key) for key, name in _NAMES.items()},
        **{name: own_values(key) for key, name in _OWN_VALUES.items()},
        "dimensions": _dimensions(bars),
        "turned": _optional(lambda values: values != 0, optional_column("turned")),
        "mass_scale": float(document.get("mass_scale", 1.0)),
        "expansions": optional_column("expansion"),
        "temperatures": optional_column("temperatures", len(cases)),
        "springs": springs if springs.any() else None,
        "settlements": _optional(field, document.get("settlements")),
        "envelope": optional_column("envelope", 2),
        "service": service,
        "labels": labels,
        "units": {key: str(name) for key, name in asdict(units).items() if name},
        "fixed": fixed,
        "rollers": indices([support["node"] for support in rollers]),
        "normals": _finite(normals, len(rollers), axes),
        "outlines": tuple(_finite(line, len(line), axes) for line in document["outlines"]),
        "bars": indices(column("nodes", 2)),
        "numbers": column("number").astype(int),
        "areas": column("area"),
        "forces": column("forces", len(cases)),
        "unbraced_lengths": column("unbraced_length"),
    }


def result_path(place: str | os.PathLike[str]) -> Path:
    """Return the path of a result's file, given that file or its folder."""
    path = Path(place)
    return path / "result.json" if path.is_dir() else path


def read_json(path: Path) -> dict[str, Any]:
    """Return the fields of the solution in a result file."""
    if path.suffix.lower() == ".toml":
        raise InputError(f"{path}: this is a problem file; give the result.json of its solve")
    text = read_text(path, limits.RESULT_FILE_BYTES)
    try:
        document = json.loads(text)
        if document["format"] == FORMAT:
            fields = _fields(document)
            fields |= cost_and_holds_in(document, fields)
            digest = _digest(fields["nodes"], fields["bars"], fields["areas"], fields["sections"])
            seals = {"seal": digest, "shape_seal": _shape_digest(fields)}
            seals["hold_seal"] = hold_digest(fields["lateral_supports"])
            is_whole = all(document.get(key) in (None, seal) for key, seal in seals.items())
            return fields | (findings_in(document, fields) if is_whole else _IF_EDITED)
    except (KeyError, IndexError, TypeError, ValueError, RecursionError) as error:
        cause = f"the key {error} is missing" if isinstance(error, KeyError) else error
        raise InputError(
            f"{path}: not a whole result file ({cause}); solve again to make one"
        ) from None
    raise InputError(
        f"{path}: result format {document['format']!r} is not "
        "known to this release; upgrade trusstopo"
    )
