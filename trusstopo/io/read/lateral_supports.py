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


def read_lateral_supports(tables: Tables, geometry: Geometry) -> tuple[LateralSupport, ...]:
    supports = []
    for key, entry in tables.entries(KEY):
        with tables.faults.at(key):
            if geometry.axes == 3:
                raise InputError("it holds a plane truss sideways; in 3D, use [[supports]]")
            values = {name: entry[name] for name in entry if name not in SELECTION}
            supports.append(LateralSupport(key, **values, **_place(entry, geometry)))
    return tuple(supports)
