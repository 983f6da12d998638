"""The joints that a plane truss needs held sideways, and the forces to hold them for."""

import numpy as np

from trusstopo.analysis import grillage_holds
from trusstopo.analysis.grillage import Buckling, Grillage
from trusstopo.arrays import Array
from trusstopo.codes.en1993.stability import BOW, RESTRAINT, SWAY
from trusstopo.rules.struts import compressions
from trusstopo.solution import Hold
from trusstopo.structure.lateral_supports import bought_holds, holds_of
from trusstopo.structure.truss import Truss


def _greatest_at_joints(truss: Truss, values: Array) -> Array:
    """Return the greatest of each joint's values, which are given as (bars, ends) or (bars, 1)."""
    found = np.zeros(len(truss.nodes))
    np.maximum.at(found, truss.bars, values)
    return found


def _least_forces(truss: Truss) -> Array:
    """Return for each joint the most that its own bars ask: 1% of any one compression, the lean of
    all its struts together, or that of one tie, which pulls on a hold that is out of line."""
    forces = truss.strength_forces
    pushes = compressions(forces)
    alone = np.maximum(RESTRAINT * pushes, SWAY * forces).max(axis=0, initial=0.0)
    ends = truss.bars.ravel()
    together = (SWAY * np.bincount(ends, row.repeat(2), len(truss.nodes)) for row in pushes)
    return np.max([_greatest_at_joints(truss, alone[:, None]), *together], axis=0)


def _as_u_frames(truss: Truss, is_held: Array) -> tuple[Array, Array]:
    """Return the force and the moment at each joint, if it takes through one bar 1% of the
    compression at a joint that is not held."""
    pushes = compressions(truss.strength_forces).max(axis=0, initial=0.0)
    loose = RESTRAINT * _greatest_at_joints(truss, pushes[:, None]) * ~is_held
    opposite = loose[truss.bars[:, ::-1]]
    rises = np.abs(truss.directions[:, 1:]) * truss.lengths[:, None]
    return _greatest_at_joints(truss, opposite), _greatest_at_joints(truss, opposite * rises)


def assumed_holds(truss: Truss) -> tuple[Hold, ...]:
    """Return those of a truss that is taken as held at every joint."""
    forces = _least_forces(truss).tolist()
    kinds = np.where(truss.restraints.supported, "support", "assumed").tolist()
    joints = np.unique(truss.bars).tolist()
    return tuple(Hold(joint, forces[joint], kinds[joint]) for joint in joints)


def stated_holds(truss: Truss, grillage: Grillage, buckling: list[Buckling]) -> tuple[Hold, ...]:
    """Return those that the problem gives and the truss buys. `buckling` is that of each case."""
    reactions = np.zeros(3 * len(truss.nodes))
    for forces, found in zip(truss.strength_forces, buckling):
        bowed = grillage_holds.bowed(grillage, forces, found, BOW)
        leaning = grillage_holds.leaning(grillage, forces, found.factor, SWAY)
        reactions = np.max([reactions, bowed, leaning], axis=0)
    bought = bought_holds(truss)
    stiffness, twist = holds_of(truss).with_bought(bought)
    framed = np.array(_as_u_frames(truss, stiffness > 0)) * (twist > 0)
    forces = np.max([reactions[::3], framed[0], _least_forces(truss)], axis=0)
    moments = np.maximum(reactions[2::3], framed[1])
    kinds = np.select([bought, truss.restraints.supported], ["bought", "support"], "given")
    return tuple(
        Hold(
            joint,
            float(forces[joint]),
            str(kinds[joint]),
            float(stiffness[joint]) if stiffness[joint] < np.inf else None,
            float(twist[joint]),
            float(moments[joint]),
        )
        for joint in np.intersect1d(np.flatnonzero(stiffness), truss.bars).tolist()
    )
