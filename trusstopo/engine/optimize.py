"""The engine's entry point for any smooth problem, in SciPy's form."""

import inspect
import warnings
from collections import Counter
from collections.abc import Callable
from itertools import count
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult, OptimizeWarning

from trusstopo.arrays import Array
from trusstopo.engine import scipy_forms
from trusstopo.engine.nonlinear import methods
from trusstopo.engine.nonlinear.program import Iterate
from trusstopo.engine.nonlinear.termination import Status, kkt_error, run, violation
from trusstopo.errors import InputError, suggestion
from trusstopo.linalg.threads import quiet_blas

MOST_ITERATIONS = 1000
LOOSEST = 0.1  # errors are relative, so a tolerance of 1 would pass any point


def _wrap_callback(callback: Callable[..., Any], calls: Counter) -> Callable[[Iterate], bool]:
    """Adapt a SciPy callback, which takes x, or a result named intermediate_result, or both."""
    try:
        parameters = inspect.signature(callback).parameters
    except ValueError:
        parameters = inspect.signature(lambda x: None).parameters
    required = sum(
        p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD for p in parameters.values()
    )
    iterations = count(1)

    def call(now: Iterate) -> bool:
        state = OptimizeResult(x=now.point.x.copy(), fun=now.point.f, nit=next(iterations), **calls)
        try:
            if set(parameters) == {"intermediate_result"}:
                callback(intermediate_result=state)
            elif required == 2:
                return bool(callback(state.x, state))
            else:
                callback(state.x)
        except StopIteration:
            return True
        return False

    return call


def minimize(
    fun: Callable[..., Any],
    x0: Any,
    args: tuple = (),
    jac: Any = None,
    hess: Any = None,
    hessp: Any = None,
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., Any] | None = None,
    *,
    method: str = "default",
    tol: float | None = None,
    maxiter: int | None = MOST_ITERATIONS,
    disp: bool = False,
    **unknown: Any,
) -> OptimizeResult:
    """Minimise a smooth function within bounds and constraints.

    Call it directly, or as `method=` of `scipy.optimize.minimize` with `method`, `maxiter` and
    `disp` in `options`.

    Args:
        fun: The objective, called as `fun(x, *args)`.
        x0: The starting point, which need not be feasible.
        args: Further arguments of `fun`, `jac`, `hess` and `hessp`.
        jac: A function for the gradient, or True if `fun` returns both. By default, differences.
        hess: A function for the Hessian, dense or sparse. By default, BFGS updates.
        hessp: A function for the Hessian times a vector, used if there is no `hess`.
        bounds: A `Bounds`, or a (lower, upper) pair for each variable with None for no limit.
        constraints: One or several of SciPy's `LinearConstraint`, `NonlinearConstraint` or dicts.
        callback: Called after each iteration, as in SciPy. It may raise `StopIteration`.
        method: "default", or another of the methods in docs/engine.md.
        tol: The relative error allowed in the KKT conditions; by default, 1e-8.
        maxiter: The most iterations to take.
        disp: Whether to print the history and the message at the end.
        **unknown: Any other option is ignored with a warning.

    Returns:
        An `OptimizeResult`, whose `success` means that the KKT conditions hold. Beside SciPy's
        fields it has `multipliers` (an array for each constraint) and `bound_multipliers`, which
        are positive at a lower limit and balance the gradient, and a `history` that prints.

    Example:
        >>> from trusstopo.engine import minimize
        >>> minimize(lambda x: x @ x, [3, 3], bounds=[(1, 5), (2, 5)]).x.round(4).tolist()
        [1.0, 2.0]
    """
    if unknown:  # as SciPy's own methods do
        warnings.warn(f"Unknown solver options: {', '.join(unknown)}", OptimizeWarning, 2)
    name = str(method).lower()
    if name not in methods.METHODS:
        raise InputError(f"unknown method '{method}'; {suggestion(name, methods.METHODS)}")
    x = np.array(x0, float).ravel()
    args = args if isinstance(args, tuple) else (args,)
    if not (len(x) and np.isfinite(x).all()):
        raise InputError("x0 must hold one or more finite numbers")
    if jac is True:
        fun, jac = scipy_forms.split_objective(fun)
    if not callable(hess) and callable(hessp):

        def hess(v: Array, *rest: Any) -> Array:
            return np.array([hessp(v, unit, *rest) for unit in np.eye(len(v))])

    limits = scipy_forms.bound_arrays(bounds, len(x))
    calls = Counter(nfev=0, njev=0, nhev=0)
    with np.errstate(all="ignore"), quiet_blas():
        blocks = [
            scipy_forms.constraint_rows(each, x.clip(*limits), limits)
            for each in scipy_forms.listed(constraints)
        ]
        program = scipy_forms.assemble(fun, jac, hess, args, limits, blocks, calls)
        tolerance = min(tol or 1e-8, LOOSEST)
        end, status, message, history = run(
            methods.iterates(name, program, x, tolerance),
            tolerance,
            MOST_ITERATIONS if maxiter is None else maxiter,
            callback and _wrap_callback(callback, calls),
        )
        edges = np.cumsum([len(x), *(len(block.lower) for block in blocks)])
        on_bounds, *on_rows, _ = np.split(program.net(end.lam, end.mu), edges)
        errors = {"maxcv": violation(end.point), "kkt_error": kkt_error(end)}
    if disp:
        print(history, message, sep="\n")
    return OptimizeResult(
        x=end.point.x.clip(*limits),
        fun=end.point.f,
        jac=end.point.gradient,
        success=status == Status.CONVERGED,
        status=int(status),
        message=message,
        nit=len(history) - 1,
        multipliers=on_rows,
        bound_multipliers=on_bounds,
        history=history,
        **errors,
        **calls,
    )
