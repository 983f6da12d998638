"""What a fabricator charges for."""

from typing import Any, NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.structure import lateral_supports
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import Dimensions, Shape, tube_dimensions


class Prices(NamedTuple):
    """These are the keys of [cost]."""

    steel: float = 1.0
    member: float = 0.0
    paint: float = 0.0
    section: float = 0.0
    mark: float = 0.0
    stock_length: float = np.inf

    @property
    def counts_lengths(self) -> bool:
        """Tell whether the cost depends on how long each member is."""
        return bool(self.mark) or self.stock_length < np.inf


def prices_of(ground: GroundStructure) -> Prices | None:
    """Return None for a problem that prices nothing. A lateral support on offer is bought only
    where it pays, so its price alone puts the steel at the default one."""
    stated = ground.stated
    given = {name: stated[f"cost.{name}"] for name in Prices._fields if f"cost.{name}" in stated}
    has_offers = any(support.price for support in stated.get(lateral_supports.KEY, ()))
    return Prices(**given) if given or has_offers else None


def perimeters(sections: Sections) -> Array:
    """Return the outer surface of a unit length, or NaN where the shape is not known. An open
    section is taken with sharp roots, and a double angle with the faces between its backs."""
    h, b, web, _, radius, _ = Dimensions(*sections.dimensions.T)
    diameters = np.where(np.isnan(b), tube_dimensions(sections.areas, sections.inertias)[0], b)
    around = 2 * (h + b)
    of_shapes: dict[Shape, Any] = {
        Shape.ROUND: np.pi * diameters,
        **dict.fromkeys((Shape.SQUARE, Shape.RECTANGULAR), around - (8 - 2 * np.pi) * radius),
        **dict.fromkeys((Shape.FLAT, Shape.TEE, Shape.ANGLE), around),
        **dict.fromkeys((Shape.I_SECTION, Shape.CHANNEL), around + 2 * (b - web)),
        Shape.DOUBLE_ANGLE: 2 * around,
    }
    return np.select(
        [sections.shapes == shape for shape in of_shapes], [*of_shapes.values()], np.nan
    )
