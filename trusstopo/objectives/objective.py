"""What an objective offers: its value, and its help to the searches that can minimise it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules.batch import Batch
from trusstopo.rules.terms import Context, Term
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.sections import Sections
from trusstopo.structure.truss import Truss


class Objective(ABC):
    needs_members = False  # True if it is not smooth, so that only the search over members takes it

    def require(self, ground: GroundStructure) -> None:  # noqa: B027
        """Raise InputError if the problem lacks something that the objective needs."""

    @abstractmethod
    def __call__(self, truss: Truss) -> float:
        """Return the value for a truss that passes the check."""

    def parts(self, truss: Truss) -> dict[str, float] | None:
        """Return the total and its parts, if it has any."""
        return None

    def notes(self, truss: Truss) -> Iterator[str]:
        """Yield what the value takes for granted."""
        return iter(())

    # The searches over areas. An objective that `needs_members` has neither of these.

    def term(self, context: Context, unit: float = 1.0) -> Term:
        """Return the one row that a local program minimises, in this unit."""
        raise NotImplementedError

    def rates(self, truss: Truss) -> Array:
        """Return what a unit of area adds in each bar, by which a design's sections are chosen."""
        raise NotImplementedError

    # The search over members.

    def of_batch(self, batch: Batch) -> Array:
        """Return the value of each variant."""
        raise NotImplementedError

    def of_sections(self, layout: Truss, catalogue: Sections, lengths: Array) -> Array:
        """Return what each bar by itself adds with each section, as (bars, sections)."""
        raise NotImplementedError

    def steps(self, batch: Batch, reach: float) -> Array:
        """Return rows that stay under 0 while the first variant's value takes no step up. They also
        ask for any step down that is within `reach`, as a share of a length."""
        return np.zeros((len(batch), 0))
