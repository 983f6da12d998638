"""Hold a problem's cleaned tables while they are being read."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from trusstopo.io.read.schema import is_valid
from trusstopo.io.read.values import Faults
from trusstopo.structure.unit_names import UnitNames

Table = dict[str, Any]


def _valid_part(table: Any) -> Table:
    return {k: v for k, v in table.items() if is_valid(v)} if isinstance(table, dict) else {}


@dataclass
class Tables:
    """Each reader notes its faults and goes on, and passes over values that have faults."""

    given: Table
    folder: Path
    faults: Faults
    notes: list[str] = field(default_factory=list)
    safety_warnings: list[str] = field(default_factory=list)
    converted: dict[str, str] = field(default_factory=dict)  # the text or grade that gave a key
    mass_scale: float = 1.0  # as the ground structure's

    @property
    def units(self) -> UnitNames:
        return UnitNames(**self.values("units"))

    @property
    def length_unit(self) -> str | None:
        return self.values("units").get("length")

    def values(self, key: str) -> Table:
        return _valid_part(self.given.get(key))

    def materials(self) -> dict[str, Table]:
        """Return the values of each material by its name, which is empty for [material]."""
        named = self.given.get("materials")
        tables = (named if isinstance(named, dict) else {}) | {"": self.given.get("material")}
        return {name: _valid_part(tables[name]) for name in ["", *tables]}

    def entries(self, key: str) -> Iterator[tuple[str, Table]]:
        """Yield the key and the value of each entry without faults in a list of tables."""
        entries = self.given.get(key, [])
        for k, entry in enumerate(entries if isinstance(entries, list) else []):
            if is_valid(entry):
                yield f"{key}[{k + 1}]", entry

    def are_valid(self, *keys: str) -> bool:
        return all(is_valid(self.given.get(key)) for key in keys)
