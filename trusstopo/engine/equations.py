"""Newton's method for F(x) = 0 with iterates kept inside F_i(x) ≥ 0.

The step d solves ∇F d = -F + σE, with a deflection σ > 0 and E marking the equations to keep
(Canelas 2005, algorithms 2.1 and 2.2).
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.optimize import OptimizeResult
from scipy.sparse.linalg import splu

from trusstopo.arrays import Array
from trusstopo.engine.differences import difference_jacobian, guarded, real
from trusstopo.engine.nonlinear.program import Stalled
from trusstopo.engine.nonlinear.search import Deflection, backtrack, is_lower
from trusstopo.engine.nonlinear.termination import Status
from trusstopo.errors import InputError, suggestion

METHODS = ("feasible", "centred")


class Row(NamedTuple):
    iteration: int
    trials: int
    step: float
    deflection: float  # σ / ‖F‖
    norm: float
    x: Array


class History(list[Row]):
    def __str__(self) -> str:
        head = "iter trials   step  sigma/|F|         |F|"
        rows = ("{:4d} {:6d} {:6.3f} {:10.3e} {:11.4e}".format(*row) for row in self)
        return "\n".join([head, *rows])


@dataclass
class _Newton:
    values: Callable[[Array], Array]
    jacobian: Callable[[Array], Any]
    marked: Array
    band: float  # α: the marked equations stay above α‖F‖
    deflection: Deflection
    arc: bool

    def step(self, x: Array, now: Array, iteration: int) -> tuple[Array, Row]:
        norm = float(np.linalg.norm(now))
        sigma = self.deflection(norm, now[self.marked])
        try:
            solve = splu(sp.csc_array(self.jacobian(x), dtype=float)).solve
        except RuntimeError:
            raise Stalled("the Jacobian is singular or not finite") from None
        d = solve(sigma * self.marked - now)
        correction = solve(sigma * self.marked - self.values(x + d)) if self.arc else 0 * d
        correction = correction if np.isfinite(correction).all() else 0 * d
        slope = sigma * now[self.marked].sum() - norm**2

        def attempt(t: float) -> tuple[Array, Array] | None:
            trial = x + t * d + t * t * correction
            reached = self.values(trial)
            if not (reached[self.marked] >= self.band * np.linalg.norm(reached)).all():
                self.deflection.reset()
                return None
            descends = is_lower(reached @ reached / 2, norm**2 / 2, t * slope)
            return (trial, reached) if descends else None

        (trial, reached), length, trials = backtrack(attempt, 1.0, 0.9)
        left = float(np.linalg.norm(reached))
        return reached, Row(iteration, trials, length, sigma / norm, left, trial)


def root(
    fun: Callable[..., Any],
    x0: Any,
    args: tuple = (),
    jac: Callable[..., Any] | None = None,
    *,
    nonnegative: Any = None,
    method: str = "feasible",
    arc: bool = False,
    deflection: float = 0.2,
    tol: float = 1e-10,
    maxiter: int = 200,
    callback: Callable[[Array, Array], Any] | None = None,
) -> OptimizeResult:
    """Solve fun(x) = 0, keeping chosen equations non-negative at every iterate.

    Args:
        fun: The equations, called as `fun(x, *args)`; there is one for each unknown.
        x0: The starting point, at which no `nonnegative` equation may be negative.
        args: Further arguments of `fun` and `jac`.
        jac: A function for the Jacobian, dense or sparse. By default, finite differences.
        nonnegative: The indices of the equations to keep non-negative; by default, all.
        method: "feasible", or "centred" to keep them above a share of the norm of `fun`.
        arc: Whether to add a second-order correction to each step.
        deflection: How strongly a step turns inwards, between 0 and 1.
        tol: The norm of `fun` at which the equations count as solved.
        maxiter: The most iterations to take.
        callback: Called as `callback(x, values)` after each iteration.

    Returns:
        An `OptimizeResult` with `x`, `fun`, `success`, `status`, `message`, `nit` and `history`.

    Example:
        >>> from trusstopo.engine import root
        >>> root(lambda x: x**2 - 2, [3.0]).x.round(6).tolist()
        [1.414214]
    """
    if method not in METHODS:
        raise InputError(f"unknown method '{method}'; {suggestion(method, METHODS)}")
    if not 0 < deflection < 1:
        raise InputError(f"deflection must lie between 0 and 1, not {deflection}")
    x = np.array(x0, float).ravel()
    call = guarded(fun, args, lambda: x * np.nan)
    free = np.full(len(x), np.inf)
    marked = np.zeros(len(x), bool)
    marked[slice(None) if nonnegative is None else list(nonnegative)] = True

    def values(v: Array) -> Array:
        return real(call(v)).ravel()

    def jacobian(v: Array) -> Any:
        matrix = jac(v, *args) if jac else difference_jacobian(values, v, -free, free)
        return matrix if sp.issparse(matrix) else np.atleast_2d(matrix)

    with np.errstate(all="ignore"):
        now = values(x)
        if now.shape != x.shape or not np.isfinite(now).all():
            raise InputError(f"fun must return {len(x)} finite values at x0")
        if (now[marked] < 0).any():
            raise InputError(
                f"equation {np.argmax(marked & (now < 0))} is negative at x0; "
                "start where it is not, or leave it out of `nonnegative`"
            )
        norm = float(np.linalg.norm(now))
        history = History([Row(0, 0, 0.0, 0.0, norm, x)])
        band = 0.0
        if method == "centred" and marked.any() and norm > 0:
            band = min(now[marked].min() / norm, 0.01 * deflection / np.sqrt(marked.sum()))
        newton = _Newton(values, jacobian, marked, band, Deflection(deflection), arc)
        status = Status.CONVERGED
        message = "the equations hold"
        try:
            while history[-1].norm > tol and len(history) <= maxiter:
                now, row = newton.step(history[-1].x, now, len(history))
                history.append(row)
                if callback:
                    callback(row.x, now)
            if history[-1].norm > tol:
                status = Status.ITERATION_LIMIT
                message = "the iteration limit was reached"
        except Stalled as cause:
            status = Status.STALLED
            message = str(cause)
    return OptimizeResult(
        x=history[-1].x, fun=now, success=status == Status.CONVERGED, status=int(status),
        message=message, nit=len(history) - 1, history=history,
    )  # fmt: skip
