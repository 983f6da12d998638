"""Read VTK's legacy files, as text or binary."""

from pathlib import Path
from urllib.parse import unquote

import numpy as np

from trusstopo.arrays import Array
from trusstopo.io.read.meshes import vtk_cells
from trusstopo.io.read.meshes.contents import Cells, Contents, cut_short, unreadable
from trusstopo.io.read.meshes.cursor import Cursor

_NUMBERS = {
    "float": "f4", "double": "f8", "char": "i1", "signed_char": "i1", "unsigned_char": "u1",
    "short": "i2", "unsigned_short": "u2", "int": "i4", "unsigned_int": "u4", "long": "i8",
    "unsigned_long": "u8", "vtkidtype": "i4",
    **{f"vtktype{sign}int{8 * n}": f"{sign or 'i'}{n}" for sign in ("", "u") for n in (1, 2, 4, 8)},
}  # fmt: skip
_LISTS = ("VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS")
_WIDTHS = {"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "TENSORS6": 6}
_WIDTHS |= {"GLOBAL_IDS": 1, "PEDIGREE_IDS": 1}


class _Reader:
    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor
        self.geometry: dict[str, Array] = {}
        self.lists: dict[str, tuple[Array, Array]] = {}
        self.data: dict[str, dict[str, Array]] = {"": {}, "POINT_DATA": {}, "CELL_DATA": {}}
        self.arrays = self.data[""]
        self.count = 0

    def _strings(self, count: int) -> Array:
        cursor = self.cursor
        for _ in range(min(count, len(cursor.data))):
            if not cursor.order:
                cursor.raw_line()
                continue
            # The first two bits of a length say how many bytes it has.
            first = int(cursor.numbers("u1", 1, "strings")[0])
            rest = cursor.numbers("u1", (7, 3, 1, 0)[first >> 6], "strings").tolist()
            cursor.numbers("u1", int.from_bytes(bytes([first & 63, *rest])), "strings")
        return np.zeros(0)

    def _values(self, words: list[str], place: int, count: int) -> Array:
        """Read values of the type that the heading `words` names at this place."""
        cursor = self.cursor
        kind = "".join(words[place : place + 1]).lower()
        if kind.endswith("string"):
            values = self._strings(count)
        elif kind == "bit" and cursor.order:
            packed = cursor.numbers("u1", (count + 7) // 8, words[0])
            values = np.unpackbits(packed.astype(np.uint8), count=count)
        elif kind in (*_NUMBERS, "bit"):
            values = cursor.numbers(_NUMBERS.get(kind, "u1"), count, words[0])
        else:
            raise cursor.fault(f"a type of number is due in '{' '.join(words)[:60]}'")
        if cursor.starts_with(b"METADATA"):
            cursor.line()
            while cursor.raw_line():
                pass
        return values

    def _list(self, words: list[str]) -> tuple[Array, Array]:
        """Return the ends of the cells, and their nodes."""
        cursor = self.cursor
        count, size = cursor.whole(words, 1), cursor.whole(words, 2)
        if cursor.starts_with(b"OFFSETS"):
            offsets = self._values(cursor.line().split(), 1, count)
            return offsets[1:], self._values(cursor.line().split(), 1, size)
        values = cursor.numbers("i4", size, words[0])
        listed = values.tolist()
        heads = [0]
        while heads[-1] < size and listed[heads[-1]] >= 0:
            heads.append(heads[-1] + listed[heads[-1]] + 1)
        if heads.pop() != size or len(heads) != count:
            raise cursor.fault(f"the {words[0]} do not fit their counts")
        return np.cumsum(values[heads]), np.delete(values, heads)

    def _attribute(self, key: str, words: list[str]) -> None:
        cursor = self.cursor
        name = unquote("".join(words[1:2]))
        if key == "FIELD":
            for _ in range(cursor.whole(words, 2)):
                if (heading := cursor.line().split()) != ["NULL_ARRAY"]:
                    count = cursor.whole(heading, 1) * cursor.whole(heading, 2)
                    self.arrays[unquote(heading[0])] = self._values(heading, 3, count)
        elif key == "SCALARS":
            width = cursor.whole(words, 3) if len(words) > 3 else 1
            if cursor.starts_with(b"LOOKUP_TABLE"):
                cursor.line()
            self.arrays[name] = self._values(words, 2, width * self.count)
        elif key in ("COLOR_SCALARS", "LOOKUP_TABLE"):
            count = cursor.whole(words, 2) * (4 if key == "LOOKUP_TABLE" else self.count)
            values = cursor.numbers("u1" if cursor.order else "f4", count, key)
            # VTK writes an array of bytes so, with each over 255 in a text file.
            self.arrays[name] = values if cursor.order else (255 * values).round()
        elif key == "TEXTURE_COORDINATES":
            self.arrays[name] = self._values(words, 3, cursor.whole(words, 2) * self.count)
        elif key in _WIDTHS:
            self.arrays[name] = self._values(words, 2, _WIDTHS[key] * self.count)
        else:
            raise cursor.fault(f"'{words[0][:30]}' is not a section that is read")

    def take(self, words: list[str]) -> None:
        cursor = self.cursor
        key = words[0].upper()
        if key == "POINTS" or key.endswith("_COORDINATES") and len(key) == 13:
            count = cursor.whole(words, 1) * (3 if key == "POINTS" else 1)
            self.geometry[key] = self._values(words, 2, count).astype(float)
        elif key in ("DIMENSIONS", "ORIGIN", "SPACING", "ASPECT_RATIO"):
            try:
                vector = np.array(words[1:], float).reshape(3)
            except ValueError:
                raise cursor.fault(f"{key} needs three numbers") from None
            self.geometry[key.replace("ASPECT_RATIO", "SPACING")] = vector
        elif key in (*_LISTS, "CELLS"):
            self.lists[key] = self._list(words)
        elif key == "CELL_TYPES":
            self.geometry[key] = cursor.numbers("i4", cursor.whole(words, 1), key)
        elif key in self.data:
            self.arrays = self.data[key]
            self.count = cursor.whole(words, 1)
        else:
            self._attribute(key, words)

    def _needed(self, key: str) -> Array:
        if key not in self.geometry:
            raise cut_short(self.cursor.path, f"before its {key}")
        return self.geometry[key]

    def cells(self, dataset: str) -> Cells:
        path = self.cursor.path
        if dataset == "POLYDATA":
            blocks = []
            for key, code in zip(_LISTS, vtk_cells.POLYDATA):
                if key in self.lists:
                    ends, nodes = self.lists[key]
                    blocks.append(vtk_cells.typed(np.full(len(ends), code), ends, nodes, path))
            return Cells.joined(blocks)
        if dataset != "UNSTRUCTURED_GRID":
            return vtk_cells.grid_cells(self._needed("DIMENSIONS").astype(int), path)
        if "CELLS" not in self.lists:
            return Cells()
        return vtk_cells.typed(self._needed("CELL_TYPES"), *self.lists["CELLS"], path)

    def points(self, dataset: str) -> Array:
        if dataset == "RECTILINEAR_GRID":
            return vtk_cells.grid_points([self._needed(f"{axis}_COORDINATES") for axis in "XYZ"])
        if dataset == "STRUCTURED_POINTS":
            axes = zip(*map(self._needed, ("ORIGIN", "SPACING", "DIMENSIONS")))
            return vtk_cells.grid_points([start + step * np.arange(n) for start, step, n in axes])
        return self._needed("POINTS").reshape(-1, 3)


def read(path: Path) -> Contents:
    cursor = Cursor(path, rb"(?i)\n\s*BINARY\s")
    if "vtk" not in cursor.line().lower():
        raise unreadable(path, "it does not begin as a VTK file does")
    cursor.raw_line()
    cursor.order = ">" if cursor.line().upper() == "BINARY" else ""
    dataset = "".join(cursor.line().upper().split()[1:])
    if not dataset:
        raise cut_short(path, "before its DATASET")
    reader = _Reader(cursor)
    while words := cursor.line().split():
        reader.take(words)
    cells = reader.cells(dataset)
    on_points, on_cells = reader.data["POINT_DATA"], reader.data["CELL_DATA"]
    return vtk_cells.contents_of(path, reader.points(dataset), cells, on_points, on_cells)
