"""Many small linear programs with one matrix, solved side by side.

    minimise t   subject to   A s + b + w = t,   w ≥ 0,        for each row b of a batch

Every iterate is feasible, so a program leaves the batch as soon as its t is low enough.
"""

import numpy as np

from trusstopo.arrays import Array

ITERATIONS = 60
DECIDED = 0.05  # a program ends above its goal once the gap is this share of the excess
BOUNDARY = 0.99


def _length(values: Array, changes: Array) -> Array:
    return BOUNDARY / np.maximum(BOUNDARY, -(changes / values).min(axis=1, keepdims=True))


def _step(matrix: Array, slack: Array, y: Array) -> tuple[Array, Array]:
    """Return the changes of (s, t) and of the multipliers y; `matrix` is [A, -1]."""
    weights = y / slack
    normal = (matrix.T * weights[:, None]) @ matrix
    np.einsum("nii->ni", normal)[...] *= 1 + 1e-14
    cost = np.broadcast_to(np.eye(matrix.shape[1])[-1], (len(y), matrix.shape[1]))
    right = -np.stack([cost, (1 / slack) @ matrix], axis=2)
    affine, centring = np.moveaxis(np.linalg.solve(normal, right), 2, 0)
    rise = affine @ matrix.T
    change = weights * rise - y
    mean = (slack * y).mean(axis=1, keepdims=True)
    ahead = (slack - _length(slack, -rise) * rise) * (y + _length(y, change) * change)
    target = mean * (ahead.mean(axis=1, keepdims=True) / mean).clip(0.1, 0.7) ** 2
    step = affine + target * centring
    rise = step @ matrix.T
    change = weights * rise - y + target / slack
    return _length(slack, -rise) * step, _length(y, change) * change


def minimax(a: Array, b: Array, goal: float) -> tuple[Array, Array]:
    """For each row of b, return an s that brings max(A s + b) to the goal or else near its least
    value, and the index of the inequality with the largest multiplier."""
    matrix = np.c_[a, -np.ones(len(a))]
    s = -np.linalg.lstsq(a, b.T)[0].T
    highest = (s @ a.T + b).max(axis=1)
    x = np.c_[s, highest + 0.1 * (1 + np.abs(highest))]
    y = np.full(b.shape, 1 / len(a))
    pending = np.flatnonzero(highest > goal)
    for _ in range(ITERATIONS):
        if not len(pending):
            break
        slack = -(x[pending] @ matrix.T + b[pending])
        step, change = _step(matrix, slack.clip(min=1e-15), y[pending])
        x[pending] += step
        y[pending] += change
        values = x[pending, :-1] @ a.T + b[pending]
        excess = values.max(axis=1) - goal
        gap = (y[pending] * (x[pending, -1:] - values)).sum(axis=1)
        balanced = np.abs(y[pending] @ a).max(axis=1, initial=0.0) < DECIDED * excess
        pending = pending[(excess > 0) & ~(balanced & (gap < DECIDED * excess))]
    return x[:, :-1], y.argmax(axis=1)
