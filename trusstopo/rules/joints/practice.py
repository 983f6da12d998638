"""What the code allows and a fabricator would rather not weld. The search pays a surcharge for it,
so a design has it only where nothing else will do. No check depends on this."""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules.bar_pairs import BarPairs
from trusstopo.rules.joints.evaluation import Evaluation
from trusstopo.structure.clashes import end_pairs
from trusstopo.structure.truss import Truss, remembered

STOUT_BRACE = 0.05  # of the cost, for a brace as wide as its chord and with no thinner a wall
MOST_FOR_STOUT = 0.3
HEEL = np.radians(15)  # the least angle that is wanted between two bars at a support
SHARP_HEEL = 0.15  # of the cost, for one of half that
SHARPEST = 1.5e-3  # radians, under which it costs no more


@remembered
def _heels(layout: Truss) -> BarPairs:
    """Return the pairs of bars that meet at a support."""
    first, second = end_pairs(layout.bars)
    is_heel = layout.restraints.supported[layout.bars.ravel()[first]]
    return BarPairs.of_ends(first[is_heel], second[is_heel])


def surcharges(evaluation: Evaluation) -> Array:
    """Return a row for the stout braces, and one for each heel."""
    batch, faces = evaluation.batch, evaluation.faces
    ranks = evaluation.table.ranks[evaluation.bars.kinds]
    chords = np.minimum(ranks[faces.first >> 1], ranks[faces.second >> 1])
    stout = faces.ends[ranks[faces.ends >> 1] >= chords]
    counts = np.bincount(stout // (2 * batch.picks.shape[1]), minlength=len(batch))
    sharpness = HEEL / _heels(batch.layout).angles(batch.directions).clip(min=SHARPEST) - 1
    return np.column_stack(
        [np.minimum(STOUT_BRACE * counts, MOST_FOR_STOUT), SHARP_HEEL * sharpness]
    )
