"""Truss topology optimization. The names listed here are the public interface."""

from typing import TYPE_CHECKING

from trusstopo.errors import (
    InfeasibleError,
    InputError,
    Interrupted,
    OutputError,
    SolveError,
    TrussError,
)
from trusstopo.lazy import exports

if TYPE_CHECKING:
    from trusstopo import engine, tables
    from trusstopo.analysing import analyse
    from trusstopo.problem import Problem, examples, load
    from trusstopo.result import Result, load_result
    from trusstopo.solving import design, refine, simplify, solve, tradeoff
    from trusstopo.studies.runner import study
else:  # a type checker that saw `__getattr__` would accept any misspelt name
    __getattr__ = exports(
        __name__,
        dict.fromkeys(["Problem", "examples", "load"], "problem")
        | dict.fromkeys(["Result", "load_result"], "result")
        | dict.fromkeys(["design", "refine", "simplify", "solve", "tradeoff"], "solving")
        | {"analyse": "analysing", "study": "studies.runner"}
        | {"engine": "engine", "tables": "tables"},
    )

__version__ = "0.2.0"
__all__ = [
    "InfeasibleError",
    "InputError",
    "Interrupted",
    "OutputError",
    "Problem",
    "Result",
    "SolveError",
    "TrussError",
    "analyse",
    "design",
    "engine",
    "examples",
    "load",
    "load_result",
    "refine",
    "simplify",
    "solve",
    "study",
    "tables",
    "tradeoff",
]


def __dir__() -> list[str]:
    return __all__
