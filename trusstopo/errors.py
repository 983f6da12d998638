"""The errors that the library raises, and suggestions for misspelt words."""

from collections.abc import Iterable
from itertools import product
from typing import Any

LONGEST_WORD = 60  # letters that are compared


class TrussError(Exception):
    """The base of all the library's errors. Its message is written for the user.

    Example:
        >>> issubclass(trusstopo.InputError, trusstopo.TrussError)
        True
    """


class InputError(TrussError, ValueError):
    """The problem, a file or an argument is wrong. Each of its `args` is one fault.

    Example:
        >>> trusstopo.load("ten-bar").replace({"material.yung": 1})
        Traceback (most recent call last):
        trusstopo.errors.InputError: ... material.yung: unknown key; did you mean 'young'?
    """

    def __str__(self) -> str:
        return "\n".join(map(str, self.args))


class InfeasibleError(TrussError):
    """No truss made of the candidates can carry the loads.

    Example:
        >>> trusstopo.solve(trusstopo.load("B-10").replace({"supports": []}))
        Traceback (most recent call last):
        trusstopo.errors.InfeasibleError: ...no support holds...
    """


class SolveError(TrussError):
    """The solver ended without a truss that passes the check.

    Example:
        >>> trusstopo.design(trusstopo.load("roof-24"), time_limit=0)
        Traceback (most recent call last):
        trusstopo.errors.SolveError: ...time limit...
    """


class OutputError(TrussError):
    """Some files could not be written; the others were.

    Example:
        >>> import os
        >>> os.makedirs("blocked/volumes.txt")
        >>> trusstopo.solve(trusstopo.load("B-10")).save("blocked", "json,table")
        Traceback (most recent call last):
        trusstopo.errors.OutputError: ...volumes.txt was not written...
    """


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solve.

    Args:
        result: The best valid truss so far, which is kept as the attribute `result`.

    Example:
        >>> try:
        ...     result = trusstopo.solve(trusstopo.load("B-10"))
        ... except trusstopo.Interrupted as interruption:
        ...     result = interruption.result
    """

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result


def _keystrokes(a: str, b: str) -> int:
    """Count the letters to add, drop, change or swap to turn one word into another."""
    table = [[max(i, j) if i * j == 0 else 0 for j in range(len(b) + 1)] for i in range(len(a) + 1)]
    for i, j in product(range(1, len(a) + 1), range(1, len(b) + 1)):
        changed = table[i - 1][j - 1] + (a[i - 1] != b[j - 1])
        table[i][j] = min(table[i - 1][j] + 1, table[i][j - 1] + 1, changed)
        if i > 1 and j > 1 and a[i - 2 : i] == b[j - 2 : j][::-1]:
            table[i][j] = min(table[i][j], table[i - 2][j - 2] + 1)
    return table[-1][-1]


def _slip(word: str, known: str) -> int | None:
    """Return how far a word is from a known one, or None if it is too far to be a slip."""
    word = word.lower()[:LONGEST_WORD]
    known = known.lower()[:LONGEST_WORD]
    shorter, longer = sorted((word, known), key=len)
    if {word[:3], known[:3]} == {"min", "max"}:
        return None
    distance = _keystrokes(word, known)
    cut_short = len(shorter) >= 4 and longer.startswith(shorter)
    return distance if cut_short or distance <= (len(longer) > 2) + (len(shorter) > 7) else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """Suggest the known word that was likely meant, or else list them all."""
    choices = list(known)
    slips = {choice: far for choice in choices if (far := _slip(word, choice)) is not None}
    if slips:
        return f"did you mean '{min(slips, key=slips.__getitem__)}'?"
    return f"choose from {', '.join(choices)}"
