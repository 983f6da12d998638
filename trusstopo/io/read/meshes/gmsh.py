"""Read gmsh's .msh, versions 2 and 4.1, as text or binary. Physical groups are the sets."""

import re
from collections import defaultdict
from functools import partial
from pathlib import Path

import numpy as np

from trusstopo.arrays import Array, locate
from trusstopo.io.read.meshes import others
from trusstopo.io.read.meshes.contents import Cells, Contents, Kind, cut_short, unreadable
from trusstopo.io.read.meshes.cursor import Cursor

# For each kind, the dimension, and the number of nodes of each of its types.
_TYPES = {
    Kind.POINTS: (0, {15: 1}),
    Kind.LINE: (1, {1: 2, 8: 3, 26: 4, 27: 5, 28: 6}),
    Kind.TRIANGLE: (2, {2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21}),
    Kind.QUAD: (2, {3: 4, 10: 9, 16: 8, 36: 16, 37: 25}),
    Kind.TETRA: (3, {4: 4, 11: 10, 29: 20, 30: 35, 31: 56}),
    Kind.HEXAHEDRON: (3, {5: 8, 12: 27, 17: 20, 92: 64, 93: 125}),
    Kind.WEDGE: (3, {6: 6, 13: 18, 18: 15}),
    Kind.PYRAMID: (3, {7: 5, 14: 14, 19: 13}),
}
TYPES = {code: (kind, axes, n) for kind, (axes, ns) in _TYPES.items() for code, n in ns.items()}
_ENTITIES = ("point", "curve", "surface", "volume")  # by their dimension
Group = tuple[int, int]  # a dimension and a tag


class _Reader:
    def __init__(self, cursor: Cursor, size: str) -> None:
        self.cursor = cursor
        self.size = size  # the type of a count in version 4
        self.names: dict[Group, str] = {}
        self.entities: dict[Group, list[int]] = {}
        self.tags = [np.zeros(0, int)]
        self.points = [np.zeros((0, 3))]
        self.blocks: list[Cells] = []
        self.count = 0
        self.groups: dict[Group, list[Array]] = defaultdict(list)

    def _type(self, code: int) -> tuple[Kind, int, int]:
        if code not in TYPES:
            mend = "mesh at order 1 or 2"
            raise self.cursor.fault(f"elements of gmsh's type {code} are not read; {mend}")
        return TYPES[code]

    def _count(self) -> int:
        return self.cursor.whole(self.cursor.line().split(), 0)

    def physical_names(self) -> None:
        for _ in range(self._count()):
            if not (found := re.fullmatch(r'(\d)\s+(\d+)\s+"?(.*?)"?', self.cursor.line())):
                raise self.cursor.fault("a dimension, a number and a name are due")
            self.names[int(found[1]), int(found[2])] = found[3]

    def read_entities(self) -> None:
        take = partial(self.cursor.numbers, what="entities")
        for axes, count in enumerate(take(self.size, 4)):
            for _ in range(count):
                tag = int(take("i4", 1)[0])
                take("f8", 6 if axes else 3)
                self.entities[axes, tag] = np.abs(take("i4", take(self.size, 1)[0])).tolist()
                take("i4", take(self.size, 1)[0] if axes else 0)

    def old_nodes(self) -> None:
        cursor = self.cursor
        count = self._count()
        if cursor.order:
            form = np.dtype([("tag", cursor.order + "i4"), ("at", cursor.order + "f8", 3)])
            rows = cursor.records(form, count, "nodes")
            table = np.c_[rows["tag"], rows["at"]]
        else:
            table = cursor.numbers("f8", 4 * count, "nodes").reshape(-1, 4)
        self.tags.append(table[:, 0].astype(int))
        self.points.append(table[:, 1:])

    def nodes(self) -> None:
        take = self.cursor.numbers
        for _ in range(take(self.size, 4, "nodes")[0]):
            axes, _, is_parametric = take("i4", 3, "nodes")
            count = take(self.size, 1, "nodes")[0]
            width = 3 + abs(axes) if is_parametric else 3
            self.tags.append(take(self.size, count, "nodes"))
            self.points.append(take("f8", count * width, "nodes").reshape(-1, width)[:, :3])

    def _old_rows(self) -> list[tuple[int, int, list[int]]]:
        """Return each element's type, physical group and nodes."""
        cursor = self.cursor
        total = self._count()
        rows: list[tuple[int, int, list[int]]] = []
        while len(rows) < total:
            if cursor.order:
                code, count, tags = cursor.numbers("i4", 3, "elements").tolist()
                width = 1 + abs(tags) + self._type(code)[2]
                table = cursor.numbers("i4", count * width, "elements").reshape(-1, width).tolist()
                rows += [(code, row[1] if tags else 0, row[1 + tags :]) for row in table]
                continue
            if not (words := cursor.line().split()):
                raise cut_short(cursor.path, "in its elements")
            code, tags = cursor.whole(words, 1), cursor.whole(words, 2)
            if len(words) != 3 + tags + self._type(code)[2]:
                raise cursor.fault(f"element {words[0]} has a wrong number of nodes for its type")
            nodes = [cursor.whole(words, k) for k in range(3 + tags, len(words))]
            rows.append((code, tags and cursor.whole(words, 3), nodes))
        return rows

    def old_elements(self) -> None:
        """An element in several groups is written once for each."""
        places: dict[tuple[int, ...], int] = {}
        cells: list[tuple[Kind, list[int]]] = []
        members: dict[Group, list[int]] = defaultdict(list)
        for code, group, nodes in self._old_rows():
            kind, axes, _ = TYPES[code]
            if (key := (code, *sorted(nodes))) not in places:
                places[key] = self.count + len(cells)
                cells.append((kind, nodes))
            members[axes, group].append(places[key])
        for physical, chosen in members.items():
            self.groups[physical].append(np.array(chosen))
        self.blocks.append(Cells.listed(cells))
        self.count += len(cells)

    def elements(self) -> None:
        take = self.cursor.numbers
        for _ in range(take(self.size, 4, "elements")[0]):
            axes, entity, code = take("i4", 3, "elements").tolist()
            count = take(self.size, 1, "elements")[0]
            kind, _, size = self._type(code)
            rows = take(self.size, count * (size + 1), "elements").reshape(-1, size + 1)
            self.blocks.append(Cells.block(kind, rows[:, 1:]))
            for group in self.entities.get((axes, entity), []):
                self.groups[axes, group].append(self.count + np.arange(count))
            self.count += count

    def contents(self, contents: Contents) -> Contents:
        tags = np.concatenate(self.tags)
        contents.points = np.concatenate(self.points)
        contents.labels = list(map(str, tags.tolist()))
        contents.cells = Cells.joined(self.blocks)
        if len(tags):
            contents.cells.nodes = locate(contents.cells.nodes, tags)
        for (axes, tag), parts in self.groups.items():
            if tag:
                name = self.names.get((axes, tag), f"{_ENTITIES[axes]} {tag}")
                earlier = contents.cell_sets.get(name, parts[0])
                contents.cell_sets[name] = np.union1d(earlier, np.concatenate(parts))
        return contents


def read(path: Path) -> Contents:
    cursor = Cursor(path, rb"\$MeshFormat\s+[\d.]+ 1 |\A\s*\(")
    if cursor.starts_with(b"("):  # Fluent has this suffix too
        return others.read(path)
    while (line := cursor.line()) != "$MeshFormat":
        if not line:
            raise unreadable(path, "it has no $MeshFormat")
    if len(words := cursor.line().split()) != 3:
        raise cut_short(path, "in its heading")
    if words[0] in ("4", "4.0"):
        return others.read(path)
    is_old = words[0].startswith("2")
    if words[0] != "4.1" and not is_old:
        raise cursor.fault(f"version {words[0]} is not read; save it as version 4.1 or 2.2")
    if words[1] == "1":
        cursor.order = "<"
        cursor.order = "<" if cursor.numbers("i4", 1, "heading")[0] == 1 else ">"
    reader = _Reader(cursor, "u4" if words[2] == "4" else "u8")
    contents = Contents(path, f"gmsh {words[0]}")
    sections = {
        "$PhysicalNames": reader.physical_names,
        "$Entities": reader.read_entities,
        "$Nodes": reader.old_nodes if is_old else reader.nodes,
        "$Elements": reader.old_elements if is_old else reader.elements,
    }
    seen = set()
    name = "$MeshFormat"
    while name:
        if name in ("$PartitionedEntities", "$ParametricNodes"):
            raise cursor.fault(f"{name} is not read; save the mesh without that option")
        ending = f"$End{name[1:]}"
        if (end := cursor.data.find(ending.encode(), cursor.at)) < 0:
            raise cut_short(path, f"in {name[:30]}")
        if name in sections:
            sections[name]()
            if cursor.line() != ending:
                raise cursor.fault(f"{name} holds more than its counts say")
        else:
            if name != "$MeshFormat":
                contents.passed_over[name] += 1
            cursor.at = end + len(ending)
        seen.add(name)
        name = cursor.line()
    if "$Elements" not in seen:
        raise cut_short(path, "before its elements")
    return reader.contents(contents)
