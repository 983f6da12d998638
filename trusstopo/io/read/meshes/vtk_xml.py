"""Read VTK's XML files: unstructured grids and PolyData, with their arrays in any encoding."""

import base64
import lzma
import re
import zlib
from itertools import pairwise
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from trusstopo import limits
from trusstopo.arrays import Array, in_space
from trusstopo.errors import InputError
from trusstopo.io.read.meshes import vtk_cells
from trusstopo.io.read.meshes.contents import Cells, Contents, unreadable
from trusstopo.io.read.text import decoded, read_bytes

_APPENDED = re.compile(rb"(<AppendedData[^>]*>)\s*_")
_UNPACKERS: dict[str, Any] = {
    "vtkZLibDataCompressor": zlib.decompressobj,
    "vtkLZMADataCompressor": lzma.LZMADecompressor,
}


def _from_base64(text: bytes) -> bytes:
    """A header and its data may be encoded apart, each with its own padding."""
    return b"".join(map(base64.b64decode, re.findall(rb"[^=]+=*", b"".join(text.split()))))


class _File:
    def __init__(self, path: Path) -> None:
        self.path = path
        data = read_bytes(path)
        data = data if b"<VTKFile" in data[:4096] else decoded(data, path).encode()
        self.appended = b""
        if found := _APPENDED.search(data):
            end = data.rfind(b"</AppendedData>")
            self.appended = data[found.end() : end]
            data = data[: found.end(1)] + (data[end:] if end > 0 else b"")
        text = decoded(data, path)
        if "<!ENTITY" in text:
            raise unreadable(path, "it declares XML entities, which VTK never writes")
        try:
            self.root = ElementTree.fromstring(text.lstrip())
        except ElementTree.ParseError as error:
            line = error.position[0]
            raise unreadable(path, f"its XML is broken or cut short at line {line}") from None
        self.order: Any = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        header_type = "u8" if self.root.get("header_type") == "UInt64" else "u4"
        self.header = np.dtype(self.order + header_type)
        self.compressor = self.root.get("compressor", "")
        self.offsets = sorted(map(self._offset, self.root.iter("DataArray")))

    def _offset(self, array: Element) -> int:
        text = array.get("offset", "0")
        try:
            return int(text)
        except ValueError:
            raise unreadable(self.path, f"the offset of an array is '{text[:20]}'") from None

    def _unpacked(self, data: bytes) -> bytes:
        size = self.header.itemsize
        first = int(np.frombuffer(data, self.header, 1)[0])
        if not self.compressor:
            return np.frombuffer(data, np.uint8, first, size).tobytes()
        if self.compressor not in _UNPACKERS:
            mend = "save it with zlib or no compression"
            raise InputError(f"{self.path}: {self.compressor} is not read; {mend}")
        _, whole, _, *packed = np.frombuffer(data, self.header, 3 + first).tolist()
        most = 8 * limits.DATA_FILE_BYTES
        limits.at_most(first * whole, most, "bytes in an array", "coarsen the mesh")
        edges = (3 + first) * size + np.cumsum([0, *packed])
        unpacker = _UNPACKERS[self.compressor]
        return b"".join(unpacker().decompress(data[a:b], max(whole, 1)) for a, b in pairwise(edges))

    def _bytes(self, array: Element) -> bytes:
        if array.get("format") == "binary":
            return _from_base64((array.text or "").encode())
        start = self._offset(array)
        piece = self.appended[start : next((end for end in self.offsets if end > start), None)]
        is_raw = self.root.find("AppendedData[@encoding='raw']") is not None
        return piece if is_raw else _from_base64(piece)

    def values(self, array: Element | None, what: str) -> Array:
        if array is None:
            raise unreadable(self.path, f"it has no {what}")
        kind = array.get("type", "").lower()
        try:
            if kind == "string":
                return np.zeros(0)
            if array.get("format", "ascii") == "ascii":
                return np.array((array.text or "").split(), float)
            data = self._unpacked(self._bytes(array))
            if kind == "bit":
                return np.unpackbits(np.frombuffer(data, np.uint8))
            return np.frombuffer(data, np.dtype(kind).newbyteorder(self.order)).astype(float)
        except InputError:
            raise
        except (ValueError, TypeError, OverflowError, zlib.error, lzma.LZMAError):
            raise unreadable(self.path, f"its array of {what} is damaged") from None

    def cells(self, piece: Element, tag: str, code: int | None) -> Cells:
        def column(name: str) -> Array:
            return self.values(piece.find(f"{tag}[1]/DataArray[@Name='{name}']"), name).astype(int)

        if not (count := self.count(piece, tag)):
            return Cells()
        if code is None:
            types, ends = column("types"), column("offsets")[:count]
        else:  # one type too many shows a wrong count, which may be too large to allocate
            ends = column("offsets")[:count]
            types = np.full(min(count, len(ends) + 1), code)
        return vtk_cells.typed(types, ends, column("connectivity"), self.path)

    def count(self, piece: Element, what: str) -> int:
        if not (text := piece.get(f"NumberOf{what}", "0").strip()).isdecimal():
            raise unreadable(self.path, f"its number of {what} is '{text[:20]}'")
        return int(text)

    def arrays(self, holder: Element | None, count: int, into: dict[str, list[Array]]) -> None:
        for array in () if holder is None else holder.findall("DataArray"):
            name = array.get("Name", "")
            values = self.values(array, name)
            is_padded = array.get("type") == "Bit"
            into.setdefault(name, []).append(values[:count] if is_padded else values)


def read(path: Path) -> Contents:
    file = _File(path)
    kind = file.root.get("type")
    if kind not in ("UnstructuredGrid", "PolyData"):
        held = kind or "no VTK data"
        raise unreadable(path, f"it holds {held}, and not an unstructured grid or PolyData")
    lists = zip(("Verts", "Lines", "Polys", "Strips"), vtk_cells.POLYDATA)
    codes: dict[str, int | None] = dict(lists) if kind == "PolyData" else {"Cells": None}
    points = np.zeros((0, 3))
    blocks = []
    on_points: dict[str, list[Array]] = {}
    on_cells: dict[str, list[Array]] = {}
    for piece in file.root.iter("Piece"):
        count = file.count(piece, "Points")
        flat = file.values(piece.find("Points/DataArray"), "points") if count else np.zeros(0)
        if flat.size not in (2 * count, 3 * count):
            raise unreadable(path, f"its points are not the {count} that it says")
        cells = Cells.joined([file.cells(piece, tag, code) for tag, code in codes.items()])
        is_missing = (cells.nodes < 0) | (cells.nodes >= count)
        cells.nodes = np.where(is_missing, -1, cells.nodes + len(points))
        blocks.append(cells)
        if count:
            points = np.r_[points, in_space(flat.reshape(count, -1))]
        file.arrays(piece.find("PointData"), count, on_points)
        file.arrays(piece.find("CellData"), len(cells.kinds), on_cells)
    point_arrays = {name: np.concatenate(parts) for name, parts in on_points.items()}
    cell_arrays = {name: np.concatenate(parts) for name, parts in on_cells.items()}
    return vtk_cells.contents_of(path, points, Cells.joined(blocks), point_arrays, cell_arrays)
