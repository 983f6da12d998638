"""A plane truss does not buckle sideways between its lateral supports."""

from collections.abc import Iterator

from trusstopo.rules.rule import OptionalRule
from trusstopo.structure import lateral_supports
from trusstopo.structure.truss import Truss


class LateralBuckling(OptionalRule):
    key = lateral_supports.KEY
    needs_members = True
    is_costly = True

    def not_covered(self, truss: Truss) -> Iterator[str]:
        if truss.ground.axes == 2:
            yield "restraint out of plane"

    def notes(self, truss: Truss) -> Iterator[str]:
        if truss.ground.axes == 2 and truss.ground.is_loaded:
            yield (
                "The buckling factor is that in the truss's plane. "
                "Every joint is taken as held out of it."
            )
