"""Find the pieces that a truss is cut from, and mark those alike that are cut alike.

A piece is a whole member where the problem has a cost or welded joints, and otherwise a bar.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.models.bar_materials import bar_materials
from trusstopo.solution import Member, Solution
from trusstopo.structure.domain import MATCH, model_size
from trusstopo.structure.members import SAME_LENGTH


class Pieces(NamedTuple):
    of_bars: Array  # each bar's piece, from 0
    lengths: Array  # (pieces,)
    ranks: Array  # (pieces,): the place of its mark in the schedule, from 0

    @property
    def bar_marks(self) -> Array:
        names = np.array([f"M{rank + 1}" for rank in range(self.ranks.max() + 1)], object)
        return names[self.ranks[self.of_bars]]


def is_by_member(solution: Solution) -> bool:
    is_fabricated = solution.cost is not None or solution.joints is not None
    return is_fabricated and solution.members is not None


def kinds(solution: Solution, names: Sequence[str]) -> Array:
    """Number the bars so that those of one section's name and one material are alike."""
    keys = np.rec.fromarrays([np.array(names), bar_materials(solution)[1]])
    return np.unique(keys, return_inverse=True)[1]


def _along_members(members: Sequence[Member], kind: Array) -> Array:
    """Label each bar's piece. A member is cut where its bars stand differently."""
    order = np.concatenate([member.bars for member in members])
    owners = np.repeat(np.arange(len(members)), [len(member.bars) for member in members])
    is_new = (np.diff(owners, prepend=0) != 0) | (np.diff(kind[order], prepend=kind[order[0]]) != 0)
    labels = np.empty(len(order), int)
    labels[order] = np.cumsum(is_new)
    return labels


def pieces_of(solution: Solution, names: Sequence[str]) -> Pieces:
    """The marks run from the heaviest section down, and within it from the longest piece."""
    keys = 2 * kinds(solution, names) + (0 if solution.turned is None else solution.turned)
    of_bars = np.arange(len(keys))
    tolerance = MATCH
    if is_by_member(solution):
        # A family's names are rounded, and its sections are priced apart by their areas.
        keys = np.unique(np.rec.fromarrays([keys, solution.areas]), return_inverse=True)[1]
        of_bars = _along_members(solution.members or (), keys)
        tolerance = SAME_LENGTH
    _, first, kind = np.unique(keys, return_index=True, return_inverse=True)
    kind = kind[np.unique(of_bars, return_index=True)[1]]
    lengths = np.bincount(of_bars, solution.lengths)
    order = np.lexsort((-lengths, kind, -solution.areas[first][kind]))
    differs = np.abs(np.diff(lengths[order])) > tolerance * model_size(solution.nodes)
    ranks = np.zeros(len(order), int)
    ranks[order[1:]] = np.cumsum(differs | (np.diff(kind[order]) != 0))
    return Pieces(of_bars, lengths, ranks)


def marked_members(solution: Solution) -> tuple[Member, ...]:
    """Give a design's members their marks. One that is cut from unlike pieces has all of theirs."""
    marks = pieces_of(solution, solution.sections or ()).bar_marks
    return tuple(
        member._replace(mark="+".join(dict.fromkeys(marks[list(member.bars)])))
        for member in solution.members or ()
    )
