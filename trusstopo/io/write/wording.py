"""Format numbers, names and tables as text."""

from collections.abc import Iterable, Sequence

import numpy as np

from trusstopo.arrays import Array, largest

Table = list[list[str]]


def rounded(value: float, digits: int = 4) -> str:
    """Round to significant digits, with an exponent only for very large or small values."""
    if not np.isfinite(value):
        return "no limit"
    value = float(f"{value:.{digits}g}") + 0.0
    if 10 ** max(digits, 4) <= abs(value) < 1e8:
        return f"{value:,.0f}"
    return f"{value:.{max(digits, 4)}g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")


def share_text(share: float, digits: int = 4) -> str:
    """Format a utilisation, so that one just over 1 does not read as 1.00."""
    if share == np.inf:
        return "fails"
    if 1 + 1e-6 < share < 1.01:
        return f"{share:.6f}".rstrip("0")
    return f"{share:.{max(digits - 2, 2)}f}" if share < 100 else rounded(share, 2)


def ranges(numbers: Iterable[int]) -> str:
    """List whole numbers in order, as in "1-4, 7, 8"."""
    ordered = np.unique(np.fromiter(numbers, int))
    runs = np.split(ordered, 1 + np.flatnonzero(np.diff(ordered) > 1))
    texts = (f"{run[0]}-{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)
    return ", ".join(texts)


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
