"""Find bars that can carry the loads at all, or say in the user's terms why there are none."""

import numpy as np

from trusstopo.analysis.statics import Stiffness
from trusstopo.arrays import Array, distinct, dots, in_space, largest, norms
from trusstopo.errors import InfeasibleError
from trusstopo.models.convex.prices import StiffnessPrices
from trusstopo.models.convex.scan import Wanted, scan
from trusstopo.structure.ground import AXES, GroundStructure, node_text
from trusstopo.structure.truss import spans

RIGID = 1e-7  # the strain below which a bar does not resist a motion of size 1


def _free_motions(ground: GroundStructure) -> Array:
    """Return the rigid motions that the supports allow, as (motions, nodes, axes)."""
    nodes = (ground.nodes - ground.nodes.mean(axis=0)) / ground.size
    axes = ground.axes
    turns = [np.cross(axis, in_space(nodes))[:, :axes] for axis in np.eye(3)[2 * (axes == 2) :]]
    motions = np.array([*(np.broadcast_to(axis, nodes.shape) for axis in np.eye(axes)), *turns])
    held = ground.restraints.local(motions)[:, ground.restraints.held]
    strength, modes = np.linalg.eigh(held @ held.T)
    return np.tensordot(modes[:, strength < 1e-13].T, motions, 1)


def rigid_motion(ground: GroundStructure, loads: Array | None = None) -> str | None:
    """Say how the whole structure can move as a rigid body, or how these loads move it, if so."""
    for axis in range(ground.axes):
        along = np.broadcast_to(np.eye(ground.axes)[axis], ground.nodes.shape)
        pushed = loads is None or abs(loads[:, axis].sum()) > 1e-9 * largest(loads)
        if pushed and not ground.restraints.taken(along).any():
            return f"no support holds the structure in {AXES[axis]}; fix {AXES[axis]} at some node"
    motions = _free_motions(ground)
    work = motions if loads is None else (motions * loads).sum(axis=(1, 2)) / largest(loads)
    if largest(work) > 1e-9:
        return "the supports let the whole structure turn; add a support that stops the rotation"
    return None


def _uncarried(ground: GroundStructure, case: int, motion: Array) -> InfeasibleError:
    loads = ground.loads[case]
    node = int(np.argmax(dots(loads, motion)))
    cause = rigid_motion(ground, loads) or (
        f"that node can move in {AXES[int(np.argmax(np.abs(motion[node])))]} without stretching "
        "any candidate bar; add bars, nodes or a support, and see that no keep-out, hole or "
        "max_length cuts it off"
    )
    place = node_text(ground.candidates.nodes, node)
    return InfeasibleError(
        f"no truss can carry the load of case '{ground.cases[case]}' at {place}: {cause}"
    )


def carrying_bars(ground: GroundStructure, ids: Array) -> tuple[Array, float]:
    """Return these bars and any more that the loads need, and a rough volume at unit stress.

    While the loads move the bars as a mechanism, the candidates that resist it are added. A
    mechanism that no candidate resists is the proof that there is no truss.
    """
    while True:
        bars = ground.candidates.ends(ids)
        lengths = norms(spans(ground.nodes, bars))
        stiffness = Stiffness(ground.nodes, ground.restraints, bars, 1 / lengths)
        response = stiffness.respond(ground.loads)
        volume = float(np.abs(response.forces).max(axis=0) @ lengths)
        if (loose := stiffness.mechanism(response, ground.loads)) is None:
            return ids, volume
        case, motion = loose
        prices = StiffnessPrices(ground, motion[None] / RIGID, np.ones(1))
        more = scan(prices, ids, Wanted(per_node=4, margin=0.0)).ids
        if not len(more):
            break
        ids = distinct(np.r_[ids, more])
    stretches = dots(spans(motion, bars), spans(ground.nodes, bars))
    if (np.abs(stretches) > RIGID * lengths**2).any():
        return ids, volume  # only badly conditioned: the solver will tell
    raise _uncarried(ground, case, motion)


def beyond_reach(ground: GroundStructure) -> InfeasibleError:
    """Explain a lower bound that grows without limit although the bars form no mechanism."""
    properties = ground.properties
    if properties.have_cables:
        return InfeasibleError(
            "no truss of these candidates can carry the loads with its cables in tension and its "
            "areas within their bounds; let more bars take compression, or add candidates"
        )
    if properties.are_capped and properties.max_area == np.inf:
        return InfeasibleError(
            "the bars that exist already are too thin for the loads, and no candidate can relieve "
            "them; give their groups a larger area, or add candidates"
        )
    if not properties.are_capped:
        return InfeasibleError(
            "no truss of these candidates can carry its own weight: the span is too long for the "
            "material, or some joint has no bar that can hold it up; shorten the span, deepen the "
            "design space or raise the stress limits"
        )
    weight = "" if ground.loading.weights is None else " and the truss's own weight"
    return InfeasibleError(
        f"design.max_area cannot be met: bars no thicker than that cannot carry the loads{weight} "
        "within the stress limits; raise max_area or the limits, or add candidates"
    )
