"""The methods by name, and how each gets its starting point."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from trusstopo.arrays import Array
from trusstopo.engine.nonlinear.acceptance import Merit
from trusstopo.engine.nonlinear.default import default_method
from trusstopo.engine.nonlinear.faipa import faipa
from trusstopo.engine.nonlinear.feasible import FeasibleNewton, fischer_burmeister
from trusstopo.engine.nonlinear.primal_dual import PUSH, PrimalDual
from trusstopo.engine.nonlinear.program import Infeasible, Iterate, Point, Program, Stalled
from trusstopo.engine.nonlinear.termination import Status, run

Method = Callable[[Program, Array, float], Iterator[Iterate]]

FEASIBLE_METHODS: dict[str, Method] = {
    "convex": FeasibleNewton("residual"),
    "faipa": faipa,
    "hnp": FeasibleNewton("objective"),
    "hnpa": FeasibleNewton("objective", arc=True),
    "hnf": FeasibleNewton("objective", fischer_burmeister),
    "hnfa": FeasibleNewton("objective", fischer_burmeister, arc=True),
    "qnp": FeasibleNewton("objective", exact=False),
    "qnpa": FeasibleNewton("objective", exact=False, arc=True),
    "qnf": FeasibleNewton("objective", fischer_burmeister, exact=False),
    "qnfa": FeasibleNewton("objective", fischer_burmeister, exact=False, arc=True),
}
METHODS: dict[str, Method] = {
    "default": default_method,
    "primal-dual": lambda program, x, tol: PrimalDual(program, tol, rule_type=Merit).iterates(x),
    **FEASIBLE_METHODS,
}


def _interior(start: Point, only: Array | None = None) -> Array:
    """Return a nearby point strictly inside the inequalities, or `only` the marked ones."""
    program = start.program
    x = start.x
    free = (program.lower == program.upper) | (False if only is None else ~only)
    free[: program.size] = False

    def hessian(v: Array, weight: float, y: Array) -> sp.sparray:
        assert program.hessian is not None
        return sp.coo_array(program.hessian(v, 0.0, y)) + weight * sp.eye_array(len(x))

    nearest = replace(
        program,
        objective=lambda v: (v - x) @ (v - x) / 2,
        gradient=lambda v: v - x,
        hessian=program.hessian and hessian,
        lower=np.where(free, -np.inf, program.lower),
        upper=np.where(free, np.inf, program.upper),
        kept=None,
    )
    steps = default_method(nearest, x, 1e-8)
    end, status, _, _ = run(steps, 1e-8, 300, lambda now: bool((now.point.g > 0).all()))
    if not (end.point.g > 0).all():
        failure = Infeasible if status == Status.INFEASIBLE else Stalled
        raise failure("no point strictly inside the inequalities was found")
    return end.point.x


def _start(method: str, program: Program, x: Array) -> Point:
    """Return x, moved inside the bounds and the constraints to be kept if it needs that."""
    if program.kept is not None:
        pushed = Point(program, program.inside(x, PUSH))
        return pushed if pushed.is_allowed else Point(program, _interior(pushed, program.kept))
    if method in FEASIBLE_METHODS and (program.inside(x, 1e-12) == x).all():
        return Point(program, x)
    starts = [Point(program, program.inside(x, push)) for push in (PUSH, 1e-8)]
    return next((each for each in starts if each.has_values and each.has_derivatives), starts[0])


def iterates(method: str, program: Program, x: Array, tolerance: float) -> Iterator[Iterate]:
    start = Point(program, program.inside(x, PUSH))
    try:
        start = _start(method, program, x)
        if not (start.has_values and start.has_derivatives):
            raise Stalled("the functions or their derivatives are not finite at the start")
        x = _interior(start) if method in FEASIBLE_METHODS and not (start.g > 0).all() else start.x
    except Stalled:
        yield Iterate(start, np.zeros(len(start.g)), np.zeros(len(start.h)))
        raise
    yield from METHODS[method](program, x, tolerance)
