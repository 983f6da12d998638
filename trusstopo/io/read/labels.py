"""A file may label its nodes. Their numbers still count them in the order of the file."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trusstopo.arrays import Array
from trusstopo.errors import InputError

MOST_SHOWN = 3


@dataclass
class Labels:
    """A label in an Abaqus instance is written "Instance.7", or 7 if that is unambiguous."""

    names: list[str]  # in the order of the file
    source: str
    of_table: bool = False
    is_guess: bool = False  # no heading says that the column holds labels
    is_counter: bool = False  # it only counts the rows from 0, as pandas does

    @cached_property
    def _places(self) -> dict[str, list[int]]:
        places: dict[str, list[int]] = {}
        for k, name in enumerate(self.names):
            for key in {name.casefold(), self._short(name).casefold()}:
                places.setdefault(key, []).append(k)
        return places

    def _short(self, name: str) -> str:
        return name if self.of_table else name.rpartition(".")[2]

    @cached_property
    def shown(self) -> list[str]:
        short = list(map(self._short, self.names))
        return short if len(set(short)) == len(short) else self.names

    def has(self, names: Iterable[str]) -> bool:
        return all(name.casefold() in self._places for name in names)

    def number(self, name: str) -> int:
        places = self._places.get(name.casefold(), [])
        if not places:
            some = ", ".join(self.shown[:MOST_SHOWN])
            raise InputError(f"{self.source} has no node with the label {name}; it has {some}, ...")
        if len(places) > 1:
            choice = " or ".join(f'"{self.names[k]}"' for k in places[:MOST_SHOWN])
            raise InputError(f"several nodes have the label {name}; write {choice}")
        return places[0] + 1

    def warning(self, numbers: Array, key: str) -> str | None:
        """Return a warning if any of these numbers could be mistaken for a label."""
        if self.is_counter and (key != "bars.pairs" or len(self.names) in numbers):
            return None
        valid = [int(n) for n in np.unique(numbers) if 1 <= n <= len(self.names)]
        odd = [n for n in valid if self.shown[n - 1] != str(n)]
        if not odd or not any(self._short(name).isdecimal() for name in self.names):
            return None
        parts = []
        for number in odd[:MOST_SHOWN]:
            other = self._places.get(str(number), [])
            also = f", and the label {number} is on node {other[0] + 1}" if len(other) == 1 else ""
            parts.append(f"node {number} has the label {self.shown[number - 1]}{also}")
        return (
            f"{key} counts nodes in the order of {self.source}, which is not that of their labels: "
            f"{'; '.join(parts)}."
        )
