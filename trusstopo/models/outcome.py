"""A checked truss, with what is known of its optimality."""

from dataclasses import dataclass

from trusstopo.arrays import Array
from trusstopo.models.kinds import Model
from trusstopo.structure.truss import Truss


@dataclass(frozen=True)
class Outcome:
    """The truss is in the user's units."""

    truss: Truss
    model: Model
    status: str
    lower_bound: float | None
    ideal: tuple[float, str] | None = None  # for a design: as a solution holds it
    faults: tuple[str, ...] = ()  # only of a truss that was given, to be checked
    warnings: tuple[str, ...] = ()  # likewise, as are the notes
    notes: tuple[str, ...] = ()
    labels: Array | None = None  # and its joints' labels, if its file numbers them otherwise
    start: Truss | None = None  # the truss that this one was refined from

    @property
    def objective(self) -> float:
        return self.model.objective(self.truss)

    @property
    def start_objective(self) -> float | None:
        return self.model.objective(self.start) if self.start else None
