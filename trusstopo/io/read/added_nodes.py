"""Add a problem's extra points, and the points of its lines, to its grid, mesh or list."""

import numpy as np
from scipy.spatial import KDTree

from trusstopo import limits
from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.io.read.geometry import Geometry
from trusstopo.io.read.schema import SELECTING
from trusstopo.io.read.selections import corners_of, divided, outside
from trusstopo.io.read.tables import Tables
from trusstopo.structure.ground import AXES, point_text
from trusstopo.structure.symmetry import reflect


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
