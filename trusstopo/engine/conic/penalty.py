"""Many small quadratic programs with one matrix and exact penalties, solved side by side.

    minimise  cᵀx + ρ |x|² / 2 + Σ wᵢ max(0, (A x + b)ᵢ),      for each row b of a batch

With A x + b = over - under, both not negative, the multipliers y lie between 0 and w. The method
follows the central path, on which y·under = (w - y)·over = μ.
"""

import numpy as np

from trusstopo.arrays import Array

BOUNDARY = 0.995
FIRST_GAP = 0.1  # the least first μ
CENTRING = (0.02, 0.5)  # the least and the greatest share of μ that a step aims at


def penalised(
    c: Array, rho: float, a: Array, b: Array, w: Array, gap: float, iterations: int = 40
) -> Array:
    """Return an x for each row of b, whose objective is within about `gap` of the least."""
    count, rows = b.shape
    x = np.zeros((count, len(c)))
    if not rows:
        return x - c / rho
    # Start on the central path of x = 0. From too small a μ, the steps jam against the boundary.
    first = max(FIRST_GAP, float(np.linalg.norm(c)))
    half = np.sqrt(b**2 / 4 + (first / w) ** 2) + first / w
    slacks = np.stack([half - b / 2, half + b / 2])  # under and over
    duals = first / slacks  # y and w - y
    products = (a[:, :, None] * a[:, None]).reshape(rows, -1) if count > 1 else None
    diagonal = rho * np.eye(len(c))
    sign = np.array([-1.0, 1.0])[:, None, None]
    centring = np.full((count, 1), 0.1)
    left = np.ones((count, 1))  # the share of the first residual that remains
    for _ in range(iterations):
        mean = (slacks * duals).sum(axis=(0, 2))[:, None] / (2 * rows)
        if (2 * rows * mean + left).max() < gap:
            break
        ratios = slacks / duals
        aims = np.maximum(centring * mean, gap / (8 * rows)) / duals - slacks
        weights = 1 / (ratios[0] + ratios[1])
        shift = weights * (aims[0] - aims[1])
        if products is None:
            normal = (a.T * weights) @ a
        else:
            normal = (weights @ products).reshape(count, len(c), -1)
        np.einsum("...ii->...i", normal)[...] *= 1 + 1e-13
        right = -(c + rho * x + (duals[0] + shift) @ a)
        step = np.linalg.solve(normal + diagonal, right[..., None])[..., 0]
        dual_steps = -sign * (weights * (step @ a.T) + shift)
        slack_steps = aims - ratios * dual_steps
        fall = np.minimum(dual_steps / duals, slack_steps / slacks).min(axis=(0, 2))[:, None]
        length = BOUNDARY / np.maximum(BOUNDARY, -fall)
        x += length * step
        slacks += length * slack_steps
        duals += length * dual_steps
        left *= 1 - length
        centring = ((1 - length) ** 2).clip(*CENTRING)
    return x
