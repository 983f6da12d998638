"""Conversion of SciPy's forms of bounds, constraints and derivatives to a `Program`."""

from collections import Counter
from collections.abc import Callable, Iterable
from copy import copy
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from trusstopo.arrays import Array
from trusstopo.engine.differences import difference_jacobian, guarded, real
from trusstopo.engine.nonlinear.program import Program
from trusstopo.errors import InputError


class Rows(NamedTuple):
    values: Callable[[Array], Array]
    jacobian: Callable[[Array], Any]
    hessian: Callable[[Array, Array], Any] | None
    lower: Array
    upper: Array
    kept: Array
    is_linear: bool = False


def _matrix(value: Any, rows: int, columns: int) -> Any:
    """Return a sparse matrix as it is and anything else as a dense one, and check its shape."""
    if not sp.issparse(value):
        value = value @ np.eye(columns) if hasattr(value, "matvec") else real(value)
        if value.ndim < 2 and value.size == rows * columns:
            value = value.reshape(rows, columns)
    if value.shape != (rows, columns):
        raise InputError(f"a derivative has the shape {value.shape} where {(rows, columns)} is due")
    return value


def _ordered(lower: Any, upper: Any, count: int, what: str) -> tuple[Array, Array]:
    try:
        low, high = (np.broadcast_to(np.asarray(side, float), count) for side in (lower, upper))
    except ValueError:
        raise InputError(f"the limits of {what} must have {count} entries") from None
    if not ((low <= high) & (low < np.inf) & (high > -np.inf)).all():
        raise InputError(f"a lower limit of {what} is NaN or above its upper limit")
    return low, high


def bound_arrays(bounds: Any, size: int) -> tuple[Array, Array]:
    if isinstance(bounds, Bounds):
        return _ordered(bounds.lb, bounds.ub, size, "the bounds")
    pairs = [(None, None)] if bounds is None else list(bounds)
    lower = [-np.inf if low is None else low for low, _ in pairs]
    upper = [np.inf if high is None else high for _, high in pairs]
    return _ordered(lower, upper, size, "the bounds")


def _derivative(given: Any, args: tuple, rows: int, columns: int) -> Callable[..., Any] | None:
    if not callable(given):
        return None
    call = guarded(given, args, lambda: sp.eye_array(rows, columns) * np.nan)
    return lambda *inputs: _matrix(call(*inputs), rows, columns)


def _limits(constraint: Any, count: int) -> tuple[Array, Array, Array]:
    """Return the limits and the rows to keep feasible, which as in SciPy are never equalities."""
    lower, upper = _ordered(constraint.lb, constraint.ub, count, "a constraint")
    return lower, upper, np.asarray(constraint.keep_feasible, bool) & (lower < upper)


def constraint_rows(constraint: Any, x: Array, bounds: tuple[Array, Array]) -> Rows:
    size = len(x)
    args = ()
    if isinstance(constraint, LinearConstraint):
        matrix = sp.csr_array(_matrix(constraint.A, constraint.A.shape[0], size), dtype=float)
        limits = _limits(constraint, matrix.shape[0])
        return Rows(lambda v: matrix @ v, lambda v: matrix, None, *limits, is_linear=True)
    if isinstance(constraint, dict):
        kind = str(constraint.get("type")).lower()
        args = tuple(constraint.get("args", ()))
        if kind not in ("eq", "ineq") or "fun" not in constraint:
            raise InputError("a constraint needs a 'fun', and a 'type' of 'eq' or 'ineq'")
        upper = 0.0 if kind == "eq" else np.inf
        constraint = NonlinearConstraint(
            constraint["fun"], 0.0, upper, constraint.get("jac"), constraint.get("hess")
        )
    if not isinstance(constraint, NonlinearConstraint):
        raise InputError(
            "give each constraint as a LinearConstraint, a NonlinearConstraint or a dict"
        )
    call = guarded(constraint.fun, args, lambda: np.nan)
    count = np.size(call(x))
    count = count and max(count, np.size(constraint.lb), np.size(constraint.ub))

    def values(v: Array) -> Array:
        return np.broadcast_to(real(call(v.clip(*bounds))).ravel(), count)

    jacobian = _derivative(constraint.jac, args, count, size) or (
        lambda v: difference_jacobian(values, v, *bounds)
    )
    hessian = _derivative(constraint.hess, args, size, size)
    return Rows(values, jacobian, hessian, *_limits(constraint, count))


def listed(constraints: Any) -> list[Any]:
    """Make a list of one constraint, or none, or any iterable of them."""
    if isinstance(constraints, dict):
        return [constraints] if constraints else []
    if isinstance(constraints, Iterable):
        return list(constraints)
    return [] if constraints is None else [constraints]


def split_objective(both: Callable[..., Any]) -> tuple[Callable[..., Any], Callable[..., Any]]:
    """Split a function that returns the objective and its gradient, calling it once for each x."""
    last: dict[bytes, Any] = {}

    def at(x: Array, *args: Any) -> Any:
        if (key := x.tobytes()) not in last:
            value, gradient = both(x, *args)
            last.clear()
            last[key] = value, copy(gradient)
        return last[key]

    return (lambda *given: at(*given)[0]), (lambda *given: at(*given)[1])


def assemble(
    fun: Any,
    jac: Any,
    hess: Any,
    args: tuple,
    bounds: tuple[Array, Array],
    blocks: list[Rows],
    calls: Counter,
) -> Program:
    """Build the program. `calls` counts the evaluations of the objective and its derivatives."""
    size = len(bounds[0])
    call = guarded(fun, args, lambda: np.nan)
    first = _derivative(jac, args, 1, size)
    second = _derivative(hess, args, size, size)
    edges = np.cumsum([len(block.lower) for block in blocks], dtype=int)

    def objective(x: Array) -> float:
        calls["nfev"] += 1
        return real(call(x.clip(*bounds))).item()

    def gradient(x: Array) -> Array:
        calls["njev"] += 1
        row: Any = first(x.clip(*bounds)) if first else difference_jacobian(objective, x, *bounds)
        return (row.toarray() if sp.issparse(row) else row)[0]

    def jacobian(x: Array) -> sp.csr_array:
        parts = [sp.csr_array(block.jacobian(x.clip(*bounds)), dtype=float) for block in blocks]
        return sp.vstack(parts, format="csr") if parts else sp.csr_array((0, size))

    def hessian(x: Array, weight: float, y: Array) -> Any:
        assert second is not None
        calls["nhev"] += 1
        multipliers = np.split(-y, edges)
        terms = [block.hessian(x, v) for block, v in zip(blocks, multipliers) if block.hessian]
        terms.append(weight * second(x) if weight else sp.coo_array((size, size)))
        total = sum(terms[1:], terms[0])
        return total if sp.issparse(total) else np.asarray(total)

    exact = second is not None and all(block.is_linear or block.hessian for block in blocks)
    kept = np.concatenate([np.zeros(size, bool), *(block.kept for block in blocks)])
    return Program(
        objective,
        gradient,
        lambda x: np.concatenate([[], *(block.values(x) for block in blocks)]),
        jacobian,
        hessian if exact else None,
        size,
        np.concatenate([bounds[0], *(block.lower for block in blocks)]),
        np.concatenate([bounds[1], *(block.upper for block in blocks)]),
        kept if kept.any() else None,
    )
