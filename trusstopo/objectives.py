"""What a model minimises. An objective gives its value, its row in a program, its rates, and its
values for a batch."""

from abc import ABC, abstractmethod

import numpy as np

from trusstopo.arrays import Array, largest
from trusstopo.errors import InputError
from trusstopo.rules.batch import Batch
from trusstopo.rules.terms import Block, Context, Linear, Quantities, Term, numbered
from trusstopo.structure import members
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.lateral_supports import holds_of
from trusstopo.structure.prices import Prices, perimeters, prices_of
from trusstopo.structure.sections import Sections
from trusstopo.structure.truss import Truss, remembered

NEARLY_EQUAL = 2e-3  # of their length: members that differ by less are meant to share a mark
WHOLE = 1 - 1e-9  # a member of exactly the stock length is one piece


class Objective(ABC):
    needs_members = False  # as for a rule

    def require(self, ground: GroundStructure) -> None:  # noqa: B027
        """Raise InputError if the problem lacks something that the objective needs."""

    @abstractmethod
    def __call__(self, truss: Truss) -> float:
        """Return the value for a truss that passes the check."""

    @abstractmethod
    def term(self, context: Context, unit: float = 1.0) -> Term:
        """Return the one row that a local program minimises, in this unit."""

    def rates(self, truss: Truss) -> Array:
        """Return what a unit of area adds in each bar, by which a design's sections are chosen."""
        raise NotImplementedError

    def of_batch(self, batch: Batch) -> Array:
        raise NotImplementedError

    def of_sections(self, layout: Truss, catalogue: Sections, lengths: Array) -> Array:
        """Return what each bar by itself adds with each section, as (bars, sections)."""
        raise NotImplementedError

    def steps(self, batch: Batch, reach: float) -> Array:
        """Return rows that stay under 0 while the first variant's value takes no step up. They also
        ask for any step down that is within `reach`, as a share of a length."""
        return np.zeros((len(batch), 0))

    def parts(self, truss: Truss) -> dict[str, float] | None:
        """Return the total and its parts, if it has any."""
        return None


class Volume(Objective):
    """This is Σ area × (length + any cost of the joints). `by_mass`, each bar counts as the volume
    of the problem's [material] that would weigh as much."""

    def __init__(self, by_mass: bool = False) -> None:
        self.by_mass = by_mass

    def _factors(self, truss: Truss) -> Array | float:
        return truss.materials.relative_densities if self.by_mass else 1.0

    def __call__(self, truss: Truss) -> float:
        return float(truss.areas @ self.rates(truss))

    def rates(self, truss: Truss) -> Array:
        return self._factors(truss) * truss.ground.properties.costs(truss.lengths)

    def term(self, context: Context, unit: float = 1.0) -> Term:
        return _Volume(context, self._factors(context.truss), unit)

    def of_batch(self, batch: Batch) -> Array:
        lengths = batch.ground.properties.costs(batch.lengths)
        return (batch.areas * lengths * self._factors(batch.layout)).sum(axis=1)

    def of_sections(self, layout: Truss, catalogue: Sections, lengths: Array) -> Array:
        rates = self._factors(layout) * layout.ground.properties.costs(lengths)
        return np.outer(rates, catalogue.areas)


class _Volume(Term):
    count = 1

    def __init__(self, context: Context, factors: Array | float, unit: float) -> None:
        self.factors = factors
        self.at = context.at
        self.costs = context.truss.ground.properties.costs
        self.unit = unit
        self.row = numbered(1)

    def values(self, now: Quantities) -> Array:
        return np.array([now.area @ (self.factors * self.costs(now.length)) / self.unit])

    def slopes(self, now: Quantities) -> list[Block]:
        return [
            (self.factors * self.costs(now.length) / self.unit, self.row, self.at.area),
            (self.factors * now.area / self.unit, self.row, self.at.length),
        ]

    def curvature(self, now: Quantities, weights: Array) -> list[Block]:
        return [(self.factors * weights / self.unit, self.at.area, self.at.length)]


@remembered
def _perimeters(catalogue: Sections) -> Array:
    return np.nan_to_num(perimeters(catalogue))


@remembered
def _passing_sizes(catalogue: Sections) -> Array:
    return members.passing_sizes(catalogue.dimensions, catalogue.areas)


@remembered
def _prices(layout: Truss) -> Prices:
    return prices_of(layout.ground) or Prices()


def _distinct(labels: Array) -> Array:
    """Count the different labels from 0 in each row."""
    return (np.diff(np.sort(labels), prepend=-1) > 0).sum(axis=1)


def _kinds(batch: Batch) -> Array:
    return batch.picks + len(batch.catalogue.areas) * members.material_kinds(batch.layout)


def _members(batch: Batch, kinds: Array) -> tuple[Array, Array]:
    """Return each bar's member, and each member's kind, which is -1 if it exists already."""
    kinds = np.where(batch.layout.is_new, kinds, -1)
    sizes = _passing_sizes(batch.catalogue)[batch.picks]
    labels = members.runs_of(batch.layout).members(kinds, sizes)
    return labels, members.member_kinds(labels, kinds)


class Cost(Objective):
    """This is what a fabricator charges: for steel, paint, members, variety and lateral supports.
    Bars that exist already cost nothing."""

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

    def _rates(self, layout: Truss) -> tuple[Array, Array]:
        """Return the price of a unit of volume and of surface in each bar."""
        prices = _prices(layout)
        return (
            prices.steel * layout.materials.densities * layout.is_new,
            prices.paint * layout.is_new,
        )

    def _parts(self, batch: Batch, kinds: Array) -> dict[str, Array]:
        layout = batch.layout
        prices = _prices(layout)
        steel, paint = self._rates(layout)
        labels, kinds = _members(batch, kinds)
        pieces = kinds >= 0
        marks = kinds
        if prices.mark or prices.stock_length < np.inf:
            lengths = members.member_lengths(labels, batch.lengths)
            pieces = pieces * np.ceil(WHOLE * lengths / prices.stock_length).clip(min=1)
            marks = members.member_marks(kinds, lengths, layout.size)
        return {
            "steel": (batch.areas * batch.lengths) @ steel,
            "paint": (_perimeters(batch.catalogue)[batch.picks] * batch.lengths) @ paint,
            "members": prices.member * pieces.sum(axis=1),
            "sections": prices.section * _distinct(kinds) if prices.section else np.zeros(1),
            "marks": prices.mark * (marks.max(axis=1) + 1),
            "lateral_supports": batch.bought @ np.nan_to_num(holds_of(layout).prices),
        }

    def parts(self, truss: Truss) -> dict[str, float]:
        parts = self._parts(Batch.of(truss), members.section_kinds(truss)[None])
        values = {name: float(value[0]) for name, value in parts.items()}
        return {"total": sum(values.values()), **values}

    def __call__(self, truss: Truss) -> float:
        return self.parts(truss)["total"]

    def term(self, context: Context, unit: float = 1.0) -> Term:
        return _Volume(context, self._rates(context.truss)[0], unit)

    def of_batch(self, batch: Batch) -> Array:
        return sum(self._parts(batch, _kinds(batch)).values(), np.zeros(len(batch)))

    def steps(self, batch: Batch, reach: float) -> Array:
        """Members stay within whole stock lengths, and those of one mark stay equally long."""
        prices = _prices(batch.layout)
        rows = [super().steps(batch, reach)]
        if not (prices.mark or prices.stock_length < np.inf):
            return rows[0]
        labels, kinds = _members(batch, _kinds(batch))
        lengths = members.member_lengths(labels, batch.lengths)[:, kinds[0] >= 0]
        kinds = kinds[0, kinds[0] >= 0]
        if prices.stock_length < np.inf:
            pieces = np.ceil(WHOLE * lengths[0] / (1 + reach) / prices.stock_length).clip(min=1)
            rows.append(lengths / (pieces * prices.stock_length) - 1 + 1e-6)
        if prices.mark:
            order = np.lexsort((lengths[0], kinds))
            gaps = np.diff(np.log(lengths[:, order]), axis=1)
            gaps = gaps[:, (np.diff(kinds[order]) == 0) & (gaps[0] < max(reach, NEARLY_EQUAL))]
            rows += [gaps, -gaps]
        return np.concatenate(rows, axis=1)

    def of_sections(self, layout: Truss, catalogue: Sections, lengths: Array) -> Array:
        steel, paint = self._rates(layout)
        painted = np.outer(paint * lengths, _perimeters(catalogue))
        return np.outer(steel * lengths, catalogue.areas) + painted


class Compliance(Objective):
    """This is the work of the loads in the worst case, summed as the bars' strain energy."""

    def __call__(self, truss: Truss) -> float:
        return largest(truss.forces**2 @ (1 / truss.springs))

    def term(self, context: Context, unit: float = 1.0) -> Term:
        return Linear(1, [(1 / unit, numbered(1), context.at.ceiling)])
