"""Read a problem's nodes from its grid, mesh or list, and add its extra points and those of its
lines."""

import math

import numpy as np
from scipy.spatial import KDTree

from trusstopo import limits
from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.io.read import csv_tables
from trusstopo.io.read.geometry import MOST_LISTED, Geometry, one_of, require, vector
from trusstopo.io.read.schema import SELECTING
from trusstopo.io.read.selections import corners_of, divided, outside
from trusstopo.io.read.tables import Table, Tables
from trusstopo.io.read.values import shown
from trusstopo.structure.domain import MATCH, model_size
from trusstopo.structure.ground import AXES, point_text
from trusstopo.structure.symmetry import reflect


def _grid(table: Table) -> Geometry:
    require(table, "size", "divisions")
    axes = len(table["size"])
    size = vector(table, "size", axes)
    divisions = vector(table, "divisions", axes)
    origin = vector(table, "origin", axes) if "origin" in table else np.zeros(axes)
    if ((divisions > 0) != (size > 0)).any() or divisions.min() < 0 or not size.any():
        raise InputError(
            f"size {shown(table['size'])} with divisions {shown(table['divisions'])}; "
            "give each axis a positive size and at least one division"
        )
    counts = [count + 1 for count in table["divisions"]]
    limits.at_most(math.prod(counts), limits.NODES, "nodes", "use fewer divisions")
    lattice = np.indices(counts, dtype=np.int32).reshape(axes, -1).T
    return Geometry(origin + size * lattice / divisions.clip(min=1), lattice, fills_space=True)


def _from_mesh(tables: Tables, axes: int | None) -> Geometry:
    from trusstopo.io.read.meshes import dxf, mesh

    table = tables.values("nodes")
    path = tables.folder / table["mesh"]
    if path.suffix.lower() != ".dxf":
        return mesh.as_geometry(mesh.read_contents(path), axes)
    outline = tables.values("domain").get("outline")
    is_outline_too = isinstance(outline, str) and tables.folder / outline == path
    contents = dxf.read_bars(path, table.get("tolerance"), tables.length_unit, is_outline_too)
    return mesh.as_geometry(contents, axes)


def _require_distinct(nodes: Array) -> None:
    distances, near = KDTree(nodes).query(nodes, 2)
    twins = near[distances[:, 1] <= MATCH * model_size(nodes)]
    if faults := [
        f"duplicate nodes: {a + 1} and {b + 1} are both at {point_text(nodes[a])}; merge them"
        for a, b in np.unique(np.sort(twins), axis=0)[:MOST_LISTED]
    ]:
        raise InputError(*faults)


def read_nodes(tables: Tables, axes: int | None) -> Geometry:
    table = tables.values("nodes")
    kind = one_of(table, "grid", "points", "mesh")
    value = table[kind]
    if "tolerance" in table and not (kind == "mesh" and value.lower().endswith(".dxf")):
        raise InputError("tolerance goes with a DXF drawing as the mesh; remove it")
    if kind == "grid":
        geometry = _grid(value)
    elif kind == "mesh":
        geometry = _from_mesh(tables, axes)
    elif isinstance(value, str):
        path = tables.folder / value
        points, labels, notes = csv_tables.read_nodes(path, axes, tables.length_unit)
        geometry = Geometry(points, labels=labels, files=[path], notes=notes)
    else:
        geometry = Geometry(value)
    limits.at_most(len(geometry.nodes), limits.NODES, "nodes", "use fewer")
    if len(geometry.nodes) < 2:
        raise InputError("there is only one node; give at least two")
    _require_distinct(geometry.nodes)
    return geometry


def _add(geometry: Geometry, points: Array) -> None:
    """Append the points that are not nodes yet, in their order."""
    margin = geometry.domain.margin
    points = points[KDTree(geometry.nodes).query(points, p=np.inf)[0] > margin]
    repeats = KDTree(points).query_pairs(margin, p=np.inf, output_type="ndarray")[:, 1]
    geometry.nodes = np.r_[geometry.nodes, np.delete(points, repeats, axis=0)]
    limits.at_most(len(geometry.nodes), limits.NODES, "nodes", "use fewer divisions")


def _add_inside(geometry: Geometry, points: Array) -> None:
    if not (inside := geometry.domain.contains(points)).all():
        point = points[inside.argmin()]
        raise InputError(f"the point {point_text(point)} lies {outside(geometry, point)}; move it")
    _add(geometry, points)


def add_nodes(tables: Tables, geometry: Geometry) -> None:
    faults = tables.faults
    before = len(faults.found)
    given = len(geometry.nodes)
    if "extra" in tables.values("nodes"):
        with faults.at("nodes"):
            _add_inside(geometry, corners_of(tables.values("nodes"), "extra", geometry))
    for name in tables.given:
        for key, entry in tables.entries(name) if name in (*SELECTING, "chords") else ():
            with faults.at(key):
                if "divisions" in entry:
                    _add_inside(geometry, divided(entry, geometry))
                elif name == "chords" and "line" in entry:
                    _add_inside(geometry, corners_of(entry, "line", geometry))
    for planes in tables.values("design").get("symmetry", []):
        for axis in sorted(set(planes) & set(AXES[: geometry.axes])):
            images = reflect(geometry.nodes[given:], AXES.index(axis), planes[axis])
            _add(geometry, images[geometry.domain.contains(images)])
    geometry.added = len(geometry.nodes) - given
    if len(faults.found) > before:
        faults.raise_any()
