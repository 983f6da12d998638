"""A plane truss of catalogue sections, as `bars.csv` and `nodes.csv` keep it."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from verification.catalogues import look_up

Tables = dict[str, Any]


@dataclass(frozen=True)
class GivenTruss:
    tables: Tables
    nodes: NDArray
    bars: NDArray
    sections: tuple[str, ...]
    held: frozenset[int] = frozenset()

    def _each(self, name: str) -> list[float]:
        where = self.tables["section"]["catalogue"], self.tables["units"]["length"]
        return [getattr(look_up(own, *where), name) for own in self.sections]

    @property
    def areas(self) -> list[float]:
        return self._each("area")

    @property
    def inertias(self) -> list[float]:
        return self._each("least")

    def save(self, folder: Path) -> Path:
        """Returns the path that `analyse` takes."""
        nodes = [
            f"{k + 1},{x:.12g},{y:.12g},{int(k in self.held)}"
            for k, (x, y) in enumerate(self.nodes)
        ]
        bars = [f"{a + 1},{b + 1},{name}" for (a, b), name in zip(self.bars, self.sections)]
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "nodes.csv").write_text("\n".join(["node,x,y,held", *nodes, ""]), "utf-8")
        (folder / "bars.csv").write_text("\n".join(["node1,node2,section", *bars, ""]), "utf-8")
        return folder / "bars.csv"


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_truss(tables: Tables, folder: Path) -> GivenTruss:
    nodes, bars = read_rows(folder / "nodes.csv"), read_rows(folder / "bars.csv")
    place = {row["node"]: k for k, row in enumerate(nodes)}
    return GivenTruss(
        tables,
        np.array([[float(row["x"]), float(row["y"])] for row in nodes]),
        np.array([[place[row["node1"]], place[row["node2"]]] for row in bars]),
        tuple(row["section"] for row in bars),
        frozenset(k for k, row in enumerate(nodes) if row["held"] == "1"),
    )
