"""Find the cross-sections of a result's bars, and the marks by which they are scheduled."""

from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.io.write.bar_materials import bar_materials, material_words
from trusstopo.solution import SHAPES, Solution, is_design
from trusstopo.structure.domain import MATCH, model_size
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


def kinds(solution: Solution) -> Array:
    """Number the bars so that those of one section and material, and only those, are alike."""
    keys = np.rec.fromarrays([section_names(solution), bar_materials(solution)[1]])
    return np.unique(keys, return_inverse=True)[1]


class Item(NamedTuple):
    """An item of the schedule is all the bars of one section, material, orientation and length."""

    mark: str
    section: str
    material: str
    length: float
    bars: Array
    mass: float | None


def items(solution: Solution) -> list[Item]:
    """Return the schedule, with the heaviest sections first and then the longest bars."""
    names = section_names(solution)
    materials, rows = bar_materials(solution)
    keys = 2 * kinds(solution) + turned(solution)
    _, first, kind = np.unique(keys, return_index=True, return_inverse=True)
    lengths = solution.lengths
    masses = solution.masses
    order = np.lexsort((-lengths, kind, -solution.areas[first][kind]))
    differs = np.abs(np.diff(lengths[order])) > MATCH * model_size(solution.nodes)
    groups = np.split(order, 1 + np.flatnonzero(differs | (np.diff(kind[order]) != 0)))
    found = []
    for k, bars in enumerate(groups, 1):
        material = material_words(materials[rows[bars[0]]])
        length = float(lengths[bars].mean())
        mass = None if masses is None else float(masses[bars].sum())
        found.append(Item(f"M{k}", names[bars[0]], material, length, np.sort(bars), mass))
    return found


def marks(solution: Solution) -> Array:
    """Return the mark of each bar."""
    found = np.empty(len(solution.bars), object)
    for item in items(solution):
        found[item.bars] = item.mark
    return found
