"""Write the CSV tables, and the table of volumes in the layout of the thesis's Anexo 1."""

import csv
from collections.abc import Sequence
from itertools import compress, zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from trusstopo.arrays import Array, largest
from trusstopo.io.write.profiles import are_varied
from trusstopo.io.write.schedule import items, marks
from trusstopo.io.write.summary import headline
from trusstopo.solution import Solution, is_design, units_of
from trusstopo.structure.ground import AXES


def units_line(units: dict[str, str]) -> str:
    """Name the units of length and force. They come from a fixed list, so need no escaping."""
    return "Units: " + ", ".join(units[kind] for kind in ("length", "force") if kind in units)


def write_volumes(solution: Solution, path: Path) -> None:
    axes = AXES[: solution.nodes.shape[1]].upper()
    nodes = [f"{'Node':>6}" + "".join(f"{axis:>14}" for axis in axes)]
    nodes += [
        f"{k:6d}" + "".join(f"{x + 0.0:14.7g}" for x in point)
        for k, point in enumerate(solution.nodes.tolist(), 1)
    ]
    bars = [f"{'Bar':>7}{'Node 1':>8}{'Node 2':>8}{'Volume':>17}{'Share':>17}"]
    rows = zip(solution.numbers.tolist(), (solution.bars + 1).tolist(), solution.volumes.tolist())
    bars += [
        f"{k:7d}{a:8d}{b:8d}{volume:17.8e}{volume / solution.volume:17.8e}"
        for k, (a, b), volume in rows
    ]
    width = len(nodes[0])
    body = [f"{left:{width}}  |{right}" for left, right in zip_longest(nodes, bars, fillvalue="")]
    rule = "-" * len(body[0])
    margin = width + 3 + 23
    share = solution.volumes.sum() / solution.volume
    lines = [f"Problem {solution.name}: {headline(solution)}"]
    if solution.units:
        lines.append(units_line(solution.units))
    lines += ["", body[0], rule, *body[1:], rule]
    lines.append(f"{'Total':>{margin}}{solution.volume:17.8e}{share:17.8e}")
    lines.append(f"{'Largest stress':>{margin}}{largest(solution.stresses):17.8e}")
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _inert(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@")) else cell


def write_csv(path: Path, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    table = [list(map(_inert, row)) for row in [header, *rows]]
    plain = all(cell.isascii() for row in table for cell in row if isinstance(cell, str))
    # Without a byte-order mark, Excel misreads anything beyond ASCII.
    with path.open("w", newline="", encoding="ascii" if plain else "utf-8-sig") as file:
        csv.writer(file).writerows(table)


def _write_columns(path: Path, columns: dict[str, Any], units: dict[str, str], **last: Any) -> None:
    """Write the columns and then the units, so that no heading depends on the units."""
    count = len(next(iter(columns.values())))
    columns = columns | {f"{kind}_unit": [name] * count for kind, name in units.items()} | last
    rows = zip(*(np.asarray(values).tolist() for values in columns.values()))
    write_csv(path, list(columns), list(rows))


def bar_columns(solution: Solution) -> dict[str, Any]:
    """Return the numbers that every table and mesh gives for the bars."""
    columns = {"length": solution.lengths, "area": solution.areas, "volume": solution.volumes}
    for kind, values in (("force", solution.forces), ("stress", solution.stresses)):
        columns |= {f"{kind}_{case}": column for case, column in zip(solution.cases, values.T)}
    for kind, shares in (("utilisation", solution.utilisation), ("buckling", solution.buckling)):
        if shares is not None:
            columns[kind] = shares.max(axis=1)
    return columns | {"unbraced_length": solution.unbraced_lengths}


def kind_columns(solution: Solution) -> dict[str, Array]:
    """Return each bar's material, shape and orientation, as far as they say anything."""
    columns = {}
    if solution.materials:
        columns["material"] = np.array(solution.materials, object)
    if are_varied(solution):
        columns["shape"] = np.array(solution.shapes, object)
    if solution.turned is not None:
        columns["turned"] = solution.turned.astype(int)
    return columns


def node_vectors(solution: Solution) -> dict[str, Any]:
    fields = {"load": solution.loads, "reaction": solution.reactions}
    if solution.displacements is not None:
        fields["displacement"] = solution.displacements
    return {
        f"{kind}_{case}": vectors
        for kind, field in fields.items()
        for case, vectors in zip(solution.cases, field)
    }


def roller_normals(solution: Solution) -> Array:
    """Return the direction in which an inclined roller holds each node, or zero."""
    normals = np.zeros(solution.nodes.shape)
    normals[solution.rollers] = solution.normals
    return normals


def write_bars(solution: Solution, path: Path) -> None:
    first, second = solution.bars.T + 1
    columns: dict[str, Any] = {"bar": solution.numbers, "node1": first, "node2": second}
    if is_design(solution):
        columns["section"] = np.array(solution.sections, object)
        columns["inertia"] = solution.inertias
        columns["mark"] = marks(solution)
    columns |= bar_columns(solution)
    columns["governing_case"] = np.array(solution.cases, object)[solution.governing_cases]
    if solution.labels:
        columns |= zip(("label1", "label2"), np.array(solution.labels, object)[solution.bars.T])
    if solution.envelope is not None:
        columns |= zip(("min_force", "max_force"), solution.envelope.T)
    _write_columns(path, columns | kind_columns(solution), solution.units)


def write_nodes(solution: Solution, path: Path) -> None:
    columns = {"node": np.arange(len(solution.nodes)) + 1, **dict(zip(AXES, solution.nodes.T))}
    columns["fix"] = ["".join(compress(AXES, row)) for row in solution.fixed.tolist()]
    normals = {"normal": roller_normals(solution)} if len(solution.rollers) else {}
    springs = {} if solution.springs is None else {"stiffness": solution.springs}
    for name, vectors in (normals | node_vectors(solution) | springs).items():
        columns |= {f"{name}_{axis}": values for axis, values in zip(AXES, vectors.T)}
    if solution.labels:
        columns["label"] = np.array(solution.labels, object)
    last = {}
    if solution.lateral_supports is not None:
        kinds = np.full(len(solution.nodes), "", object)
        for hold in solution.lateral_supports:
            kinds[hold.node] = hold.kind
        if solution.cost is not None:  # a 1 alone would buy an offer on top of a free hold
            columns["hold_kind"] = kinds
        last["held"] = (kinds != "").astype(int)
    _write_columns(path, columns, solution.units, **last)


def write_schedule(solution: Solution, path: Path) -> None:
    """Write the schedule. A length is from joint to joint, and a mass is that of the whole row."""
    rows = items(solution)
    columns = {
        "mark": [row.mark for row in rows],
        "section": np.array([row.section for row in rows], object),
        "length": [float(f"{row.length:.9g}") for row in rows],
        "count": [row.pieces for row in rows],
        "mass": [row.mass and float(f"{row.mass:.9g}") for row in rows],
        "bars": [" ".join(map(str, solution.numbers[row.bars])) for row in rows],
    }
    firsts = [row.bars[0] for row in rows]
    columns |= {name: values[firsts] for name, values in kind_columns(solution).items()}
    if solution.grades != solution.materials and solution.grades:
        columns["grade"] = np.array(solution.grades, object)[firsts]
    units = {kind: name for kind in ("length", "mass") if (name := units_of(solution).of(kind))}
    factor, unit = units_of(solution).handy("mass")
    handy = {f"mass_{unit}": [row.mass and float(f"{factor * row.mass:.9g}") for row in rows]}
    _write_columns(path, columns, units, **(handy if unit != units.get("mass", "") else {}))
