"""The patterns of loads that decide the joints.

A joint is built one way for all patterns, so it is not enough to know the worst for the truss. Each
brace keeps the worst for each of its details, and each bar that which compresses it most.
"""

from typing import NamedTuple

import numpy as np

from trusstopo.analysis.patterns import every_pattern, switched_cases
from trusstopo.arrays import Array
from trusstopo.rules.batch import Batch
from trusstopo.rules.joints.evaluation import Evaluation
from trusstopo.structure.loading import LoadPattern, pattern_name
from trusstopo.structure.truss import Truss

AT_ONCE = 1 << 16  # forces, in the patterns that are checked together


class Cases(NamedTuple):
    """The listed cases for strength come first, and then the patterns."""

    names: tuple[str, ...]
    forces: Array
    patterns: list[LoadPattern]


def _decisive(batch: Batch, forces: Array) -> Array:
    """Return the rows of these forces that govern anything."""
    evaluation = Evaluation(batch, forces)
    faces = evaluation.faces
    shares = [*faces.shares, *faces.gap_shares, evaluation.beam_columns().shares, -forces]
    return np.unique(np.concatenate(shares, axis=1).argmax(axis=0))


def deciding_cases(truss: Truss) -> Cases:
    listed = truss.strength_forces
    cases = [case for case in switched_cases(truss) if case.is_for_strength]
    batch = Batch.of(truss)
    kept: list[LoadPattern] = []
    forces = listed
    # The first sweep settles the details, on which the chords' moments depend.
    for case in cases * 2:
        patterns = every_pattern(len(case.fields))
        for part in np.array_split(patterns, 1 + len(patterns) * len(truss.bars) // AT_ONCE):
            tried = np.concatenate([forces, case.forces(part)])
            rows = _decisive(batch, tried)
            old, new = rows[rows < len(forces)], rows[rows >= len(forces)] - len(forces)
            kept = [kept[row - len(listed)] for row in old if row >= len(listed)]
            kept += [(case.name, on) for on in part[new]]
            forces = np.concatenate([listed, tried[rows[rows >= len(listed)]]])
    names = {name: row for row, name in enumerate(truss.ground.cases[: len(listed)])}
    for row, (name, on) in enumerate(kept, len(listed)):
        names.setdefault(name if on.all() else pattern_name(name, on), row)
    rows = np.array(list(names.values()), int)
    unlisted = [kept[row - len(listed)] for row in rows[len(listed) :]]
    return Cases(tuple(names), forces[rows], unlisted)
