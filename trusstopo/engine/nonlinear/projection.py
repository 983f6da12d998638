"""Projection onto the equalities, for a point at which a run ended early."""

from contextlib import suppress

import numpy as np
import scipy.sparse as sp

from trusstopo.arrays import Array, largest
from trusstopo.engine.nonlinear.newton import NewtonSystem
from trusstopo.engine.nonlinear.program import Point, Stalled
from trusstopo.engine.nonlinear.search import to_boundary


def projected(point: Point) -> Array:
    """Take least-change Newton steps for h = 0, sparing the inequalities that are nearly tight."""
    system = NewtonSystem(point.program)
    best = point
    with suppress(Stalled):
        for _ in range(12):
            if not largest(point.h) > 1e-14:
                break
            room = np.maximum(point.g, 1e-13)
            system.factor(point, sp.eye_array(len(point.x)), 1e-8 / room, room)
            step = system.solve(0.0, 0.0, -point.h).x
            bounds = point.program.is_bound
            length = to_boundary(room[bounds], point.g_change(step)[bounds], 0.99)
            point = Point(point.program, point.x + length * step)
            best = point if largest(point.h) < largest(best.h) else best
    return best.x
