"""No bar lies on another or passes through a joint, and none crosses another unless it may."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules.rule import Form, LoadFreeRule
from trusstopo.solution import Check
from trusstopo.structure import clashes
from trusstopo.structure.candidates import pair_keys
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.keep_outs import distances
from trusstopo.structure.orientation import turned
from trusstopo.structure.truss import Truss

NAMED = 8  # bars, in a note


def _half_widths(truss: Truss) -> Array:
    """Return how far each section reaches from its centre line, in the plane if there is one."""
    depths, widths = truss.sections.dimensions.T[:2]
    is_plane = truss.ground.axes == 2
    sides = np.where(turned(truss), widths, depths) if is_plane else np.maximum(depths, widths)
    return np.where(np.isnan(sides), truss.sections.as_tubes[0], sides) / 2


def _intrusions(truss: Truss) -> Array:
    """Return how deep each bar's section reaches into a keep-out that its centre line avoids."""
    domain = truss.ground.domain
    starts, ends = truss.nodes[truss.bars.T]
    gaps = np.full(len(truss.bars), np.inf)
    for shape in domain.keep_outs:
        is_inside = shape.enters(starts, ends, domain.margin)
        gaps = np.minimum(gaps, np.where(is_inside, np.inf, distances(shape, starts, ends)))
    return _half_widths(truss) - gaps


class Clearance(LoadFreeRule):
    key = "design.crossings"
    is_rechecked = False

    def allows_crossings(self, ground: GroundStructure) -> bool:
        return ground.stated.get(self.key, ground.keeps("bars"))

    def restrict(self, ground: GroundStructure, form: Form) -> Form:
        return form._replace(may_cross=self.allows_crossings(ground))

    def checks(self, truss: Truss) -> Iterator[Check]:
        ground = truss.ground
        bars = truss.bars
        numbers = truss.numbers
        margin = ground.domain.margin
        hits = clashes.through_joints(truss.nodes, bars, np.unique(bars), margin)
        places = [f"bar {numbers[bar]} and node {node + 1}" for bar, node in hits]
        first = np.unique(pair_keys(bars, len(truss.nodes)), return_index=True)[1]
        places += [f"bar {number}, which repeats another" for number in np.delete(numbers, first)]
        yield Check("overlaps", len(places), 0, place="".join(places[:1]), source="geometry")
        if not self.allows_crossings(ground):
            pairs = numbers[clashes.crossings(truss.nodes, bars, bars, margin)]
            place = "".join(f"bars {a} and {b}" for a, b in pairs[:1])
            yield Check("crossings", len(pairs) // 2, 0, place=place, source=self.key)

    def notes(self, truss: Truss) -> Iterator[str]:
        depths = _intrusions(truss)
        bars = np.flatnonzero(depths > truss.ground.domain.margin)
        if not len(bars):
            return
        readable = partial(truss.ground.units.readable, quantity="length", written="{:.3g}".format)
        deepest = bars[np.argsort(-depths[bars].round(9), kind="stable")[:NAMED]]
        listed = ", ".join(f"bar {truss.numbers[k]} by {readable(depths[k])}" for k in deepest)
        more = f" and {len(bars) - NAMED:,} more" if len(bars) > NAMED else ""
        yield (
            f"Keep-outs limit only the centre lines, and sections reach into them: {listed}{more}. "
            "Enlarge a keep-out by as much where it must stay clear."
        )
