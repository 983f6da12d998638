"""Read the domain that a problem's tables describe: its outline, solid and keep-outs."""

from pathlib import Path
from typing import Any

import numpy as np

from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.io.read.geometry import Geometry, require, vector
from trusstopo.io.read.tables import Table, Tables
from trusstopo.io.read.values import shown
from trusstopo.structure.domain import MATCH, Domain, model_size
from trusstopo.structure.keep_outs import Box, Cylinder, KeepOut, Sphere
from trusstopo.tables import SHAPE_KEYS


def _keep_out(table: Table, axes: int) -> KeepOut:
    implied = "box" if "min" in table else "cylinder" if "start" in table else "sphere"
    shape = table.get("shape", implied)
    keys = SHAPE_KEYS[shape]
    require(table, *keys)
    if extra := set(table) - {"shape", *keys}:
        raise InputError(f"a {shape} has no {min(extra)}; it takes {', '.join(keys)}")
    points = [vector(table, key, axes) for key in keys if key != "radius"]
    if "center" in keys:
        return Sphere(points[0], table["radius"])
    if "min" in keys:
        if (points[0] >= points[1]).any():
            low, high = shown(table["min"]), shown(table["max"])
            raise InputError(f"min {low} is not below max {high} on every axis")
        return Box(*points)
    if axes == 2 or (points[0] == points[1]).all():
        cause = "a cylinder needs a 3D problem and a start apart from its end"
        raise InputError(f"{cause}; in 2D use a disc")
    return Cylinder(points[0], points[1], table["radius"])


def _solid_region(path: Path, geometry: Geometry, margin: float) -> Any:
    from trusstopo.io.read.meshes import mesh

    if geometry.axes != 3:
        raise InputError("a solid needs a 3D problem; in 2D give an outline")
    contents = mesh.read_contents(path)
    region = mesh.as_solid(contents, margin)
    geometry.record_file(contents)
    return region


def _drawn_region(path: Path, holes: list[Array], geometry: Geometry, unit: str | None) -> Any:
    from trusstopo.io.read.meshes import dxf
    from trusstopo.structure.polygons import Polygons

    if path.suffix.lower() != ".dxf":
        raise InputError(f"{path}: give a DXF drawing, or a list of corners")
    shape, contents = dxf.read_outline(path, unit, path in geometry.files)
    geometry.record_file(contents)
    return Polygons.from_outline(shape, holes, MATCH * model_size(geometry.nodes))


def _polygon_region(tables: Tables, geometry: Geometry, margin: float) -> Any:
    from trusstopo.structure.polygons import Polygons, polygon_fault

    table = tables.values("domain")
    faults = tables.faults
    nodes = geometry.nodes
    if geometry.axes == 3:
        return faults.add("domain", "outline and holes are for 2D; in 3D use keep_out or solid")
    holes = table.get("holes", [])
    frame = Box(nodes.min(axis=0) - margin * ~np.ptp(nodes, axis=0).astype(bool), nodes.max(axis=0))
    outline = table.get("outline", frame.outlines()[0])
    named = {} if isinstance(outline, str) else {"domain.outline": outline}
    named |= {f"domain.holes[{k + 1}]": hole for k, hole in enumerate(holes)}
    wrong = {key: fault for key, corners in named.items() if (fault := polygon_fault(corners))}
    for key, fault in wrong.items():
        faults.add(key, f"the polygon {fault}")
    if isinstance(outline, str) and not wrong:
        with faults.at("domain.outline"):
            return _drawn_region(tables.folder / outline, holes, geometry, tables.length_unit)
        return None
    return None if wrong else Polygons.from_outline(outline, holes, margin)


def read_domain(tables: Tables, geometry: Geometry) -> None:
    """Set the geometry's domain, and drop a grid's nodes that lie outside it."""
    table = tables.values("domain")
    faults = tables.faults
    margin = MATCH * model_size(geometry.nodes)
    before = len(faults.found)
    regions = list(geometry.domain.regions)
    if "outline" in table or table.get("holes"):
        regions.append(_polygon_region(tables, geometry, margin))
    if "solid" in table:
        with faults.at("domain.solid"):
            regions.append(_solid_region(tables.folder / table["solid"], geometry, margin))
    shapes = []
    for k, entry in enumerate(table.get("keep_out", [])):
        with faults.at(f"domain.keep_out[{k + 1}]"):
            shapes.append(_keep_out(entry, geometry.axes))
    if len(faults.found) > before:
        faults.raise_any()
    geometry.domain = Domain(margin, tuple(regions), tuple(shapes))
    inside = geometry.domain.contains(geometry.nodes)
    if inside.sum() < 2:
        faults.add("domain", "fewer than two nodes lie in the domain; check its coordinates")
        faults.raise_any()
    if geometry.lattice is not None:
        geometry.nodes = geometry.nodes[inside]
        geometry.lattice = geometry.lattice[inside]
