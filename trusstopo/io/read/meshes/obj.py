"""Read the vertices, lines and faces of Wavefront OBJ. Its groups and objects are the sets."""

from collections import defaultdict
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import numpy as np

from trusstopo.io.read.meshes.contents import Cells, Contents, Kind, Place
from trusstopo.io.read.text import read_text

_FEWEST = {"p": 1, "l": 2, "f": 3}
_CURVED = ("curv", "curv2", "surf", "call")


def _vertex(words: list[str], place: Place) -> list[float]:
    """A weight or a colour may follow the coordinates."""
    with suppress(ValueError):
        x, y, z = map(float, words[:3])
        return [x, y, z]
    raise place.fault("a vertex needs three numbers")


def _indices(key: str, words: list[str], known: int, place: Place) -> list[int]:
    """Return indices from 0. A negative number counts back from the last vertex so far."""
    texts = [word.partition("/")[0] for word in words]
    if len(texts) < _FEWEST[key] or not all(text.removeprefix("-").isdecimal() for text in texts):
        raise place.fault(f"'{key}' needs the numbers of {_FEWEST[key]} or more vertices")
    return [n - 1 if n >= 0 else n + known for n in map(int, texts)]


def read(path: Path) -> Contents:
    contents = Contents(path, "OBJ", repeats_points=True)
    points: list[list[float]] = []
    cells: list[tuple[Kind, list[int]]] = []
    places: list[Place] = []
    sets = defaultdict(list)
    names: dict[str, list[str]] = {"g": [], "o": []}
    held = ""
    for number, line in enumerate(read_text(path).split("\n"), 1):
        line = held + line.partition("#")[0].rstrip()
        if held := line.removesuffix("\\") + " " if line.endswith("\\") else "":
            continue
        place = Place(path, number)
        key, *words = line.split() or [""]
        key = key.lower()
        if key == "v":
            points.append(_vertex(words, place))
        elif key in names:
            names[key] = words if key == "g" else [" ".join(words)]
        elif key in _FEWEST:
            nodes = _indices(key, words, len(points), place)
            kind = {"p": Kind.POINTS, "l": Kind.LINE, "f": Kind.POLYGON}[key]
            for corners in pairwise(nodes) if key == "l" else [nodes]:
                for name in names["g"] + names["o"]:
                    sets[name].append(len(cells))
                cells.append((kind, list(corners)))
                places.append(place)
        elif key in _CURVED:
            raise place.fault(f"'{key}' is not read; export the model as polygons and polylines")
        elif key:
            contents.passed_over[f"'{key[:20]}' lines"] += 1
    for (_, nodes), place in zip(cells, places):
        if min(nodes) < 0 or max(nodes) >= len(points):
            raise place.fault(f"this names a vertex that is missing; there are {len(points)}")
    contents.points = np.reshape(points, (-1, 3))
    contents.cells = Cells.listed(cells)
    contents.cell_sets = {name: np.array(chosen) for name, chosen in sets.items()}
    return contents
