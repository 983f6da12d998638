"""How much work a search has done. Unlike a clock, this count gives the same truss each time.

Its unit is about a millisecond of one core, from timings of each step on trusses of 10 to 200 bars.
"""

import time
from dataclasses import dataclass

import numpy as np

from trusstopo.arrays import Array
from trusstopo.models.local.analysed import JointsAndAreas
from trusstopo.rules.batch import Batch
from trusstopo.structure.truss import Truss


@dataclass
class Effort:
    allowed: float
    deadline: float = np.inf  # in seconds since the epoch, which all processes share
    spent: float = 0.0

    @property
    def is_late(self) -> bool:
        return time.time() > self.deadline

    @property
    def is_spent(self) -> bool:
        return self.spent >= self.allowed or self.is_late

    def edit(self, layout: Truss, whole: bool = True) -> None:
        """An edit that comes to nothing mostly ends early."""
        work = 2.0 + 0.012 * len(layout.bars) + 1.5e-4 * layout.nodes.size**2
        self.spent += work if whole else work / 2

    def start(self, bars: int) -> None:
        self.spent += 3 + 0.7 * bars

    def predict(self, entries: int) -> None:
        self.spent += 0.4 + 2.5e-6 * entries

    def check(self, layout: Truss) -> None:
        self.spent += 4 + 5e-4 * layout.nodes.size**2

    def verify(self, truss: Truss) -> None:
        self.spent += len(truss.ground.cases) * (4 + 5e-4 * truss.nodes.size**2)

    def screen(self, batch: Batch) -> None:
        bars = batch.picks.shape[1]
        cases = len(batch.ground.cases)
        self.spent += 1.6 + 1.3 * len(batch) * bars * (
            5e-4 + 1.5e-4 * cases + 1e-5 * bars + 1.5e-7 * bars**2
        )

    def screen_costly(self, batch: Batch, found: list[Array]) -> None:
        size = batch.nodes[0].size
        solved = 1 if batch.is_local else len(batch)
        near = sum((rows[:solved] > 0.5).sum() for rows in found)
        self.spent += 0.5 * len(found) + solved * 0.1 + near * (0.05 + 6e-5 * size**2)

    def program(self, count: int, rows: int, moves: int) -> None:
        self.spent += 1.5 + count * (0.02 + rows * (8e-4 + 1e-6 * moves**2))

    def place_walls(self, layout: Truss) -> None:
        domain = layout.ground.domain
        self.spent += 0.3 + 0.5 * len(domain.regions) + 2 * len(domain.keep_outs)

    def prepare_layout(self, layout: Truss) -> None:
        self.spent += 2 + 3e-4 * layout.nodes.size**2

    def prepare_sizing(self, batch: Batch) -> None:
        self.spent += 5 + 2e-4 * batch.picks.size * len(batch.catalogue.areas)

    def set_up(self, unknowns: JointsAndAreas) -> None:
        self.spent += 3 + 1e-3 * unknowns.context.slots

    def iterate(self, unknowns: JointsAndAreas, points: int = 1) -> None:
        """Count one iteration, in which the rows are evaluated at so many points."""
        self.spent += points * sum(term.extra_work for term in unknowns.local.terms)
        size = unknowns.program.size
        entries = (unknowns.context.slots + len(unknowns.program.lower)) * size
        modes = sum(term.eigenproblems for term in unknowns.local.terms)
        freedoms = unknowns.context.assembly.count
        self.spent += 0.75 + entries * (1.4e-5 + 4e-8 * size) + 3e-7 * freedoms**3
        self.spent += modes * (0.9 + 2.5e-4 * freedoms**2 + 4e-6 * entries)
