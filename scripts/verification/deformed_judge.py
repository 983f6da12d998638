"""Large displacements in many small steps of load, and bracing, written apart from trusstopo."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from verification.structure import Actions, Structure

STEPS = 25
LEAN = 1 / 200
JUMP = 4.0  # a step that moves so many times further than the one before has left its path


def _forces_at_full_load(s: Structure, nodes: NDArray, actions: Actions) -> NDArray | None:
    """None if the truss snaps or buckles on the way."""
    apart = np.zeros((len(s.bars), len(nodes)))
    apart[np.arange(len(s.bars)), s.bars[:, 0]] = -1
    apart[np.arange(len(s.bars)), s.bars[:, 1]] = 1
    spread = (np.kron(apart, np.eye(s.axes)) @ s.basis).reshape(len(s.bars), s.axes, -1)
    before = np.linalg.norm(apart @ nodes, axis=1)
    springs = s.rigidities / before
    held = s.held_part(actions.settlements)
    footing = s.on_joints(s.springs)
    pushed = s.basis.T @ (actions.loads + s.springs * (actions.settlements - held)).ravel()
    moves = np.zeros(s.basis.shape[1])
    last = np.inf
    for share in np.linspace(0, 1, STEPS + 1)[1:]:
        start = moves
        for _ in range(40):
            spans = apart @ (nodes + share * held) + spread @ moves
            lengths = np.linalg.norm(spans, axis=1)
            forces = springs * (lengths - before * (1 + share * actions.strains))
            stretches = np.einsum("ba,baf->bf", spans / lengths[:, None], spread)
            tangent = (stretches.T * (springs - forces / lengths)) @ stretches
            flat = spread.reshape(-1, len(moves))
            tangent += (flat.T * np.repeat(forces / lengths, s.axes)) @ flat + footing
            change = np.linalg.solve(tangent, share * pushed - footing @ moves - forces @ stretches)
            moves = moves + change
            if np.linalg.norm(change) <= 1e-7 * np.linalg.norm(moves):
                break
        else:
            return None
        moved = np.linalg.norm(moves - start)
        if np.linalg.eigvalsh(tangent)[0] <= 0 or moved > JUMP * last:
            return None
        last = moved
    return forces


def deformed_forces(s: Structure, actions: Actions, multiple: float, bow: Any) -> NDArray | None:
    """Of the truss with this imperfection, under a multiple of the actions, and scaled back."""
    more = Actions(*(multiple * own for own in actions))
    forces = _forces_at_full_load(s, s.nodes + bow, more)
    return None if forces is None else forces / multiple


def _leans(s: Structure, mode: NDArray) -> NDArray:
    apart = np.diff(mode[s.bars], axis=1)[:, 0]
    across = apart - (apart * s.along).sum(axis=1, keepdims=True) * s.along
    return np.linalg.norm(across, axis=1) / s.lengths


def imperfection(s: Structure, forces: NDArray, mode: NDArray) -> NDArray:
    """The mode, scaled until the struts do as much work on it as if each leant by 1/200."""
    leans, weights = _leans(s, mode), -forces.clip(max=0) * s.lengths
    return mode * LEAN * (weights @ leans) / (weights @ leans**2)


def least_imperfection(s: Structure, mode: NDArray) -> NDArray:
    """The mode, scaled until one bar leans by 1/200."""
    return mode * LEAN / _leans(s, mode).max()


def bracing_forces(s: Structure, forces: NDArray) -> NDArray:
    """What each bar takes at worst from the couples of struts that lean by 1/200."""
    total = np.zeros(len(forces))
    for strut in np.flatnonzero(forces < 0):
        start, end = s.bars[strut]
        taken = []
        for across in np.linalg.svd((s.nodes[end] - s.nodes[start])[None])[2][1:]:
            couple = np.zeros(s.nodes.shape)
            couple[[start, end]] = np.outer([1, -1], LEAN * forces[strut] * across)
            taken.append(s.respond(Actions(couple))[1])
        total += np.linalg.norm(taken, axis=0)
    return total
