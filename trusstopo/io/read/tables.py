"""Hold a problem's cleaned tables while they are being read."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from trusstopo.io.read.schema import is_valid
from trusstopo.io.read.values import Faults

Table = dict[str, Any]


@dataclass
class Tables:
    """Each reader notes its faults and goes on, and passes over values that have faults."""

    given: Table
    folder: Path
    faults: Faults
    notes: list[str] = field(default_factory=list)
    safety_warnings: list[str] = field(default_factory=list)

    @property
    def length_unit(self) -> str | None:
        return self.values("units").get("length")

    def values(self, key: str) -> Table:
        table = self.given.get(key)
        return {k: v for k, v in table.items() if is_valid(v)} if isinstance(table, dict) else {}

    def entries(self, key: str) -> Iterator[tuple[str, Table]]:
        """Yield the key and the value of each entry without faults in a list of tables."""
        entries = self.given.get(key, [])
        for k, entry in enumerate(entries if isinstance(entries, list) else []):
            if is_valid(entry):
                yield f"{key}[{k + 1}]", entry

    def are_valid(self, *keys: str) -> bool:
        return all(is_valid(self.given.get(key)) for key in keys)
