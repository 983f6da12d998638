"""A plane truss as a frame with rigid joints, on the same supports, which leave it free to turn.

Each end of a bar turns by φ against the bar's chord, and has the moment E I (4 φ + 2 φ') / l. The
frame starts from the displacements of the pinned truss, which balance all its loads and imposed
deformations, and moves on until those moments are in balance too.
"""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu

from trusstopo.analysis.assembly import Assembly, weighted
from trusstopo.arrays import Array, dots
from trusstopo.structure.truss import Truss

FAINT = 1e-13  # of each freedom's stiffness: a spring, so that a mechanism can be solved
ENDS = np.array([[4.0, 2.0], [2.0, 4.0]])


def end_moments(truss: Truss, inertias: Array) -> Array:
    """Return those of an analysed truss, as (cases, bars, 2), anticlockwise on the bars."""
    assert truss.displacements is not None
    bars = truss.bars
    assembly = Assembly(truss.restraints, bars)
    across = truss.directions[:, ::-1] * [-1, 1] / truss.lengths[:, None]
    moved = truss.displacements[:, bars[:, 1]] - truss.displacements[:, bars[:, 0]]
    locked = -np.repeat(dots(moved, across), 2, axis=1).T  # φ, before any joint turns
    joints = np.unique(bars.ravel(), return_inverse=True)[1]
    turns = sp.csc_array((np.ones(bars.size), (joints, np.arange(bars.size))))
    sways = assembly.equilibrium(np.repeat(across, 2, axis=0), np.repeat(bars, 2, axis=0))
    columns = sp.vstack([-sways, turns], format="csc")
    bending = sp.kron(sp.diags_array(truss.materials.moduli * inertias / truss.lengths), ENDS)
    axial = weighted(assembly.equilibrium(truss.directions), truss.springs)
    axial = axial + weighted(*assembly.elastic_supports)
    stiffness = sp.block_diag([axial, sp.csc_array((turns.shape[0],) * 2)])
    stiffness = stiffness + columns @ bending @ columns.T
    stiffness = stiffness + sp.diags_array(FAINT * stiffness.diagonal())
    change = splu(sp.csc_array(stiffness)).solve(-(columns @ (bending @ locked)))
    return (bending @ (locked + columns.T @ change)).T.reshape(-1, len(bars), 2)
