"""Turn a file's contents into the nodes, bars, domain and sets that a problem takes from it."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from trusstopo.arrays import Array, coincident, distinct
from trusstopo.errors import InputError
from trusstopo.io.read.geometry import Geometry
from trusstopo.io.read.labels import Labels
from trusstopo.io.read.meshes import (
    abaqus,
    gmsh,
    nastran,
    obj,
    others,
    simplices,
    surfaces,
    vtk_legacy,
    vtk_xml,
)
from trusstopo.io.read.meshes.contents import Cells, Contents, Kind
from trusstopo.structure.candidates import pair_keys
from trusstopo.structure.domain import MATCH, Domain, model_size
from trusstopo.structure.ground import point_text
from trusstopo.structure.solids import Enclosure, Shell, Solid, SolidWithShell

READERS = {
    ".inp": abaqus.read,
    **dict.fromkeys((".bdf", ".nas", ".fem", ".blk", ".bulk", ".nastran"), nastran.read),
    ".msh": gmsh.read,
    ".vtk": vtk_legacy.read,
    **dict.fromkeys((".vtu", ".vtp"), vtk_xml.read),
    ".obj": obj.read,
    ".stl": surfaces.read_stl,
    ".ply": surfaces.read_ply,
    ".off": surfaces.read_off,
}


def read_contents(path: Path) -> Contents:
    suffix = path.suffix.lower()
    if suffix == ".dat" and path.is_file():  # which Tecplot uses too
        with path.open("rb") as file:
            head = file.read(1 << 20).replace(b"\0", b"")
        if re.search(rb"(?im)^\W*(GRID\b|BEGIN\s+BULK|CEND|INCLUDE)", head):
            return nastran.read(path)
    return READERS.get(suffix, others.read)(path)


def _merged(contents: Contents, kept: Array) -> tuple[Array, Array, Cells]:
    """Merge the kept points that coincide. Return them, each point's node, and the cells."""
    points = contents.points[kept]
    firsts, same = coincident(points, MATCH * model_size(points))
    places = np.full(len(kept), -1)
    places[kept] = same
    if count := len(points) - len(firsts):
        contents.remarks.append(f"{count:,} repeated points merged")
    if count and not contents.repeats_points:
        twins = np.flatnonzero(places == np.bincount(same).argmax())[:2]
        a, b = (contents.labels[k] if contents.labels else k + 1 for k in twins)
        contents.warnings.append(
            f"In {contents.path.name}, {count:,} nodes lie on others and are merged with them, "
            f"such as {a} and {b} at {point_text(contents.points[twins[0]])}."
        )
    return points[firsts], places, replace(contents.cells, nodes=places[contents.cells.nodes])


def _in_plane(contents: Contents, axes: int | None) -> Array | None:
    """Return which points lie in the plane of a 2D mesh, or None for a 3D mesh. A point in no cell
    may lie off the plane, as a reference point or a beam's orientation node does."""
    points = contents.points
    cells = contents.cells
    used = cells.part(np.flatnonzero(cells.kinds != Kind.POINTS)).nodes
    tested = points[used] if axes == 2 and len(used) else points
    margin = MATCH * model_size(tested)
    if axes == 3 or np.ptp(tested[:, 2]) > margin:
        return None
    return np.abs(points[:, 2] - tested[0, 2]) <= margin


def _only_mark_edges(lines: Array, cells: Array, count: int, named: Array) -> bool:
    """Tell whether the lines only mark the edges of a boundary, as meshers write them, and so are
    no truss. `named` says which lines may be members."""
    first, second = np.triu_indices(cells.shape[1], 1)
    edges = np.c_[cells[:, first].ravel(), cells[:, second].ravel()]
    degree = np.bincount(lines[named].ravel(), minlength=count)[cells]
    on_edges = np.isin(pair_keys(lines, count), pair_keys(edges, count)).all()
    return bool(on_edges and (degree.min() == 0 or degree.max() <= 2))


def _lines(cells: Cells) -> Array:
    return np.concatenate([np.zeros((0, 2), int), *cells.corners(Kind.LINE)])


def _bars(contents: Contents, cells: Cells) -> Array:
    lines = _lines(cells)
    if (is_point := lines[:, 0] == lines[:, 1]).any():
        contents.passed_over["lines of no length"] += int(is_point.sum())
    lines = lines[~is_point]
    # In a drawing, a line that is drawn twice is one bar.
    return simplices.without_repeats(lines) if contents.format in ("DXF", "OBJ") else lines


def _solid(points: Array, cells: Cells, margin: float) -> Solid:
    """Include the slivers between the diagonals of warped faces, which cutting may leave out."""
    tetrahedra = simplices.tetrahedra(cells)
    solid = Solid(points, tetrahedra, margin)
    slivers = simplices.warped_quads(points, cells, True, margin)
    slivers = slivers[~solid.contains(points[slivers].mean(axis=1))]
    return Solid(points, np.r_[tetrahedra, slivers], margin) if len(slivers) else solid


def _region(points: Array, cells: Cells, is_plane: bool) -> Any:
    margin = MATCH * model_size(points)
    triangles = simplices.triangles(points, cells)
    if is_plane:
        from trusstopo.structure.polygons import Polygons

        return Polygons.from_cells(points[triangles][..., :2], margin)
    solid = _solid(points, cells, margin) if (cells.kinds >= Kind.TETRA).any() else None
    if solid and solid.contains(points[triangles].mean(axis=1)).all():
        return solid
    quads = simplices.warped_quads(points, cells, False, margin)
    shell = Shell(points, triangles, margin, quads[:, [[1, 2, 3], [1, 3, 0]]].reshape(-1, 3))
    return SolidWithShell(solid, shell) if solid else shell


def _domain_or_bars(geometry: Geometry, points: Array, cells: Cells, contents: Contents) -> None:
    name = contents.path.name
    lines = _bars(contents, cells)
    body = simplices.tetrahedra(cells)
    body = body if len(body) else simplices.triangles(points, cells)
    named = np.ones(len(lines), bool)
    if contents.format.startswith("gmsh"):
        grouped = cells.part(np.concatenate([np.zeros(0, int), *contents.cell_sets.values()]))
        named = np.isin(pair_keys(lines, len(points)), pair_keys(_lines(grouped), len(points)))
    if len(lines) and not (len(body) and _only_mark_edges(lines, body, len(points), named)):
        geometry.bars = lines
        contents.remarks.insert(0, f"{len(lines):,} bars")
        if len(body):
            contents.warnings.append(
                f"{name} has lines, which are the bars, so its faces and solids serve only as sets."
            )
    elif len(body):
        region = _region(points, cells, geometry.axes == 2)
        geometry.domain = Domain(0.0, (region,))
        geometry.fills_space = True
        contents.remarks.insert(0, f"a domain of {(cells.kinds > Kind.LINE).sum():,} cells")
        if len(lines):
            contents.passed_over["lines along the cells' edges, except as sets"] = len(lines)
        if len(lines) and contents.has_members:
            contents.warnings.append(
                f"The {len(lines):,} members of {name} all lie on edges of its cells, so the "
                "cells are taken as the domain, and those members are not the bars."
            )
        if isinstance(region, Shell) and not len(simplices.open_edges(body)):
            contents.warnings.append(
                f"{name} is a closed surface, and bars are confined to that surface. To fill "
                "its inside, give it as domain.solid, with a grid of nodes."
            )


def as_geometry(contents: Contents, axes: int | None) -> Geometry:
    """A mesh in a plane of constant z is 2D, unless the problem has three `axes`."""
    contents.require_valid()
    in_plane = _in_plane(contents, axes)
    kept = np.ones(len(contents.points), bool) if in_plane is None else in_plane
    if not kept.all():
        contents.passed_over["points off the plane, in no cell"] = int((~kept).sum())
    points, places, cells = _merged(contents, kept)
    nodes = points if in_plane is None else points[:, :2]
    labels = Labels(contents.labels, contents.path.name) if contents.labels else None
    geometry = Geometry(nodes, labels=labels, places=places, broken_sets=contents.broken_sets)
    _domain_or_bars(geometry, points, cells, contents)
    contents.remarks.insert(0, f"{len(points):,} nodes")
    geometry.faces[None] = simplices.face_blocks(cells)
    for name, chosen in contents.cell_sets.items():
        part = cells.part(chosen)
        geometry.sets[name] = distinct(part.nodes)
        geometry.faces[name] = simplices.face_blocks(part)
    spelt = {name.casefold(): name for name in geometry.sets} if contents.has_members else {}
    for name, chosen in contents.node_sets.items():
        geometry.sets[spelt.get(name.casefold(), name)] = distinct(places[chosen])
    for name, chosen in geometry.sets.items():
        if (chosen < 0).any():
            geometry.broken_sets[name] = "it has a point off the plane of this 2D problem"
    geometry.record_file(contents)
    return geometry


def as_solid(contents: Contents, margin: float) -> Any:
    """Return the mesh's solid cells as a region, or else the inside of its closed surface."""
    path = contents.path
    contents.require_valid()
    contents.repeats_points = True
    points, _, cells = _merged(contents, np.ones(len(contents.points), bool))
    if (cells.kinds >= Kind.TETRA).any():
        return _solid(points, cells, margin)
    triangles = simplices.triangles(points, cells)
    if not len(triangles):
        raise InputError(f"{path}: it has no faces; give a closed surface")
    if len(edges := simplices.open_edges(triangles)):
        raise InputError(
            f"{path}: the surface is not closed: {len(edges):,} edges have only one face, "
            f"such as that from {' to '.join(map(point_text, points[edges[0]]))}; close its gaps"
        )
    contents.remarks.insert(0, f"a closed surface of {len(triangles):,} triangles")
    return Enclosure(points, triangles, margin)
