"""What the library raises."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any


class TrussError(Exception):
    """The base of all errors; the message is written for the user."""


class InputError(TrussError, ValueError):
    """The problem, a file or an argument is wrong. Each argument is one fault."""

    def __str__(self) -> str:
        return "\n".join(map(str, self.args))


class InfeasibleError(TrussError):
    """No truss made of the candidates can carry the loads."""


class SolveError(TrussError):
    """The solver ended without a truss that passes the check."""


class OutputError(TrussError):
    """Some files could not be written; the others were."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solve. `result` is the best valid truss so far."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result


def suggestion(word: str, known: Iterable[str]) -> str:
    """The mend for an unknown word: the nearest known one, or else the whole choice."""
    choices = list(known)
    near = get_close_matches(word, choices, n=1, cutoff=0.6)
    return f"did you mean '{near[0]}'?" if near else f"choose from {', '.join(choices)}"
