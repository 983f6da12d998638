"""Read Abaqus and CalculiX decks: their parts, placed as instances, and the sets across them."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from trusstopo import limits
from trusstopo.arrays import distinct
from trusstopo.errors import InputError
from trusstopo.io.read.meshes.abaqus_parts import LINK, READERS, Member, Part, Sets, family
from trusstopo.io.read.meshes.abaqus_syntax import Keyword, keywords
from trusstopo.io.read.meshes.contents import Cells, Contents, Kind, cut_short
from trusstopo.io.read.meshes.frames import Frame, rotation
from trusstopo.io.read.meshes.includes import Includes

MOVE_NODES = re.compile("NCOPY|NMAP|ELCOPY|IMPORT|SYMMETRICMODELGENERATION|PARAMETERSHAPEVARIATION")
JOIN_NODES = ("TIE", "MPC", "EQUATION", "COUPLING", "KINEMATICCOUPLING", "RIGIDBODY")
NESTING = ("PART", "ASSEMBLY", "INSTANCE", "STEP")
DEEPEST = 50  # of sets within sets


@dataclass
class Instance:
    name: str
    part: Part
    frame: Frame = field(default_factory=Frame)
    nodes: dict[int, int] = field(default_factory=dict)  # from labels to places in the mesh
    cells: dict[int, int] = field(default_factory=dict)

    def sets(self, of_nodes: bool) -> Sets:
        return self.part.node_sets if of_nodes else self.part.element_sets


def _placement(keyword: Keyword) -> Frame:
    """Read a translation, and then a rotation about the line through two points."""
    rows = keyword.rows
    shifts = [row.reals(0, 3) for row in rows[:1] if len(row.fields) <= 3]
    frame = Frame(np.sum(shifts, axis=0) + np.zeros(3))
    for row in rows[len(shifts) :]:
        *ends, angle = row.reals(0, 7)
        start, end = np.reshape(ends, (2, 3))
        if len(row.fields) != 7 or (start == end).all():
            raise row.place.fault("a rotation needs two different points and an angle")
        turn = rotation(end - start, angle)
        frame = Frame(start + (frame.origin - start) @ turn, frame.axes @ turn)
    return frame


def _require_understood(keyword: Keyword) -> None:
    name = keyword.name
    fault = keyword.place.fault
    if MOVE_NODES.fullmatch(name):
        raise fault(f"{keyword.written} is not read; list what it makes in its place")
    if "=" in name and name.startswith((*READERS, *NESTING, "INCLUDE")):
        raise fault("a comma is missing after this keyword")
    looks_like_comment = keyword.written.startswith("* ") and not keyword.options
    if looks_like_comment and keyword.rows and name not in READERS:
        raise fault("a comment needs two stars, and a keyword no space after its star")


class _Deck:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.contents = Contents(path, "Abaqus", has_members=True)
        self.root = Instance("Assembly", Part())
        self.parts: dict[str, Instance] = {}
        self.instances: dict[str, Instance] = {}
        self._part = self.root.part
        self._open: list[Keyword] = []
        self._unplaced: set[str] = set()

    def _begin(self, keyword: Keyword) -> None:
        self._open.append(keyword)
        if keyword.name not in ("PART", "INSTANCE"):
            return
        name = keyword.option("NAME")
        known = self.parts if keyword.name == "PART" else self.instances
        if name.upper() in known:
            raise keyword.place.fault(f"the name '{name}' is used above too; rename one")
        if keyword.name == "PART":
            known[name.upper()] = Instance(name, Part())
            self._unplaced.add(name.upper())
        elif (source := self.parts.get(keyword.option("PART").upper())) is None:
            raise keyword.place.fault(f"the part '{keyword.option('PART')}' is not defined above")
        else:
            count = sum(len(other.part.nodes) for other in (source, *self.instances.values()))
            limits.at_most(count, limits.NODES, "nodes", f"coarsen {self.path.name}")
            known[name.upper()] = Instance(name, source.part.copy(), _placement(keyword))
            self._unplaced.discard(source.name.upper())
        self._part = known[name.upper()].part

    def take(self, keyword: Keyword) -> None:
        name = keyword.name
        contents = self.contents
        _require_understood(keyword)
        if name == "PART" and self.root.part.system is not None:
            raise keyword.place.fault("a *SYSTEM outside this part is in force; move it inside")
        if name in READERS:
            READERS[name](self._part, keyword)
        elif name in NESTING:
            self._begin(keyword)
        elif (ended := name.removeprefix("END")) in NESTING:
            self._open = [begun for begun in self._open if begun.name != ended]
            self._part = self.root.part
        elif name in JOIN_NODES:
            contents.pass_over_link(keyword.written, keyword.place)
        elif name not in ("HEADING", "PREPRINT"):
            contents.passed_over[keyword.written] += 1
        if name == "ELEMENT" and family(keyword).kind == Kind.POINTS:
            written = keyword.option("TYPE").upper()
            if LINK.fullmatch(written):
                contents.pass_over_link(written, keyword.place, len(keyword.rows))
            else:
                contents.passed_over[written] += len(keyword.rows)

    def require_whole(self, last: Keyword) -> None:
        # Some of CalculiX's own decks end with a step that has nothing in it.
        if self._open and last.name != "STEP":
            keyword = self._open[-1]
            raise cut_short(self.path, f"in the {keyword.written} of line {keyword.place.line}")
        may_be_empty = last.name == "SYSTEM" or {"NSET", "ELSET"} <= last.options.keys()
        if last.name in READERS and not last.rows and not may_be_empty:
            raise cut_short(self.path, f"after line {last.place.line}")

    def _resolved(self, member: Member, home: Instance, of_nodes: bool, depth: int) -> list[int]:
        what = member.what
        name = member.instance
        in_node_set = of_nodes and not member.of_elements
        if isinstance(what, str) and "." in what and what.upper() not in home.sets(in_node_set):
            name, _, rest = what.partition(".")
            what = int(rest) if rest.isdecimal() else rest
        if name and name.upper() not in self.instances:
            raise member.place.fault(f"there is no instance '{name}'")
        home = self.instances[name.upper()] if name else home
        index = home.nodes if of_nodes else home.cells
        if isinstance(what, range):  # which may span labels that are not in use
            labels = what if len(what) < len(index) else [label for label in index if label in what]
            return [index[label] for label in labels if label in index]
        if isinstance(what, int):
            if what not in index:
                noun = "node" if of_nodes else "element"
                raise member.place.fault(f"{noun} {what} is not defined")
            return [index[what]]
        if what.upper() not in home.sets(in_node_set) or depth > DEEPEST:
            raise member.place.fault(f"the set '{what}' is not defined before it is used")
        found = self._set(home, what.upper(), in_node_set, depth + 1)
        if member.of_elements:
            return self.contents.cells.part(np.array(found, int)).nodes.tolist()
        return found

    def _set(self, home: Instance, name: str, of_nodes: bool, depth: int = 0) -> list[int]:
        members = home.sets(of_nodes)[name]
        return [k for member in members for k in self._resolved(member, home, of_nodes, depth)]

    def _gather_sets(self, homes: list[Instance], of_nodes: bool) -> None:
        """An instance's set also goes by its bare name, if no other set has that name."""
        contents = self.contents
        sets = contents.node_sets if of_nodes else contents.cell_sets
        for home in homes:
            for key, name in home.sets(of_nodes).spelt.items():
                others = [one for one in homes if key in one.sets(True) or key in one.sets(False)]
                names = [name] if home is self.root else [f"{home.name}.{name}"]
                if home is not self.root and len(others) == 1:
                    names.append(name)
                elif not any(one is self.root for one in others):
                    choice = " or ".join(f"'{one.name}.{name}'" for one in others[:3])
                    contents.broken_sets[name] = f"several instances have it; write {choice}"
                try:
                    found = distinct(np.array(self._set(home, key, of_nodes), int))
                    sets |= dict.fromkeys(names, found)
                except InputError as error:
                    contents.broken_sets |= dict.fromkeys(names, str(error))

    def assembled(self) -> Contents:
        contents = self.contents
        if self.parts and not self.instances:
            self.instances = self.parts
            note = f"{self.path.name} has parts but no instances, so each is taken as it stands."
            contents.warnings.append(note)
            self._unplaced.clear()
        for name in sorted(self._unplaced):
            contents.passed_over[f"the part {self.parts[name].name}, which has no instance"] = 1
        homes = [*self.instances.values(), self.root]
        for place in filter(None, (home.part.surplus for home in [*homes, *self.parts.values()])):
            contents.warnings.append(f"{place}: numbers beyond an element's nodes are passed over.")
        points = []
        labels: list[str] = []
        cells: list[tuple[Kind, list[int]]] = []
        for home in homes:
            part = home.part
            home.nodes = {label: k for k, label in enumerate(part.nodes, len(labels))}
            home.cells = {label: k for k, label in enumerate(part.elements, len(cells))}
            prefix = f"{home.name}." if len(homes) > 1 else ""
            labels += [f"{prefix}{label}" for label in part.nodes]
            points.append(home.frame.placed(np.reshape(list(part.nodes.values()), (-1, 3))))
            cells += part.elements.indexed(home.nodes)
        contents.points = np.concatenate(points)
        contents.labels = labels
        contents.cells = Cells.listed(cells)
        self._gather_sets(homes, False)
        self._gather_sets(homes, True)
        return contents


def read(path: Path) -> Contents:
    includes = Includes(path)
    deck = _Deck(path)
    found = keywords(includes)
    for keyword in found:
        deck.take(keyword)
    if found:
        deck.require_whole(found[-1])
    deck.contents.included = includes.files
    return deck.assembled()
