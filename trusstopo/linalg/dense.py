"""Dense Cholesky in strips of rows, which the cores can share.

The strips do not depend on the number of cores, and so neither does the rounding.
"""

from collections.abc import Callable

import numpy as np

from trusstopo.arrays import Array
from trusstopo.linalg import blas
from trusstopo.linalg.threads import parallel_map

STRIP = 512  # rows, on average. Each call hands over the interpreter lock, so calls should be few.
LEAST_SHARED = 200  # rows
NARROW = 160  # pivots, above which a triangular solve is faster in halves joined by a product
Strip = tuple[int, int]
Spread = Callable[..., None]  # `whole` or `shared`


def whole(work: Callable[[Strip], None], first: int, last: int, triangle: bool = False) -> None:
    if first < last:
        work((first, last))


def shared(work: Callable[[Strip], None], first: int, last: int, triangle: bool = False) -> None:
    """Run the work on an even number of equal strips; in a `triangle`, later rows cost more."""
    if last - first < LEAST_SHARED:
        return whole(work, first, last)
    count = 2 * -((first - last) // (2 * STRIP))
    shares = np.linspace(0, 1, count + 1) ** (0.5 if triangle else 1)
    edges = (first + shares * (last - first)).round().astype(int).tolist()
    parallel_map(work, zip(edges, edges[1:]))


def divide(rows: Array, lower: Array) -> None:
    """Replace `rows` by rows L⁻ᵀ, where L is `lower`."""
    if len(lower) <= NARROW:
        return blas.divide(rows, lower)
    half = len(lower) // 2
    divide(rows[:, :half], lower[:half, :half])
    blas.subtract_product(rows[:, half:], rows[:, :half], lower[half:, :half])
    divide(rows[:, half:], lower[half:, half:])


def subtract_square(lower: Array, rows: Array, strip: Strip, keep: float = 1.0) -> None:
    """Replace one strip of `lower` by that of keep · lower - rows rowsᵀ."""
    first, last = strip
    if first:
        blas.subtract_product(lower[first:last, :first], rows[first:last], rows[:first], keep)
    blas.subtract_square(lower[first:last, first:last], rows[first:last], keep)


def factorise(lower: Array, spread: Spread) -> None:
    """Replace the lower triangle of A by L, where A = L Lᵀ."""
    if len(lower) < 2 * LEAST_SHARED:
        return blas.factorise(lower)
    half = len(lower) // 2
    head = lower[:half, :half]
    below = lower[half:, :half]
    rest = lower[half:, half:]
    factorise(head, spread)
    spread(lambda strip: divide(below[slice(*strip)], head), 0, len(rest))
    spread(lambda strip: subtract_square(rest, below, strip), 0, len(rest), triangle=True)
    factorise(rest, spread)
