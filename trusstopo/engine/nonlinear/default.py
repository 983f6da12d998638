"""The default method: primal-dual with a filter, scaling, and ways back to feasibility."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from trusstopo.arrays import Array, group_max, largest
from trusstopo.engine.nonlinear.newton import NewtonSystem
from trusstopo.engine.nonlinear.primal_dual import PUSH, PrimalDual
from trusstopo.engine.nonlinear.program import Infeasible, Iterate, Point, Program, Stalled
from trusstopo.engine.nonlinear.search import to_boundary
from trusstopo.engine.nonlinear.termination import Status, run, violation

STEEPEST = 100.0  # a function with a larger gradient at the start is scaled down to this
PENALTY = 1e3


def _elastic(program: Program, centre: Array, pull: float, squared: bool) -> Program:
    """Return the program that minimises the violation near `centre`. Each constraint gets a surplus
    and a deficit, which cost in proportion or, if `squared`, by their squares."""
    size = program.size
    rows = len(program.lower) - size
    proximity = pull / np.maximum(1.0, np.abs(centre)) ** 2
    weights = np.r_[proximity, np.full(2 * rows, PENALTY * squared)]
    costs = np.r_[np.zeros(size), np.full(2 * rows, PENALTY * (not squared))]
    origin = np.r_[centre, np.zeros(2 * rows)]
    unit = sp.eye_array(rows, format="csr")

    def hessian(v: Array, weight: float, y: Array) -> sp.coo_array:
        assert program.hessian is not None
        of_rows = sp.coo_array(program.hessian(v[:size], 0.0, y))
        inner = sp.block_diag([of_rows, sp.coo_array((2 * rows, 2 * rows))])
        return sp.coo_array(inner + sp.diags_array(weight * weights))

    return Program(
        lambda v: costs @ v + weights @ (v - origin) ** 2 / 2,
        lambda v: costs + weights * (v - origin),
        lambda v: program.constraints(v[:size]) + v[size : size + rows] - v[size + rows :],
        lambda v: sp.hstack([program.jacobian(v[:size]), unit, -unit], format="csr"),
        None if program.hessian is None else hessian,
        size + 2 * rows,
        np.insert(program.lower, size, np.zeros(2 * rows)),
        np.insert(program.upper, size, np.full(2 * rows, np.inf)),
    )


def restore(start: Point, sigma: float, good: Callable[[Point], bool]) -> Point:
    """Return a point that is `good`, or else feasible. Raise if the violation will not go down."""
    program = start.program
    point = start
    # The sum of violations has kinks, where a run can end that the sum of squares gets past.
    for pull, squared in ((np.sqrt(sigma), False), (1e-6, True), (1e-6, False)):
        excess = (point.stack - point.stack.clip(program.lower, program.upper))[program.size :]
        level = max(sigma, largest(excess))
        spare = np.r_[(-excess).clip(min=0), excess.clip(min=0)] + level / PENALTY
        method = PrimalDual(_elastic(program, point.x, pull, squared), 1e-9, level)
        outcome = run(
            method.iterates(np.r_[point.x, spare], level / PENALTY), 1e-9, 500,
            lambda now: good(Point(program, now.point.x[: program.size])),
        )  # fmt: skip
        point = Point(program, outcome.iterate.point.x[: program.size])
        left = violation(point)
        if outcome.status == Status.STOPPED or left < 1e-7:
            return point
    if outcome.status == Status.CONVERGED:
        raise Infeasible(
            "the problem is locally infeasible: "
            f"no nearby point violates it by less than {left:.2g}"
        )
    raise Stalled("no step lowers the violation of the constraints")


def projected(point: Point) -> Array:
    """Project the end of an unfinished run onto h = 0, by least-change Newton steps that spare the
    inequalities that are nearly tight."""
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


def default_method(
    program: Program, x: Array, tolerance: float, sigma: float | None = None, push: float = PUSH
) -> Iterator[Iterate]:
    """Yield the iterates. `sigma` and `push` set how far inside its inequalities a run begins."""
    start = Point(program, x)
    weight = max(1e-8, STEEPEST / max(STEEPEST, largest(start.gradient)))
    jacobian = start.jacobian
    steepness = group_max(np.abs(jacobian.data), jacobian.tocoo().row, jacobian.shape[0])
    rows = (STEEPEST / steepness.clip(min=STEEPEST)).clip(min=1e-8)
    if weight == 1 and (rows == 1).all():
        yield from PrimalDual(program, tolerance, sigma, restore).iterates(x, push)
    method = PrimalDual(program.scaled(weight, rows), weight * tolerance, sigma, restore)
    back = np.r_[np.ones(program.size), rows] / weight
    for now in method.iterates(x, push):
        lam = now.lam * back[program.sides[0]]
        mu = now.mu * back[program.equal]
        yield replace(now, point=Point(program, now.point.x), lam=lam, mu=mu)
