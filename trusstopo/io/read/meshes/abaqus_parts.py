"""Read the nodes, elements and sets of one part of an Abaqus deck, or of a deck without parts."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np

from trusstopo import limits
from trusstopo.arrays import Array
from trusstopo.io.read.meshes.abaqus_syntax import Keyword, Row
from trusstopo.io.read.meshes.contents import Elements, Kind, Place
from trusstopo.io.read.meshes.frames import Frame, axes_from, cylindrical, spherical

_TRUSS = re.compile(r"(?:T[23]D|DC1D|R2D|RB[23]D)([23])[A-Z]*")
_BEAM = re.compile(r"(?:B|PIPE|ELBOW)[23]([123])[A-Z]*|FRAME[23]D")
_FACE = re.compile(
    r"(?:CPS|CPEG?|CG?AX|[AD]C(?:2D|AX)|COH(?:2D|AX)|(?:SF)?M3D|R3D|D?S|US|STRI)([34689])\w*"
)
_SOLID = re.compile(r"(?:(?:[ADE]?C|F|COH)3D|SC|CSS)(\d+)[A-Z]*")
LINK = re.compile(r"SPRING[2A]|DASHPOT[2A]|GAP\w+|CONN[23]D2|JOINT\w+|ITS\w+|DCOUP[23]D|D")
_POINT = re.compile(r"MASS|ROTARYI|HEATCAP|SPRING1|DASHPOT1")
_FACES = {3: Kind.TRIANGLE, 6: Kind.TRIANGLE, 4: Kind.QUAD, 8: Kind.QUAD, 9: Kind.QUAD}
_SOLIDS = {
    **dict.fromkeys((4, 10), Kind.TETRA),
    **dict.fromkeys((5, 13), Kind.PYRAMID),
    **dict.fromkeys((6, 15), Kind.WEDGE),
    **dict.fromkeys((8, 20, 27), Kind.HEXAHEDRON),
}


class Family(NamedTuple):
    kind: Kind
    nodes: int  # or 0 for as many as stand on its line
    spare: int = 0  # a beam may add a node that only turns its section


def family(keyword: Keyword) -> Family:
    name = keyword.option("TYPE").upper().replace(" ", "")
    if found := _TRUSS.fullmatch(name):
        return Family(Kind.LINE, int(found[1]))
    if found := _BEAM.fullmatch(name):
        return Family(Kind.LINE, 2 + (found[1] == "2"), 1)
    if found := _FACE.fullmatch(name):
        return Family(_FACES[int(found[1])], int(found[1]))
    if (found := _SOLID.fullmatch(name)) and int(found[1]) in _SOLIDS:
        return Family(_SOLIDS[int(found[1])], int(found[1]))
    if LINK.fullmatch(name) or _POINT.fullmatch(name):
        return Family(Kind.POINTS, 0)
    raise keyword.place.fault(
        f"elements of type {name} are not read; use truss, beam, plane, shell or solid elements"
    )


class Member(NamedTuple):
    """A set's entry is a label, a range of labels, or the name of another set."""

    what: int | range | str
    place: Place
    instance: str = ""
    of_elements: bool = False  # the nodes of the element set of that name


class Sets(dict[str, list[Member]]):
    """The sets are keyed by their names in capitals."""

    def __init__(self) -> None:
        self.spelt: dict[str, str] = {}

    def add(self, name: str, members: list[Member]) -> None:
        self.spelt.setdefault(name.upper(), name)
        self.setdefault(name.upper(), []).extend(members)


def _steps(row: Row) -> range:
    first = row.whole(0)
    last = row.whole(1, first)
    step = row.whole(2, 1) or 1
    if (last - first) * step < 0:
        raise row.place.fault(f"steps of {step} do not lead from {first} to {last}")
    return range(first, last + (1 if step > 0 else -1), step)


@dataclass
class Part:
    nodes: dict[int, Array | list[float]] = field(default_factory=dict)
    elements: Elements = field(default_factory=Elements)
    node_sets: Sets = field(default_factory=Sets)
    element_sets: Sets = field(default_factory=Sets)
    system: Frame | None = None
    surplus: Place | None = None  # of the first element with more numbers than its type has nodes

    def copy(self) -> "Part":
        """Return a copy to which an instance may add."""
        part = Part(dict(self.nodes), Elements(self.elements))
        for new, old in ((part.node_sets, self.node_sets), (part.element_sets, self.element_sets)):
            for key, members in old.items():
                new.add(old.spelt[key], members)
        return part

    def _enter(self, keyword: Keyword, key: str, labels: Iterable[int]) -> None:
        sets = self.node_sets if key == "NSET" else self.element_sets
        if name := keyword.options.get(key):
            sets.add(name, [Member(label, keyword.place) for label in labels])

    def read_nodes(self, keyword: Keyword) -> None:
        forms = {"R": None, "C": cylindrical, "S": spherical}
        if (form := keyword.options.get("SYSTEM", "R").upper()) not in forms:
            raise keyword.place.fault(f"SYSTEM={form} is not one of R, C and S")
        mend = f"coarsen {keyword.place.path.name}"
        limits.at_most(len(keyword.rows), limits.NODES, "nodes", mend)
        labels = [row.whole(0) for row in keyword.rows]
        for label, row in zip(labels, keyword.rows):
            values = row.reals(1, 3)
            point = convert(*values) if (convert := forms[form]) else values
            point = point if self.system is None else self.system.placed(np.array(point))
            if label in self.nodes and not np.allclose(self.nodes[label], point, 1e-9, 0):
                raise row.place.fault(f"node {label} is defined above at another place; keep one")
            self.nodes[label] = point
        self._enter(keyword, "NSET", labels)

    def read_system(self, keyword: Keyword) -> None:
        self.system = None
        if rows := keyword.rows:
            origin, ahead = np.reshape(rows[0].reals(0, 6), (2, 3))
            along = ahead - origin if any(rows[0].fields[3:]) else np.eye(3)[0]
            if len(rows) > 1:
                across = np.array(rows[1].reals(0, 3)) - origin
            else:  # the local z is then the global one
                along = along * [1, 1, 0]
                across = np.cross([0, 0, 1], along)
            self.system = Frame(origin, axes_from(along, across, keyword.place))

    def _interpolate(self, keyword: Keyword, labels: range, row: Row) -> None:
        limits.at_most(len(self.nodes) + len(labels), limits.NODES, "nodes", f"see {row.place}")
        first, last = labels[0], labels[-1]
        if missing := [end for end in (first, last) if end not in self.nodes]:
            raise row.place.fault(f"node {missing[0]} is not defined above")
        self.nodes |= zip(labels, np.linspace(self.nodes[first], self.nodes[last], len(labels)))
        self._enter(keyword, "NSET", labels)

    def generate_nodes(self, keyword: Keyword) -> None:
        if keyword.options.get("LINE", "L").upper() != "L":
            raise keyword.place.fault("*NGEN is read only along straight lines; list these nodes")
        for row in keyword.rows:
            if (labels := _steps(row))[-1] != row.whole(1):
                raise row.place.fault("these steps do not end at the last node")
            self._interpolate(keyword, labels, row)

    def _listed(self, name: str, row: Row) -> list[int]:
        members = self.node_sets.get(name.upper(), [])
        if not members or any(isinstance(member.what, str) for member in members):
            raise row.place.fault(f"*NFILL needs '{name}' as a set of node numbers, defined above")
        listed = {member.what for member in members if isinstance(member.what, int)}
        spans = [member.what for member in members if isinstance(member.what, range)]
        return sorted(listed | {n for n in self.nodes for span in spans if n in span})

    def fill_nodes(self, keyword: Keyword) -> None:
        if unread := set(keyword.options) - {"NSET"}:
            raise keyword.place.fault(f"*NFILL with {min(unread)} is not read; list these nodes")
        for row in keyword.rows:
            intervals = row.whole(2)
            step = row.whole(3, 1) or 1
            for first, last in zip(*(self._listed(name, row) for name in row.fields[:2])):
                if intervals < 1 or first + intervals * step != last:
                    raise row.place.fault(f"these steps do not lead from node {first} to {last}")
                self._interpolate(keyword, range(first, last + step, step), row)

    def read_elements(self, keyword: Keyword) -> None:
        kind, count, spare = family(keyword)
        rows = iter(keyword.rows)
        labels = []
        for row in rows:
            place = row.place
            if not count:  # its nodes may be those of other instances
                nodes = [int(text) for text in row.fields[1:] if text.isdecimal()]
                nodes = [node for node in nodes if node in self.nodes]
                self.elements.add(row.whole(0), kind, nodes, place)
                labels.append(row.whole(0))
                continue
            numbers = [row.whole(k, 0) for k in range(len(row.fields))]
            while len(numbers) <= count and (row.goes_on or count > 8):
                if (following := next(rows, None)) is None:
                    break
                row = following
                numbers += [row.whole(k, 0) for k in range(len(row.fields))]
            label, *nodes = numbers
            is_long = any(nodes[count + spare :])
            if is_long and row.place == place:  # CalculiX reads such a deck
                self.surplus = self.surplus or place
            elif is_long or len(nodes) < count:
                expected = f"a {keyword.options['TYPE']} has {count}"
                raise place.fault(f"element {label} has {len(nodes)} nodes, and {expected}")
            nodes = nodes[:count]
            nodes = [nodes[0], nodes[2], nodes[1]] if kind == Kind.LINE and count == 3 else nodes
            self.elements.add(label, kind, list(filter(None, nodes)), place)
            labels.append(label)
        self._enter(keyword, "ELSET", labels)

    def generate_elements(self, keyword: Keyword) -> None:
        for row in keyword.rows:
            if (master := self.elements.get(row.whole(0))) is None:
                raise row.place.fault(f"element {row.whole(0)} is not defined above")
            counts, *steps = np.array([row.whole(k, 1) or 1 for k in range(1, 10)]).reshape(3, 3).T
            total = int(counts.prod(dtype=float))
            limits.at_most(total, limits.LISTED_BARS, "elements", f"see {row.place}")
            labels = []
            for place in product(*map(range, counts[::-1])):
                by_node, by_label = (int(step @ place[::-1]) for step in steps)
                labels.append(row.whole(0) + by_label)
                nodes = [node + by_node for node in master.nodes]
                self.elements.add(labels[-1], master.kind, nodes, row.place)
            self._enter(keyword, "ELSET", labels)

    def _members(self, keyword: Keyword, sets: Sets) -> Iterator[Member]:
        instance = keyword.options.get("INSTANCE", "")
        if keyword.name == "NSET" and "ELSET" in keyword.options:
            names = [keyword.options["ELSET"], *(f for row in keyword.rows for f in row.fields)]
            yield from (Member(name, keyword.place, instance, True) for name in names if name)
            return
        for row in keyword.rows:
            if "GENERATE" in keyword.options:
                yield Member(_steps(row), row.place, instance)
                continue
            for text in filter(None, row.fields):
                if text.isdecimal():
                    yield Member(int(text), row.place, instance)
                elif text.upper() in sets and not instance:  # as that set is now
                    yield from list(sets[text.upper()])
                else:
                    yield Member(text, row.place, instance)

    def read_set(self, keyword: Keyword) -> None:
        sets = self.node_sets if keyword.name == "NSET" else self.element_sets
        members = list(dict.fromkeys(self._members(keyword, sets)))
        sets.add(keyword.option(keyword.name), members)


READERS = {
    "NODE": Part.read_nodes,
    "SYSTEM": Part.read_system,
    "NGEN": Part.generate_nodes,
    "NFILL": Part.fill_nodes,
    "ELEMENT": Part.read_elements,
    "ELGEN": Part.generate_elements,
    "NSET": Part.read_set,
    "ELSET": Part.read_set,
}
