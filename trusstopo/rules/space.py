"""Every bar stays in the domain while its joints move, and neither vanishes nor grows too long."""

from collections.abc import Iterator

import numpy as np

from trusstopo.analysis.assembly import ENDS
from trusstopo.arrays import Array
from trusstopo.rules.batch import Batch
from trusstopo.rules.rule import LoadFreeRule
from trusstopo.rules.terms import Context, Linear, MoveLimits, Term, numbered
from trusstopo.structure.truss import Truss, spans

SHRINK = 0.8  # of its length, that a bar may lose in one solve
SHORTEST = 5e-3  # of the model's size: in a screen, a bar that shrinks below it has vanished
TOUCH = 1e-10  # of the model's size: a joint on a plane starts this far inside it
STRETCH = 1e-7  # likewise for a bar of the least or the greatest length


def _walls(context: Context, limits: MoveLimits) -> Term:
    truss = context.truss
    joint, normals, distance = limits.planes
    movable = limits.high > limits.low
    if limits.tracks is not None:  # a track lies in the domain
        movable &= ~limits.tracks.any(axis=1, keepdims=True)
    binding = np.abs(normals * movable[joint]).sum(axis=1) > 1e-9
    joint, normals, distance = joint[binding], normals[binding], distance[binding]
    least = (normals * truss.nodes[joint]).sum(axis=1) - distance - TOUCH * truss.size
    heights = (normals / truss.size, numbered(len(joint), 1), context.at.joint[joint])
    return Linear(len(joint), [heights], least / truss.size)


def _lengths(context: Context, limits: MoveLimits) -> list[Term]:
    truss = context.truss
    at = context.at
    stray = np.maximum(-limits.low, limits.high).sum(axis=1)[truss.bars].sum(axis=1)
    least = np.maximum(1 - SHRINK, limits.shortest * (1 - STRETCH) / truss.lengths)
    short = np.flatnonzero(stray > (1 - least) * truss.lengths)
    long = np.flatnonzero(truss.lengths + stray > limits.longest)
    # Measured along the bar as it was, so that it cannot turn over either.
    along = spans(truss.nodes, truss.bars[short]) / truss.lengths[short, None] ** 2
    kept = (ENDS[:, None] * along[:, None], numbered(len(short), 1, 1), at.joint[truss.bars[short]])
    lengths = (1 / limits.longest, numbered(len(long)), at.length[long])
    return [
        Linear(len(short), [kept], least[short]),
        Linear(len(long), [lengths], -np.inf, 1 + STRETCH),
    ]


class Space(LoadFreeRule):
    key = "domain"
    is_rechecked = False

    def faults(self, truss: Truss) -> Iterator[str]:
        ground = truss.ground
        if not ground.domain.holds(ground.candidates.nodes, truss.bars).all():
            yield "a bar leaves the domain"

    def screen(self, batch: Batch) -> Array:
        candidates = batch.ground.candidates
        shortest = min(SHORTEST * batch.ground.size, batch.layout.lengths.min())
        shares = max(candidates.min_length, shortest) / batch.lengths
        return np.maximum(shares, batch.lengths / candidates.max_length)

    def terms(self, context: Context) -> list[Term]:
        limits = context.move_limits
        return [] if limits is None else [_walls(context, limits), *_lengths(context, limits)]
