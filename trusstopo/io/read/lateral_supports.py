"""Read what holds a plane truss sideways. A selection here calls for no node or joint."""

from typing import Any

from trusstopo.errors import InputError
from trusstopo.io.read.geometry import Geometry, one_of, vector
from trusstopo.io.read.schema import SELECTION, SELECTORS
from trusstopo.io.read.selections import box_of, corners_of, divided, select
from trusstopo.io.read.tables import Table, Tables
from trusstopo.structure.lateral_supports import KEY, LateralSupport
from trusstopo.structure.tributary import Patch


def _place(entry: Table, geometry: Geometry) -> dict[str, Any]:
    if not set(SELECTION) & set(entry):
        return {}
    kind = one_of(entry, *SELECTORS)
    if "divisions" in entry:
        return {"points": divided(entry, geometry)}
    if kind == "at":
        return {"points": vector(entry, "at", geometry.axes)[None]}
    if kind == "line":
        return {"line": corners_of(entry, "line", geometry)}
    if kind == "polygon":
        return {"patch": Patch(corners_of(entry, "polygon", geometry), geometry.domain.margin)}
    if kind == "where":
        return {"box": box_of(entry["where"], geometry.axes)}
    return {"points": geometry.nodes[select(entry, geometry).nodes]}


def _is_outside(entry: Table, place: dict[str, Any], geometry: Geometry) -> bool:
    """Tell whether no joint could lie in the selection, as far as is quickly seen."""
    margin = 2 * geometry.domain.margin
    low, high = geometry.nodes.min(axis=0) - margin, geometry.nodes.max(axis=0) + margin
    if (points := place.get("points")) is not None:
        is_in_box = ((low <= points) & (points <= high)).all(axis=1)
        return not (is_in_box & geometry.domain.contains(points)).any()
    corners = place.get("box", entry.get("line", entry.get("polygon")))
    if corners is None:
        return False
    return bool((corners.max(axis=0) < low).any() or (corners.min(axis=0) > high).any())


def read_lateral_supports(tables: Tables, geometry: Geometry) -> tuple[LateralSupport, ...]:
    supports = []
    for key, entry in tables.entries(KEY):
        with tables.faults.at(key):
            if geometry.axes == 3:
                raise InputError("it holds a plane truss sideways; in 3D, use [[supports]]")
            values = {name: entry[name] for name in entry if name not in SELECTION}
            place = _place(entry, geometry)
            if _is_outside(entry, place, geometry):
                tables.safety_warnings.append(f"{key} lies outside the domain, and holds no joint.")
            supports.append(LateralSupport(key, **values, **place))
    return tuple(supports)
