"""Calls to a user's functions, with failures as NaN and derivatives by finite differences."""

import re
from collections.abc import Callable
from dis import opmap
from typing import Any

import numpy as np

from trusstopo.arrays import Array

# What the math module says, before Python 3.14 and since.
_OUT_OF_DOMAIN = re.compile(r"math domain error|expected (a \w+ input|a number |argument value )")


def _is_out_of_domain(error: ValueError) -> bool:
    """Tell whether the math module raised this error, and not a `raise` of the user's."""
    last = error.__traceback__
    while last and last.tb_next:
        last = last.tb_next
    is_raised = last and last.tb_frame.f_code.co_code[last.tb_lasti] == opmap["RAISE_VARARGS"]
    return bool(_OUT_OF_DOMAIN.match(str(error))) and not is_raised


def guarded(
    function: Callable[..., Any], args: tuple, failed: Callable[[], Any]
) -> Callable[..., Any]:
    """Wrap a function to return `failed()` where it fails as math.log(-1) or 1 / 0 does."""

    def call(x: Array, *more: Any) -> Any:
        try:
            return function(x.copy(), *more, *args)
        except ArithmeticError:
            return failed()
        except ValueError as error:
            if _is_out_of_domain(error):
                return failed()
            raise

    return call


def real(values: Any) -> Array:
    """Convert to floats; a complex value, such as (-1) ** 0.5, becomes NaN."""
    values = np.asarray(values)
    return np.where(values.imag == 0, values.real, np.nan).astype(float)


def difference_jacobian(
    function: Callable[[Array], Any], x: Array, lower: Array, upper: Array
) -> Array:
    """Return the Jacobian by central differences, or one-sided ones beside a bound or a NaN."""

    def at(k: int, step: float) -> Array:
        moved = x.copy()
        moved[k] += step
        return np.atleast_1d(function(moved))

    def column(k: int) -> Array:
        if lower[k] == upper[k]:  # it is fixed, and there is no room for a step
            return 0 * at(k, 0.0)
        step = 6e-6 * max(1.0, abs(x[k]))
        below = x[k] - lower[k]
        above = upper[k] - x[k]
        slope = np.array([np.nan])
        if min(below, above) > step:
            slope = (at(k, step) - at(k, -step)) / (2 * step)
        for side in sorted([min(step, above / 2), -min(step, below / 2)], key=abs, reverse=True):
            if not np.isfinite(slope).all():
                slope = (4 * at(k, side) - at(k, 2 * side) - 3 * at(k, 0.0)) / (2 * side)
        return slope

    return np.array([column(k) for k in range(len(x))]).T
