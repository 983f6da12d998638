"""Read STL, PLY and OFF, which hold little but faces."""

import re
from itertools import product
from pathlib import Path

import numpy as np

from trusstopo.arrays import Array
from trusstopo.io.read.meshes.contents import Cells, Contents, Kind, Place, cut_short, unreadable
from trusstopo.io.read.meshes.cursor import Cursor
from trusstopo.io.read.text import decoded, read_bytes

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_STL_HEAD = 84  # bytes
_PLY_TYPES = {
    "char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4",
    "float": "f4", "double": "f8", "float32": "f4", "float64": "f8",
    **{f"{sign}int{8 * n}": f"{sign or 'i'}{n}" for sign in ("", "u") for n in (1, 2, 4, 8)},
}  # fmt: skip
_PLY_SCALARS = {*product(["vertex"], "xyz"), ("edge", "vertex1"), ("edge", "vertex2")}
Property = tuple[str, list[str]]  # its name, and its type after that of any count


def _text_corners(text: str, path: Path) -> Array:
    if not re.search(r"endsolid[^\n]*\s*\Z", text):
        raise cut_short(path, "before endsolid")
    corners = []
    for found in re.finditer(r"(?m)(?:^|loop|\d)[ \t]*vertex\s+(\S+)\s+(\S+)\s+(\S+)", text):
        try:
            corners.append([float(word) for word in found.groups()])
        except ValueError:
            place = Place(path, text.count("\n", 0, found.end()) + 1)
            raise place.fault("a vertex needs three numbers") from None
    if len(corners) != 3 * text.count("endfacet"):
        raise unreadable(path, "its facets do not have three vertices each, on lines of their own")
    return np.reshape(corners, (-1, 3))


def read_stl(path: Path) -> Contents:
    """The points are numbered in the order in which they first occur."""
    data = read_bytes(path)
    count = int.from_bytes(data[_STL_HEAD - 4 : _STL_HEAD], "little")
    if len(data) - _STL_HEAD - count * _FACET.itemsize in range(4):
        facets = np.frombuffer(data, _FACET, count, _STL_HEAD)
        corners = facets["corners"].reshape(-1, 3).astype(float)
    elif b"facet" in data[:2000].replace(b"\0", b"").lower():
        corners = _text_corners(decoded(data, path).lower(), path)
    else:
        raise cut_short(path, "before the end of its facets")
    _, first, same = np.unique(corners + 0.0, axis=0, return_index=True, return_inverse=True)
    triangles = np.argsort(np.argsort(first))[same].reshape(-1, 3)
    cells = Cells.block(Kind.TRIANGLE, triangles)
    return Contents(path, "STL", corners[np.sort(first)], cells, repeats_points=True)


def _ply_heading(cursor: Cursor) -> list[tuple[str, int, list[Property]]]:
    if cursor.line().lower() != "ply":
        raise unreadable(cursor.path, "it does not begin with 'ply'")
    elements: list[tuple[str, int, list[Property]]] = []
    while (words := cursor.line().split()) != ["end_header"]:
        if not words:
            raise cut_short(cursor.path, "in its heading")
        if words == ["format"]:
            raise cursor.fault("the format is missing; write one such as 'format ascii 1.0'")
        if words[0] == "format":
            cursor.order = "<" if "little" in words[-2] else ">" if "big" in words[-2] else ""
        elif words[0] == "element":
            count = cursor.whole(words, 2)
            elements.append((words[1], count, []))
        elif words[0] == "property":
            types = [_PLY_TYPES.get(word, "") for word in words[1:-1] if word != "list"]
            if not (elements and types and all(types)):
                raise cursor.fault("this property has no element, or a type that is not known")
            if len(types) > 1 and (elements[-1][0], words[-1]) in _PLY_SCALARS:
                raise cursor.fault(f"{words[-1]} is given as a list, where one number is due")
            elements[-1][2].append((words[-1], types))
    return elements


def _ply_columns(cursor: Cursor, name: str, count: int, properties: list[Property]) -> dict:
    if not properties:
        return {}
    keys = [key for key, _ in properties]
    if all(len(types) == 1 for _, types in properties):
        if not cursor.order:
            table = cursor.numbers("f8", count * len(keys), name).reshape(count, len(keys))
            return dict(zip(keys, table.T))
        form = np.dtype([("", cursor.order + types[0]) for _, types in properties])
        rows = cursor.records(form, count, name)
        return {key: rows[f"f{k}"].astype(float) for k, key in enumerate(keys)}
    columns: dict[str, list] = {key: [] for key in keys}
    for _ in range(count):
        for key, types in properties:
            size = cursor.numbers(types[0], 1, name)[0] if len(types) > 1 else 1
            columns[key].append(cursor.numbers(types[-1], size, name).tolist())
    return columns


def read_ply(path: Path) -> Contents:
    cursor = Cursor(path, rb"format\s+binary")
    contents = Contents(path, "PLY", repeats_points=True)
    blocks = []
    for name, count, properties in _ply_heading(cursor):
        columns = _ply_columns(cursor, name, count, properties)
        faces = columns.get("vertex_indices", columns.get("vertex_index"))
        if name == "vertex" and {"x", "y"} <= set(columns):
            coordinates = [np.ravel(columns.pop(axis, np.zeros(count))) for axis in "xyz"]
            contents.points = np.column_stack(coordinates)
            contents.node_sets = {
                key: np.flatnonzero(values)
                for key, values in columns.items()
                if isinstance(values, np.ndarray) and np.isin(values, (0, 1)).all()
            }
        elif name == "face" and isinstance(faces, list):
            blocks.append(Cells.listed([(Kind.POLYGON, nodes) for nodes in faces]))
        elif name == "edge" and {"vertex1", "vertex2"} <= set(columns):
            blocks.append(Cells.block(Kind.LINE, np.c_[columns["vertex1"], columns["vertex2"]]))
        elif name in ("face", "edge", "tristrips") and count:
            raise unreadable(path, f"its element '{name}' is in a form that is not read")
        else:
            contents.passed_over[f"the element {name}"] = 1
    contents.cells = Cells.joined(blocks)
    return contents


def read_off(path: Path) -> Contents:
    """Colours may follow a vertex or a face on its line."""
    cursor = Cursor(path, rb"OFF\s+BINARY")

    def words() -> list[str]:
        while line := cursor.line():
            if row := line.partition("#")[0].split():
                return row
        raise cut_short(path, "before its last face")

    key, *counts = words()
    if joined := re.fullmatch(r"(\D*OFF)(\d+)", key.upper()):  # as some data sets have it
        key, counts = joined[1], [joined[2], *counts]
    if not re.fullmatch(r"(ST)?C?N?OFF", key.upper()) or counts == ["BINARY"]:
        raise unreadable(path, "it does not begin as an OFF file of text does")
    counts = counts or words()
    points = []
    for _ in range(cursor.whole(counts, 0)):
        row = words()
        try:
            points.append(np.array(row[:3], float).reshape(3))
        except ValueError:
            raise cursor.fault("a vertex needs three numbers") from None
    cells = []
    for _ in range(cursor.whole(counts, 1)):
        row = words()
        nodes = [cursor.whole(row, k + 1) for k in range(cursor.whole(row, 0))]
        cells.append((Kind.POLYGON if len(nodes) > 2 else Kind(len(nodes) // 2), nodes))
    vertices = np.reshape(points, (-1, 3))
    return Contents(path, "OFF", vertices, Cells.listed(cells), repeats_points=True)
