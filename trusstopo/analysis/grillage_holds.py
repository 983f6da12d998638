"""The forces on the lateral holds of a truss that is not quite plane, by second-order analysis."""

import numpy as np
from scipy.sparse.linalg import splu

from trusstopo.analysis.grillage import Buckling, Grillage
from trusstopo.arrays import Array

LEAST_FACTOR = 1.05  # nearer to buckling, the forces grow without bound and are taken as here
BATCH = 1 << 21  # numbers in the influences that are found at once


def _steepest(grillage: Grillage, mode: Array, forces: Array) -> float:
    """Return a mode's greatest slope along a strut, under the forces at which it buckles."""
    single, double, lean, _ = (grillage.strains @ mode).reshape(-1, 4).T
    at_ends = np.abs(lean + double / 2) + np.abs(single) / 2
    # A strut that its ends restrain is steepest at its points of contraflexure.
    u = np.sqrt((grillage.beams.softening[:, 0] * forces).clip(min=0))
    inside = np.abs(single) / (2 * np.sin(u.clip(min=np.pi / 2)))
    return np.max([at_ends, np.abs(lean), inside], axis=0)[forces < 0].max()


def bowed(grillage: Grillage, forces: Array, buckling: Buckling, bow: float) -> Array:
    """Return each freedom's reaction by size, if the truss starts in its buckling mode. That
    is as steep as a half sine whose height over its length is `bow`, and grows by 1 / (α - 1)."""
    factor, mode = buckling
    if mode is None:
        return np.zeros(len(grillage.springs))
    resisted = grillage.resisted(grillage.stiffnesses(factor * forces), mode)
    reactions = np.where(grillage.is_free, grillage.springs * mode, resisted)
    scale = np.pi * bow / _steepest(grillage, mode, factor * forces)
    return np.abs(reactions) * scale / (max(factor, LEAST_FACTOR) - 1)


def leaning(grillage: Grillage, forces: Array, factor: float, lean: float) -> Array:
    """Return the greatest reaction on each freedom, if every strut leans by this angle to the side
    that is worse for it. The truss buckles at `factor` times these forces."""
    found = np.zeros(len(grillage.springs))
    borne = forces * min(1.0, factor / LEAST_FACTOR)
    if factor == np.inf or not grillage.is_stable(borne):
        return found
    stiffnesses = grillage.stiffnesses(borne)
    # Unlike our Cholesky factor, this solves for many loads at once.
    solve = splu(grillage.matrix(stiffnesses), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0).solve
    held = np.flatnonzero(~grillage.is_free | (grillage.springs > 0))
    first, second = 3 * grillage.truss.bars.T
    for part in np.array_split(held, 1 + len(held) * stiffnesses.size // BATCH):
        # By reciprocity, a reaction's influence line is the motion when its hold's base moves by 1.
        bases = (np.arange(len(found))[:, None] == part).astype(float)
        moved = bases * ~grillage.is_free[:, None]
        loads = bases * grillage.springs[:, None] - grillage.resisted(stiffnesses, moved)
        moved[grillage.is_free] = solve(loads[grillage.is_free])
        found[part] = lean * (-forces).clip(min=0) @ np.abs(moved[second] - moved[first])
    return found
