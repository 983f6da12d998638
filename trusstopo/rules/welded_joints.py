"""Each joint of a plane truss of tubes is a welded one that the code covers and passes."""

from collections.abc import Iterator

from trusstopo.rules.rule import OptionalRule
from trusstopo.structure.truss import Truss


class WeldedJoints(OptionalRule):
    key = "joints.rule"
    needs_members = True

    def not_covered(self, truss: Truss) -> Iterator[str]:
        yield from ("connections", "bending")
