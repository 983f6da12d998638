"""Turn each entry of a problem's loads into forces at nodes."""

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.errors import InputError
from trusstopo.io.read import selections
from trusstopo.io.read.geometry import Geometry, one_of, vector
from trusstopo.io.read.schema import IMPOSED, LOAD_KINDS
from trusstopo.io.read.tables import Table, Tables
from trusstopo.structure import tributary
from trusstopo.structure.ground import point_text
from trusstopo.structure.loading import GivenLoad

OFF_CENTRE = 0.02  # of a polygon's size: further from its centre, a resultant is worth a warning


def _visits(entry: Table, geometry: Geometry) -> tuple[Array, Array]:
    visits, places = selections.line_visits(entry, geometry)
    corners = entry["line"]
    for end in (0, -1):
        if norms(geometry.nodes[visits[end]] - corners[end]) > 2 * geometry.domain.margin:
            raise InputError(
                f"the line ends at {point_text(corners[end])}, between nodes, where its load would "
                "be lost; give divisions, which adds nodes on it"
            )
    return visits, places


def _along_line(entry: Table, geometry: Geometry) -> Array:
    if "line" not in entry:
        raise InputError("per_length needs a line, such as line = [[0, 0], [6, 0]]")
    visits, places = _visits(entry, geometry)
    shares = tributary.line_shares(entry["line"], places, entry.get("projected", False))
    return np.bincount(visits, shares, len(geometry.nodes))


def _faces(entry: Table, geometry: Geometry, chosen: Array) -> list[Array]:
    """A set of nodes stands for the faces that have all their corners in it."""
    name = selections.set_name(geometry, entry["set"])
    faces = geometry.faces.get(name)
    if faces is None:
        faces = [block[np.isin(block, chosen).all(axis=1)] for block in geometry.faces[None]]
    if not sum(map(len, faces)):
        raise InputError(f"the set '{name}' has no faces; name a set of them, or give a polygon")
    return faces


def _over_area(
    key: str, entry: Table, geometry: Geometry, chosen: Array, notes: list[str]
) -> Array:
    if "set" in entry:
        faces = _faces(entry, geometry, chosen)
        return tributary.face_shares(geometry.nodes, faces, entry.get("projected", False))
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
    kind = one_of(entry, *LOAD_KINDS)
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


def _normals(key: str, entry: Table, geometry: Geometry, chosen: Array, notes: list[str]) -> Array:
    """Return each selected node's tributary length or area, as a vector on the upper face."""
    if entry.get("projected"):
        raise InputError("a pressure acts on the true length or area; remove projected")
    if "line" in entry:
        visits, places = _visits(entry, geometry)
        normals = np.zeros(geometry.nodes.shape)
        np.add.at(normals, visits, tributary.line_normals(entry["line"], places))
        return normals[chosen]
    if geometry.axes == 2 or not {"polygon", "set"} & set(entry):
        raise InputError("pressure needs a line, or in 3D a polygon or a mesh's set of faces")
    if "set" in entry:
        return tributary.face_normals(geometry.nodes, _faces(entry, geometry, chosen))[chosen]
    corners = selections.corners_of(entry, "polygon", geometry)
    normal = tributary.Patch(corners, geometry.domain.margin).normal
    return _over_area(key, entry, geometry, chosen, notes)[chosen, None] * normal


def _spread(entry: Table, kind: str) -> Array | None:
    if kind in ("force", "total") or not {"line", "polygon"} & set(entry):
        return None
    return entry["line"] if "line" in entry else np.r_[entry["polygon"], entry["polygon"][:1]]


def read_loads(tables: Tables, geometry: Geometry) -> list[GivenLoad]:
    """Read the entries that give forces. `imposed.py` reads the others."""
    loads = []
    for key, entry in tables.entries("loads"):
        if set(IMPOSED) & set(entry):
            continue
        chosen = None
        with tables.faults.at(key):
            chosen = selections.select_inside(entry, geometry)
        with tables.faults.at(key):
            kind = one_of(entry, *LOAD_KINDS)
            size = entry[kind] if kind == "pressure" else vector(entry, kind, geometry.axes)
            if "bars" in entry:
                raise InputError("bars goes with temperature; a force acts at nodes")
            if chosen is None:
                continue
            if kind == "pressure":
                forces = -size * _normals(key, entry, geometry, chosen, tables.notes) + 0.0
            else:
                forces = _shares(key, entry, geometry, chosen, tables.notes)[:, None] * size
            case, placement = entry.get("case", "main"), entry.get("placement", "all")
            loads.append(GivenLoad(case, chosen, forces, placement, _spread(entry, kind)))
    return loads
