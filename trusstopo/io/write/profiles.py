"""Find the cross-sections of a result's bars."""

from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.solution import SHAPES, Solution, is_design
from trusstopo.structure.sections import tube_names
from trusstopo.structure.shapes import Dimensions, Shape

QUARTER_TURN = np.array([[0.0, 1.0], [-1.0, 0.0]])  # from an upright section to a turned one
EQUIVALENT = "Its shape is not known, so it is shown as the tube of its area and inertia."
_CODES = {name: shape for shape, name in SHAPES.items()}


class Profiles(NamedTuple):
    """These are the sections as they are shown, with a row for each bar."""

    shapes: Array
    sizes: Array  # as in `Dimensions`
    are_equivalent: Array  # whether a tube stands in for another shape, or for none

    def of(self, bar: int) -> tuple[Shape, Dimensions]:
        return Shape(self.shapes[bar]), Dimensions(*self.sizes[bar].tolist())


def profiles(solution: Solution) -> Profiles:
    """A bar without dimensions is the tube of its width and wall. A file of the first release has
    only the areas, so its bars are taken as solid and round."""
    widths, walls = solution.widths, solution.walls
    if widths is None or walls is None:
        widths = 2 * np.sqrt(solution.areas / np.pi)
        walls = widths / 2
    tube = Shape.SQUARE if solution.square else Shape.ROUND
    tubes = np.c_[widths, widths, walls, walls, np.zeros((len(walls), 2))]
    shapes = np.array([_CODES[name] for name in solution.shapes or [SHAPES[tube]] * len(walls)])
    sizes = np.full(tubes.shape, np.nan) if solution.dimensions is None else solution.dimensions
    is_known = (sizes[:, 0] > 0) & (shapes > Shape.UNKNOWN)
    return Profiles(
        np.where(is_known, shapes, tube),
        np.where(is_known[:, None], sizes, tubes),
        ~is_known & (shapes != tube),
    )


def turned(solution: Solution) -> Array:
    return np.zeros(len(solution.bars), bool) if solution.turned is None else solution.turned


def has_shapes(solution: Solution) -> bool:
    """Tell whether it is a design that knows its shapes, as those of earlier releases do not."""
    return is_design(solution) and solution.shapes is not None


def are_varied(solution: Solution) -> bool:
    """Tell whether a design has any bar that is not plainly round."""
    return has_shapes(solution) and set(solution.shapes or ()) != {SHAPES[Shape.ROUND]}


def section_names(solution: Solution) -> list[str]:
    """An ideal truss has no names, so its sections are named by their sizes."""
    if solution.sections:
        return list(solution.sections)
    shapes, sizes, _ = profiles(solution)
    length = solution.units.get("length", "")
    names = tube_names(sizes[:, 1], sizes[:, 2], length)
    for bar in np.flatnonzero(shapes > Shape.SQUARE):
        names[bar] = f"{SHAPES[shapes[bar]]} " + "x".join(f"{x:.4g}" for x in sizes[bar, :4])
    return names
