"""Format numbers, names and tables as text."""

from collections.abc import Sequence

import numpy as np

from trusstopo.arrays import Array, largest


def rounded(value: float, digits: int = 4) -> str:
    """Round to significant digits, with an exponent only for very large or small values."""
    if not np.isfinite(value):
        return "no limit"
    value = float(f"{value:.{digits}g}") + 0.0
    if 10 ** max(digits, 4) <= abs(value) < 1e8:
        return f"{value:,.0f}"
    return f"{value:.{max(digits, 4)}g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")


def resultant(forces: Array) -> Array:
    """Return the sum of the forces, with zero where only rounding error is left."""
    total = forces.sum(axis=0)
    return total * (np.abs(total) > 1e-9 * largest(forces))


def plural(noun: str, count: int) -> str:
    return f"{noun}s" if count > 1 else noun


def truncated(text: str, most_bytes: int) -> str:
    return text.encode()[:most_bytes].decode(errors="ignore")


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
