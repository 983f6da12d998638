"""A truss that is to be checked, and how it matches its problem."""

from dataclasses import dataclass

from trusstopo.arrays import Array
from trusstopo.structure.sections import Sections


@dataclass(frozen=True)
class Given:
    nodes: Array
    bars: Array
    areas: Array
    ids: Array  # of each bar in the problem's list, or -1
    origins: Array  # of each joint: the node of those bars that it stands for, or -1
    numbers: Array  # from 1, by which reports name the bars
    picks: Array | None = None  # rows of the catalogue, or -1
    sections: Sections | None = None  # of each bar, if a user gave them
    held: Array | None = None  # whether each joint is supported, if its file says
    labels: Array | None = None  # of the joints, if their file numbers them otherwise
    warnings: tuple[str, ...] = ()  # of what its files hold and the check passes over
    notes: tuple[str, ...] = ()  # on how they were read
