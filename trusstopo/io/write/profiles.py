"""Find the cross-sections of a result's bars, and the marks by which they are scheduled."""

from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.solution import Solution
from trusstopo.structure.domain import MATCH, model_size
from trusstopo.structure.sections import tube_names


class Profiles(NamedTuple):
    widths: Array  # diameters, or sides if they are square
    walls: Array
    square: bool

    @property
    def hollow(self) -> Array:
        return 2 * self.walls < (1 - 1e-9) * self.widths


def profiles(solution: Solution) -> Profiles:
    """A file of the first release has only the areas, so its bars are taken as solid and round."""
    if solution.widths is None or solution.walls is None:
        widths = 2 * np.sqrt(solution.areas / np.pi)
        return Profiles(widths, widths / 2, False)
    return Profiles(solution.widths, solution.walls, solution.square)


def section_names(solution: Solution) -> list[str]:
    widths, walls, _ = profiles(solution)
    return list(solution.sections or tube_names(widths, walls, solution.units.get("length", "")))


class Item(NamedTuple):
    """An item of the schedule is all the bars of one section and length."""

    mark: str
    section: str
    length: float
    bars: Array
    mass: float | None


def items(solution: Solution) -> list[Item]:
    """Return the schedule, with the heaviest sections first and then the longest bars."""
    names = np.array(section_names(solution))
    _, first, section = np.unique(names, return_index=True, return_inverse=True)
    lengths = solution.lengths
    volumes = solution.volumes
    order = np.lexsort((-lengths, section, -solution.areas[first][section]))
    differs = np.abs(np.diff(lengths[order])) > MATCH * model_size(solution.nodes)
    density = solution.mass and solution.mass / solution.volume
    groups = np.split(order, 1 + np.flatnonzero(differs | (np.diff(section[order]) != 0)))
    found = []
    for k, bars in enumerate(groups, 1):
        length = float(lengths[bars].mean())
        mass = density and float(density * volumes[bars].sum())
        found.append(Item(f"M{k}", str(names[bars[0]]), length, np.sort(bars), mass))
    return found


def marks(solution: Solution) -> Array:
    """Return the mark of each bar."""
    found = np.empty(len(solution.bars), object)
    for item in items(solution):
        found[item.bars] = item.mark
    return found
