"""Turn each entry of a problem's loads into forces at nodes."""

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.errors import InputError
from trusstopo.io.read import selections
from trusstopo.io.read.geometry import Geometry, one_of, vector
from trusstopo.io.read.schema import LOAD_SIZES
from trusstopo.io.read.tables import Table, Tables
from trusstopo.structure import tributary
from trusstopo.structure.ground import point_text
from trusstopo.structure.loading import GivenLoad

OFF_CENTRE = 0.02  # of a polygon's size: further from its centre, a resultant is worth a warning


def _along_line(entry: Table, geometry: Geometry) -> Array:
    if "line" not in entry:
        raise InputError("per_length needs a line, such as line = [[0, 0], [6, 0]]")
    visits, places = selections.line_visits(entry, geometry)
    corners = entry["line"]
    for end in (0, -1):
        if norms(geometry.nodes[visits[end]] - corners[end]) > 2 * geometry.domain.margin:
            raise InputError(
                f"the line ends at {point_text(corners[end])}, between nodes, where its load would "
                "be lost; give divisions, which adds nodes on it"
            )
    shares = tributary.line_shares(corners, places, entry.get("projected", False))
    return np.bincount(visits, shares, len(geometry.nodes))


def _over_faces(entry: Table, geometry: Geometry, chosen: Array) -> Array:
    """A set of nodes stands for the faces that have all their corners in it."""
    name = selections.set_name(geometry, entry["set"])
    faces = geometry.faces.get(name)
    if faces is None:
        faces = [block[np.isin(block, chosen).all(axis=1)] for block in geometry.faces[None]]
    if not sum(map(len, faces)):
        raise InputError(f"the set '{name}' has no faces; name a set of them, or give a polygon")
    return tributary.face_shares(geometry.nodes, faces, entry.get("projected", False))


def _over_area(
    key: str, entry: Table, geometry: Geometry, chosen: Array, notes: list[str]
) -> Array:
    if "set" in entry:
        return _over_faces(entry, geometry, chosen)
    if "polygon" not in entry:
        raise InputError("per_area needs a polygon, or a mesh's set of faces")
    corners = selections.corners_of(entry, "polygon", geometry)
    patch = tributary.Patch(corners, geometry.domain.margin)
    points = geometry.nodes[chosen]
    centre = np.average(points, axis=0, weights=patch.shares(points, False))
    if norms(centre - patch.centre) > OFF_CENTRE * norms(np.ptp(corners, axis=0)):
        notes.append(
            f"The nodes of {key} cover its polygon unevenly, so that the load acts at "
            f"{point_text(centre)} and not at {point_text(patch.centre)}. "
            "Give divisions or extra nodes."
        )
    shares = patch.shares(points, entry.get("projected", False))
    return np.bincount(chosen, shares, len(geometry.nodes))


def _shares(key: str, entry: Table, geometry: Geometry, chosen: Array, notes: list[str]) -> Array:
    """Return the multiple of the load's vector that each selected node takes."""
    kind = one_of(entry, *LOAD_SIZES)
    if kind in ("force", "total"):
        if entry.get("projected"):
            raise InputError("projected goes with per_length or per_area; remove it")
        if kind == "total" and entry.get("placement") == "each":
            raise InputError("a load that moves has no total to share; give it as force")
        return np.full(len(chosen), 1 / len(chosen) if kind == "total" else 1.0)
    if kind == "per_length":
        shares = _along_line(entry, geometry)
    else:
        shares = _over_area(key, entry, geometry, chosen, notes)
    if shares.sum() <= geometry.domain.margin * np.ptp(geometry.nodes) ** (kind == "per_area"):
        raise InputError("on plan it has no extent, so the load would be zero; remove projected")
    return shares[chosen]


def read_loads(tables: Tables, geometry: Geometry) -> list[GivenLoad]:
    loads = []
    for key, entry in tables.entries("loads"):
        chosen = None
        with tables.faults.at(key):
            chosen = selections.select_inside(entry, geometry)
        with tables.faults.at(key):
            kind = one_of(entry, *LOAD_SIZES)
            size = vector(entry, kind, geometry.axes)
            if chosen is None:
                continue
            forces = _shares(key, entry, geometry, chosen, tables.notes)[:, None] * size
            spread = entry.get("line") if kind == "per_length" else None
            if kind == "per_area" and "polygon" in entry:
                spread = np.r_[entry["polygon"], entry["polygon"][:1]]
            placement = entry.get("placement", "all")
            loads.append(GivenLoad(entry.get("case", "main"), chosen, forces, placement, spread))
    return loads
