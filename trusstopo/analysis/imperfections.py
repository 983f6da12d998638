"""Imperfections in the shapes of a truss's buckling modes (EN 1993-1-1, 5.3.1 and 5.3.2).

A mode is scaled until the struts' forces do as much work on it as they would if each strut leant by
the code's angle φ. That is a lean of φ for a sway, and with φ = 1/200 a bow of span / 493 for half
a sine wave, where the code asks for span / 500.
"""

from collections.abc import Iterator

import numpy as np

from trusstopo.analysis.deformed import deformed_of
from trusstopo.arrays import Array, dots, norms
from trusstopo.structure.truss import Truss

REPEATED = 1.02  # modes whose factors are in a smaller ratio are mixed
EQUAL = 1 + 1e-6  # and within this ratio their shapes are arbitrary
SERVED = 0.98  # of the most that any mix of such modes could stretch a bar


def _mixes(stretches: Array) -> list[Array]:
    """Mix repeated modes in the ways that are worst for the bars and springs that hold them.
    `stretches` has a column for each of those, weighted so that its squares are energies."""
    most = norms(stretches.T)
    served = np.zeros(len(most))
    mixes: list[Array] = []
    while len(mixes) < 4 * len(stretches) and (most - served).max() > (1 - SERVED) * most.max():
        bar = np.argmax(most - served)
        mixes.append(stretches[:, bar] / most[bar])
        served = np.maximum(served, np.abs(mixes[-1] @ stretches))
    return mixes


def imperfections(truss: Truss, forces: Array, factors: Array, modes: Array, lean: float) -> Array:
    """Return the change of each bar's span, as (imperfections, bars, axes), with both signs.

    The `modes` are (modes, nodes, axes), of unit energy and in the order of their `factors`.
    """
    directions = truss.directions
    apart = modes[:, truss.bars[:, 1]] - modes[:, truss.bars[:, 0]]
    stretches = dots(apart, directions) * np.sqrt(truss.springs)
    if (springs := truss.restraints.springs) is not None:
        stretches = np.c_[stretches, (modes * np.sqrt(springs))[:, springs > 0]]
    gaps = 1 + np.flatnonzero(factors[1:] > REPEATED * factors[:-1])
    shapes = np.array(
        [
            np.tensordot(mix, cluster, 1)
            for cluster, of_cluster in zip(np.split(apart, gaps), np.split(stretches, gaps))
            for mix in _mixes(of_cluster)
        ]
    )
    # Modes that are close but not equal have shapes of their own too, which no mix need hit.
    ratios = np.r_[np.inf, factors[1:] / factors[:-1], np.inf]
    nearest = np.minimum(ratios[:-1], ratios[1:])
    shapes = np.r_[shapes, apart[(nearest > EQUAL) & (nearest <= REPEATED)]]
    turns = norms(shapes - dots(shapes, directions)[..., None] * directions) / truss.lengths
    weights = (-forces).clip(min=0) * truss.lengths
    shapes *= (lean * (turns @ weights) / (turns**2 @ weights))[:, None, None]
    return np.concatenate([shapes, -shapes])


def leaning_influences(truss: Truss, bars: Array) -> Iterator[Array]:
    """Yield for each of these bars the force that it takes from a unit push in each bar, which
    leans by a unit angle in its worst direction."""
    for forces in deformed_of(truss).influences(bars):
        yield norms(forces - dots(forces, truss.directions)[:, None] * truss.directions)


def leaning_forces(truss: Truss, pushes: Array, lean: float) -> Array:
    """Return the most that each bar takes when every strut leans by this angle. `pushes` are the
    compressions, and both are (cases, bars)."""
    rows = leaning_influences(truss, np.arange(len(truss.bars)))
    return lean * np.array([pushes @ row for row in rows]).T
