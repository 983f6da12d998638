"""Read Nastran bulk data: grid points in any system of coordinates, elements and sets."""

import re
from pathlib import Path

import numpy as np

from trusstopo.arrays import Array
from trusstopo.io.read.meshes.contents import CORNERS, Cells, Contents, Elements, Kind
from trusstopo.io.read.meshes.frames import Frame, axes_from, cylindrical, spherical
from trusstopo.io.read.meshes.includes import Includes
from trusstopo.io.read.meshes.nastran_cards import Card, cards

# A kind of cell, the most nodes after a card's number and that of its property, and such cards.
_CARDS = [
    (Kind.LINE, 2, "CROD CONROD CTUBE CBAR CBEAM CBEND"),
    (Kind.LINE, 3, "CBEAM3"),
    (Kind.TRIANGLE, 3, "CTRIA3 CTRIAR CTRIA1 CTRIA2 CTRMEM CPLSTN3 CPLSTS3"),
    (Kind.TRIANGLE, 6, "CTRIA6 CPLSTN6 CPLSTS6"),
    (Kind.QUAD, 4, "CQUAD4 CQUADR CQUAD1 CQUAD2 CSHEAR CQDMEM CPLSTN4 CPLSTS4"),
    (Kind.QUAD, 8, "CQUAD8 CPLSTN8 CPLSTS8"),
    (Kind.QUAD, 9, "CQUAD"),
    (Kind.TETRA, 10, "CTETRA"),
    (Kind.PYRAMID, 13, "CPYRAM CPYRA"),
    (Kind.WEDGE, 15, "CPENTA"),
    (Kind.HEXAHEDRON, 20, "CHEXA"),
]
ELEMENTS = {name: (kind, most) for kind, most, names in _CARDS for name in names.split()}
_LINK = re.compile(
    r"C(ELAS|DAMP|BUSH|GAP|VISC|FAST|WELD|SEAM)\w*|R(BE\d|BAR1?|ROD|SPLINE|JOINT|TRPLT1?)|MPC|GENEL"
)
_HARMLESS = re.compile(
    r"C(AERO|ONM|MASS|HBDY|ONV|ONT|LOAD|SET|SSCHD|BARAO|Y[AJS]|REEP|AMPB|ORD)\w*"
)
_MAKES_GEOMETRY = re.compile(r"C\w+|EGRID|GRID\w+|RINGAX")
_SYSTEM = re.compile(r"CORD([12])([RCS])")


class _Grids:
    """Points and systems of coordinates may be given in terms of each other, in any order."""

    def __init__(self, deck: list[Card]) -> None:
        self.cards: dict[int, Card] = {}
        self.systems: dict[int, tuple[Card, int]] = {}
        self.default = next((card.whole(1, 0) for card in deck if card.name == "GRDSET"), 0)
        self._frames: dict[int, Frame | None] = {}
        for card in deck:
            if card.name == "GRID":
                if self.cards.setdefault(card.whole(0), card).fields[:5] != card.fields[:5]:
                    raise card.place.fault(f"GRID {card.whole(0)} is defined above too; keep one")
            elif found := _SYSTEM.fullmatch(card.name):
                firsts = (0, 4) if found[1] == "1" and card.text(4) else (0,)
                self.systems |= {card.whole(first): (card, first) for first in firsts}

    def _frame(self, number: int) -> Frame:
        card, first = self.systems[number]
        if number not in self._frames:
            self._frames[number] = None
            if card.name[4] == "1":
                a, b, c = (self.point(card.whole(first + k), card) for k in (1, 2, 3))
            elif not any(card.fields[8:]):
                raise card.place.fault(f"{card.name} lacks its third point, on a second line")
            else:
                a, b, c = (self._placed(card, k, card.whole(1, 0)) for k in (2, 5, 8))
            self._frames[number] = Frame(a, axes_from(b - a, c - a, card.place)[[1, 2, 0]])
        if (frame := self._frames[number]) is None:
            raise card.place.fault(f"the system {number} is defined in terms of itself")
        return frame

    def _placed(self, card: Card, first: int, system: int) -> Array:
        a, b, c = (card.real(first + k) for k in range(3))
        if system == 0:
            return np.array([a, b, c])
        if system not in self.systems:
            raise card.place.fault(f"no CORD1 or CORD2 card defines the system {system}")
        form = self.systems[system][0].name[5]
        frame = self._frame(system)
        if form == "C":
            return frame.placed(cylindrical(a, b, c))
        return frame.placed(spherical(a, c, 90 - b) if form == "S" else np.array([a, b, c]))

    def point(self, label: int, user: Card) -> Array:
        if label not in self.cards:
            raise user.place.fault(f"GRID {label} is not defined")
        card = self.cards[label]
        return self._placed(card, 2, card.whole(1, self.default))


def _add_elements(card: Card, elements: Elements, properties: dict[str, list[int]]) -> None:
    """A rod's card may hold two elements."""
    kind, most = ELEMENTS[card.name]
    is_double = card.name in ("CROD", "CTUBE") and card.text(4)
    for first in (0, 4) if is_double else (0,):
        start = first + (1 if card.name == "CONROD" else 2)
        nodes = [card.whole(start + k) for k in range(CORNERS[kind])]
        nodes += filter(None, (card.whole(start + k, 0) for k in range(len(nodes), most)))
        pid = "" if card.name == "CONROD" else str(card.whole(first + 1, card.whole(first)))
        if (label := card.whole(first)) not in elements:
            properties.setdefault(pid, []).append(len(elements))
        elements.add(label, kind, nodes, card.place)


def _add_set(card: Card, contents: Contents, nodes: dict[int, int], cells: dict[int, int]) -> None:
    """A SET1 does not say what it holds, and is taken for one of grid points."""
    name = str(card.whole(0))
    kind = card.text(1) if card.name == "SET3" else "GRID"
    if kind not in ("GRID", "ELEM"):
        contents.passed_over[f"SET3 of {kind}"] += 1
        return
    index = nodes if kind == "GRID" else cells
    filled = [k for k in range(1 + (card.name == "SET3"), len(card.fields)) if card.text(k)]
    found = []
    for before, k, after in zip([0, *filled], filled, [*filled[1:], len(card.fields)]):
        if card.text(k) == "THRU":
            span = range(card.whole(before), card.whole(after) + 1)
            found += [place for label, place in index.items() if label in span]
        elif card.text(k).isdecimal() and int(card.text(k)) in index:
            found.append(index[int(card.text(k))])
        elif "THRU" not in (card.text(before), card.text(after)):
            contents.broken_sets[name] = f"{card.place}: '{card.text(k)}' is no {kind} of the deck"
    sets = contents.node_sets if kind == "GRID" else contents.cell_sets
    sets[name] = np.union1d(sets.get(name, []), found).astype(int)


def _pass_over(card: Card, contents: Contents) -> None:
    """Refuse or note a card that is no element, unless it is read elsewhere."""
    name = card.name
    first = name.split()[0]
    if first != name and (first == "GRID" or first in ELEMENTS or _SYSTEM.fullmatch(first)):
        raise card.place.fault("these fields are out of their columns; part them by commas")
    if _LINK.fullmatch(name):
        contents.pass_over_link(name, card.place)
    elif _MAKES_GEOMETRY.fullmatch(name) and not _HARMLESS.fullmatch(name):
        mend = "use rods, bars, beams, shells or solids"
        raise card.place.fault(f"{name} cards are not read; {mend}")
    elif name not in ("GRID", "GRDSET", "SET1", "SET3") and not _SYSTEM.fullmatch(name):
        contents.passed_over[first] += 1


def read(path: Path) -> Contents:
    includes = Includes(path)
    deck = cards(includes)
    grids = _Grids(deck)
    contents = Contents(path, "Nastran", included=includes.files, has_members=True)
    contents.labels = list(map(str, grids.cards))
    contents.points = np.reshape([grids.point(*item) for item in grids.cards.items()], (-1, 3))
    nodes = {label: k for k, label in enumerate(grids.cards)}
    elements = Elements()
    properties: dict[str, list[int]] = {}
    for card in deck:
        if indented := set(card.fields[8::8]) & {"GRID", *ELEMENTS}:
            cause = f"a {min(indented)} below this card is indented"
            raise card.place.fault(f"{cause}, so it reads as part of it")
        if card.name not in ELEMENTS:
            _pass_over(card, contents)
            continue
        if card.name in ("CBAR", "CBEAM") and any(map(card.real, range(10, 16))):
            contents.passed_over["offsets of bars from their grid points"] += 1
        _add_elements(card, elements, properties)
    contents.cells = Cells.listed(list(elements.indexed(nodes)))
    contents.cell_sets = {f"property {pid}": np.array(ks) for pid, ks in properties.items() if pid}
    cells = {label: k for k, label in enumerate(elements)}
    for card in deck:
        if card.name in ("SET1", "SET3"):
            _add_set(card, contents, nodes, cells)
    return contents
