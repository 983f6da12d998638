"""Read through meshio the formats that trusstopo does not test."""

import contextlib
import io
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from trusstopo.arrays import in_space
from trusstopo.errors import InputError
from trusstopo.io.lock import ONE_AT_A_TIME
from trusstopo.io.read.meshes.contents import Cells, Contents, Kind, unreadable
from trusstopo.io.read.text import require_readable

TESTED = "Abaqus, Nastran, gmsh 4.1, VTK, DXF, OBJ, STL, PLY or OFF"
_KINDS = {"vertex": Kind.POINTS, **{kind.name.lower(): kind for kind in Kind}}


def _open(path: Path) -> Any:
    import meshio

    require_readable(path)
    output = io.StringIO()
    try:
        # meshio prints its complaints, and ends the process when no reader accepts the file.
        with (
            ONE_AT_A_TIME,
            contextlib.redirect_stdout(output),
            contextlib.redirect_stderr(output),
            warnings.catch_warnings(),
        ):
            warnings.simplefilter("ignore")
            return meshio.read(path)
    except (Exception, SystemExit):
        raise unreadable(path, f"the formats that are read are {TESTED}") from None


def read(path: Path) -> Contents:
    mesh = _open(path)
    points = np.asarray(mesh.points, float)
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise unreadable(path, "it has no points in the plane or in space")
    blocks = []
    for block in mesh.cells:
        if (kind := _KINDS.get(block.type.rstrip("0123456789"))) is None:
            raise InputError(f"{path}: cells of type {block.type} are not read; use ordinary ones")
        blocks.append(Cells.block(kind, np.asarray(block.data)) if len(block.data) else Cells())
    contents = Contents(path, "a format that meshio reads", in_space(points), Cells.joined(blocks))
    firsts = np.cumsum([0, *(len(block.kinds) for block in blocks)])
    chosen = {name: parts for name, parts in mesh.cell_sets.items() if not name.startswith("gmsh:")}
    tags = mesh.cell_data.get("gmsh:physical")
    for name, (tag, axes) in mesh.field_data.items() if tags is not None else []:
        masks = [(found == tag) & (block.dim == axes) for block, found in zip(mesh.cells, tags)]
        chosen.setdefault(name, list(map(np.flatnonzero, masks)))
    for name, parts in chosen.items():
        cells = [k + np.asarray(part, int) for k, part in zip(firsts, parts) if part is not None]
        contents.cell_sets[name] = np.concatenate([np.zeros(0, int), *cells])
    for name, values in mesh.point_data.items():
        if values.size == len(points) and np.isin(values, (0, 1)).all():
            contents.node_sets[name] = np.flatnonzero(values)
    contents.node_sets |= {name: np.asarray(nodes, int) for name, nodes in mesh.point_sets.items()}
    contents.warnings.append(
        f"The format of {path.name} is not one that trusstopo tests, so parts of it may be missed. "
        f"Look at the picture from `trusstopo check`, or use {TESTED}."
    )
    return contents
