"""List the items of a result's schedule, and the marks of its bars."""

from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.io.write.profiles import section_names
from trusstopo.models.bar_materials import bar_materials, material_words
from trusstopo.models.marks import pieces_of
from trusstopo.solution import Solution


class Item(NamedTuple):
    """An item is all the pieces of one section, material, orientation and length."""

    mark: str
    section: str
    material: str
    length: float
    pieces: int
    bars: Array
    mass: float | None


def items(solution: Solution) -> list[Item]:
    names = section_names(solution)
    materials, rows = bar_materials(solution)
    pieces = pieces_of(solution, names)
    bar_marks = pieces.bar_marks
    masses = solution.masses
    counts = np.bincount(pieces.ranks)
    lengths = np.bincount(pieces.ranks, pieces.lengths) / counts
    ranks = pieces.ranks[pieces.of_bars]
    groups = np.split(np.argsort(ranks, kind="stable"), np.cumsum(np.bincount(ranks))[:-1])
    found = []
    for bars, length, count in zip(groups, lengths.tolist(), counts.tolist()):
        material = material_words(materials[rows[bars[0]]])
        mass = None if masses is None else float(masses[bars].sum())
        found.append(Item(bar_marks[bars[0]], names[bars[0]], material, length, count, bars, mass))
    return found


def marks(solution: Solution) -> Array:
    """Return the mark of each bar."""
    return pieces_of(solution, section_names(solution)).bar_marks
