"""What a fabricator charges: for steel, paint, members, variety and lateral supports."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import Array, distinct_in_rows, dots
from trusstopo.errors import InputError
from trusstopo.objectives.objective import Objective
from trusstopo.rules.batch import Batch
from trusstopo.rules.joints.arrangement import chords_of
from trusstopo.structure import members
from trusstopo.structure.chords import is_welded
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.lateral_supports import holds_of
from trusstopo.structure.prices import Prices, perimeters, prices_of
from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import tube_dimensions
from trusstopo.structure.truss import Truss, remembered

PARTS = ("steel", "paint", "members", "sections", "marks", "lateral_supports")
NEARLY_EQUAL = 2e-3  # of their length: members that differ by less are meant to share a mark
AS_WRITTEN = 1e-6  # by which one piece may exceed the stock length, since its ends were written out


@remembered
def _perimeters(catalogue: Sections) -> Array:
    """A given bar of unknown outline is painted as the round tube of its area and inertia."""
    known = perimeters(catalogue)
    diameters = tube_dimensions(catalogue.areas, catalogue.inertias)[0]
    return np.where(np.isnan(known), np.pi * diameters, known)


@remembered
def _passing_sizes(catalogue: Sections) -> Array:
    return members.passing_sizes(catalogue.dimensions, catalogue.areas)


@remembered
def _prices(layout: Truss) -> Prices:
    return prices_of(layout.ground) or Prices()


@remembered
def _rates(layout: Truss) -> tuple[Array, Array]:
    """Return the price of a unit of volume and of surface in each bar."""
    prices = _prices(layout)
    return prices.steel * layout.materials.densities * layout.is_new, prices.paint * layout.is_new


@remembered
def _hold_prices(layout: Truss) -> Array:
    return np.nan_to_num(holds_of(layout).prices)


def _kinds(batch: Batch, sections: Array) -> Array:
    return sections + len(batch.catalogue.areas) * members.material_kinds(batch.layout)


def _sizes(batch: Batch) -> Array:
    return _passing_sizes(batch.catalogue)[batch.picks]


def _braces(batch: Batch) -> Array | None:
    return chords_of(batch).is_brace if is_welded(batch.ground) else None


def _members(batch: Batch, kinds: Array) -> tuple[Array, Array]:
    """Return each member's length and kind, which is -1 if it exists already."""
    labels = members.runs_of(batch.layout).members(kinds, _sizes(batch), _braces(batch))
    kinds = members.member_kinds(labels, np.where(batch.layout.is_new, kinds, -1))
    return members.member_lengths(labels, batch.lengths), kinds


def _pieces(lengths: Array, stock_length: float) -> Array:
    return np.ceil(lengths / ((1 + AS_WRITTEN) * stock_length)).clip(min=1)


def _parts(batch: Batch, sections: Array) -> Iterator[tuple[str, Array]]:
    """Yield the parts that have a price. Members are measured only if their lengths count.
    `sections` labels the bars alike if they have one, of whatever material."""
    layout = batch.layout
    kinds = _kinds(batch, sections)
    prices = _prices(layout)
    steel, paint = _rates(layout)
    yield "steel", (batch.areas * batch.lengths) @ steel
    if prices.paint:
        yield "paint", (_perimeters(batch.catalogue)[batch.picks] * batch.lengths) @ paint
    if prices.counts_lengths:
        lengths, own = _members(batch, kinds)
        yield "members", prices.member * dots(own >= 0, _pieces(lengths, prices.stock_length))
        if prices.mark:
            marks = members.member_marks(own, lengths, layout.size)
            yield "marks", prices.mark * (marks.max(axis=1) + 1)
    elif prices.member:
        runs = members.runs_of(layout)
        begins = ~runs.passes(kinds, _sizes(batch), _braces(batch))
        yield "members", begins @ (prices.member * layout.is_new[runs.order])
    if prices.section:
        yield "sections", prices.section * distinct_in_rows(sections[:, layout.is_new])
    yield "lateral_supports", batch.bought @ _hold_prices(layout)


class Cost(Objective):
    """Bars that exist already cost nothing."""

    needs_members = True

    def require(self, ground: GroundStructure) -> None:
        prices = prices_of(ground) or Prices()
        if not (prices.steel or prices.paint):
            raise InputError("cost.steel: at 0 any section is as cheap as another; give a price")
        if ground.material.density is None:
            raise InputError("material.density: missing; the cost of the steel needs it")
        if ground.properties.joint_cost:
            raise InputError("design.joint_cost: with [cost], give cost.member in its place")
        for choice in ground.sections.choices if prices.paint else ():
            sections = choice.usable or choice.of_areas(np.ones(1))
            if (is_unknown := np.isnan(perimeters(sections))).any():
                what = choice.words if choice.is_family else f"'{sections.names[is_unknown][0]}'"
                raise InputError(
                    f"cost.paint: the outline of {what} is not known; give the sections a shape "
                    "or their dimensions"
                )

    def __call__(self, truss: Truss) -> float:
        return self.parts(truss)["total"]

    def parts(self, truss: Truss) -> dict[str, float]:
        priced = _parts(Batch.of(truss), members.section_labels(truss)[None])
        values = dict.fromkeys(PARTS, 0.0) | {name: float(value[0]) for name, value in priced}
        return {"total": sum(values.values()), **values}

    def notes(self, truss: Truss) -> Iterator[str]:
        found, units = members.members_of(truss), truss.ground.units
        lengths = np.sort(found.lengths[np.unique(found.of_bars[truss.is_new])])[::-1]
        stock_length = _prices(truss).stock_length
        spliced = Counter(
            f"of {units.after(f'{length:.6g}', 'length')} as {pieces:.0f} pieces"
            for length, pieces in zip(lengths, _pieces(lengths, stock_length))
            if pieces > 1
        )
        if spliced:
            listed = (f"{count} {words}{' each' * (count > 1)}" for words, count in spliced.items())
            yield (
                f"Members longer than the stock of {units.after(f'{stock_length:.6g}', 'length')} "
                f"are paid in pieces: {', '.join(listed)}. The splices are neither placed nor "
                "checked."
            )

    def of_batch(self, batch: Batch) -> Array:
        return sum((value for _, value in _parts(batch, batch.picks)), np.zeros(len(batch)))

    def of_sections(self, layout: Truss, catalogue: Sections, lengths: Array) -> Array:
        steel, paint = _rates(layout)
        painted = np.outer(paint * lengths, _perimeters(catalogue))
        return np.outer(steel * lengths, catalogue.areas) + painted

    def steps(self, batch: Batch, reach: float) -> Array:
        """Members stay within whole stock lengths, and those of one mark stay equally long."""
        prices = _prices(batch.layout)
        rows = [super().steps(batch, reach)]
        if not prices.counts_lengths:
            return rows[0]
        lengths, kinds = _members(batch, _kinds(batch, batch.picks))
        is_new = kinds[0] >= 0
        lengths, kinds = lengths[:, is_new], kinds[0, is_new]
        if prices.stock_length < np.inf:
            pieces = _pieces(lengths[0] / (1 + reach), prices.stock_length)
            rows.append(lengths / (pieces * prices.stock_length) - 1)
        if prices.mark:
            order = np.lexsort((lengths[0], kinds))
            gaps = np.diff(np.log(lengths[:, order]), axis=1)
            gaps = gaps[:, (np.diff(kinds[order]) == 0) & (gaps[0] < max(reach, NEARLY_EQUAL))]
            rows += [gaps, -gaps]
        return np.concatenate(rows, axis=1)
