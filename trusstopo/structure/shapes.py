"""Compute the properties of one cross-section from its shape and dimensions.

Corners are taken as sharp and flanges as parallel, so an area or inertia from here is within a few
percent of a handbook's. The buckling curves are those of EN 1993-1-1, table 6.2, for the weak axis.
"""

from collections.abc import Sequence
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.codes.elements import Element
from trusstopo.codes.en1993.compression import CURVES

SOLID = 2.0  # the diameter over the wall of a solid round bar
_A, _B, _C, _D = map(CURVES.index, "abcd")
HOT_TUBE, COLD_TUBE = _A, _C  # their curves


class Shape(IntEnum):
    AREA_ONLY = 0  # not even its inertia is known
    UNKNOWN = 1
    ROUND = 2
    SQUARE = 3
    RECTANGULAR = 4
    FLAT = 5
    I_SECTION = 6
    CHANNEL = 7
    TEE = 8
    ANGLE = 9
    DOUBLE_ANGLE = 10


OPEN = (Shape.I_SECTION, Shape.CHANNEL, Shape.TEE, Shape.ANGLE, Shape.DOUBLE_ANGLE)


class Dimensions(NamedTuple):
    """The outline of a section, as handbooks draw it: the depth along y and the width along x.

    A round tube has its diameter as both, and any tube has its wall as both thicknesses. A solid
    has half its least side as both. An angle's longer leg is its depth. A double angle has the
    dimensions of one of its angles, whose legs along y stand back to back.
    """

    depth: float = np.nan
    width: float = np.nan
    web: float = np.nan  # the thickness of the parts along y
    flange: float = np.nan  # and of those along x
    radius: float = 0.0  # outside a tube's corners, or at an open section's root
    gap: float = 0.0  # between a double angle's backs


class Axes(NamedTuple):
    """A section's properties about its centroidal axes x and y.

    A `Section` stores them over the `units` that its area and least inertia give, so that they
    follow when a search or a loss changes those two.
    """

    i_x: Any = 1.0
    i_y: Any = 1.0
    torsion: Any = np.nan  # J
    warping: Any = 0.0  # C_w
    x_0: Any = 0.0  # the shear centre, from the centroid
    y_0: Any = 0.0

    @staticmethod
    def units(area: Any, inertia: Any) -> "Axes":
        radius = np.sqrt(inertia / area)
        return Axes(inertia, inertia, inertia, inertia * radius**2, radius, radius)


class Section(NamedTuple):
    """A section has up to two kinds of element, each with a slenderness and a share of the area."""

    name: str
    area: float
    inertia: float  # the least
    shape: Shape
    curve: int  # a place in CURVES, for buckling about the weak axis
    elements: tuple[Element, Element] = (Element.NONE, Element.NONE)
    ratios: tuple[float, float] = (0.0, 0.0)
    shares: tuple[float, float] = (0.0, 0.0)
    dimensions: Dimensions = Dimensions()
    axes: Axes = Axes()  # over `Axes.units`
    strong_curve: int = -1  # that about the strong axis, if it differs

    def cold_formed(self) -> "Section":
        return self._replace(curve=_C)

    def with_flanges(self, thickness_in_mm: float) -> "Section":
        """Return the section with the lower buckling curve that thick flanges give an I section."""
        if self.shape != Shape.I_SECTION or thickness_in_mm <= 40:
            return self
        return self._replace(curve=_C if thickness_in_mm <= 100 else _D)

    def listed_as(self, name: str, area: float, inertia: float) -> "Section":
        """Return the section with a table's values. Less area than the dimensions give means
        thinner walls, as where a design wall is below the nominal one; rounded corners account for
        4%."""
        thinning = max(1.0, 0.96 * self.area / area)
        ratios = (self.ratios[0] * thinning, self.ratios[1] * thinning)
        # Rounded corners leave the flat parts a greater share.
        gain = 1.0 if self.shape == Shape.ROUND else max(1.0, self.area / area / thinning)
        shares = (self.shares[0] * gain, self.shares[1] * gain)
        return self._replace(name=name, area=area, inertia=inertia, ratios=ratios, shares=shares)

    def reduced_to(self, area: float) -> "Section":
        """Return the section after loss from its outer faces, which costs the most inertia."""
        left = area / self.area
        squared_radius = self.inertia / self.area
        squared_radius = max(squared_radius - (self.area - area) / 12, left * squared_radius)
        return self._replace(
            name=f"{self.name} ({100 * left:.4g}% left)",
            area=area,
            inertia=area * squared_radius,
            ratios=(self.ratios[0] / left, self.ratios[1] / left),
            dimensions=Dimensions(),
        )


def tube_factor(ratio: float) -> float:
    """Return I / A² for a round tube with this ratio of diameter to wall."""
    return (ratio**2 + (ratio - 2) ** 2) / (16 * np.pi * (ratio - 1))


def tube_dimensions(areas: Array, inertias: Array) -> tuple[Array, Array]:
    """Return the diameters and walls of round tubes; too small an inertia gives a solid bar."""
    twice = 4 * np.pi * np.maximum(inertias / areas**2, tube_factor(SOLID))
    outer = np.sqrt(2 * areas * (twice + 1) / np.pi)
    inner = np.sqrt(2 * areas * np.where(twice > 1 + 1e-12, twice - 1, 0.0) / np.pi)
    return outer, (outer - inner) / 2


def box_dimensions(areas: Array, inertias: Array) -> tuple[Array, Array]:
    """Return the widths and walls of square tubes with sharp corners."""
    squares = np.maximum(12 * inertias / areas, areas)
    outer = np.sqrt((squares + areas) / 2)
    return outer, (outer - np.sqrt((squares - areas) / 2)) / 2


def _properties(*plates: tuple[float, float, float, float]) -> tuple[float, Array]:
    """Return the area and the inertia matrix of rectangles, each given by two opposite corners."""
    low, high = np.array(plates).reshape(-1, 2, 2).swapaxes(0, 1)
    sides = high - low
    areas = sides.prod(axis=1)
    centres = (low + high) / 2
    arms = centres - areas @ centres / areas.sum()
    return float(areas.sum()), (arms.T * areas) @ arms + np.diag(areas @ sides**2 / 12)


def _of_plates(
    shape: Shape,
    curve: int,
    plates: Sequence[tuple[float, float, float, float]],
    *parts: tuple[Element, int, float, float],
) -> Section:
    """Each of the two parts is an element, how often it occurs, its width and its thickness."""
    area, matrix = _properties(*plates)
    elements, ratios, shares = zip(
        *((kind, max(c, 0.0) / t, count * max(c, 0.0) * t / area) for kind, count, c, t in parts)
    )
    least = float(np.linalg.eigvalsh(matrix)[0])
    return Section("", area, least, shape, curve, elements, ratios, shares)


def round_tube(d: float, t: float) -> Section:
    """Return a round tube, or a solid bar if t = d / 2."""
    area = np.pi * (d - t) * t
    inertia = area * (d**2 + (d - 2 * t) ** 2) / 16
    size = Dimensions(d, d, t, t)
    if 2 * t >= d:
        return Section("", area, inertia, Shape.ROUND, _C, dimensions=size)
    elements = (Element.ROUND_WALL, Element.NONE)
    return Section("", area, inertia, Shape.ROUND, _A, elements, (d / t, 0.0), (1.0, 0.0), size)


def box(h: float, b: float, t: float) -> Section:
    plates = [(0, 0, b, t), (0, h - t, b, h), (0, t, t, h - t), (b - t, t, b, h - t)]
    walls = [(Element.BOX_WALL, 2, side - 3 * t, t) for side in (h, b)]
    section = _of_plates(Shape.RECTANGULAR, _A, plates, *walls)
    section = section._replace(dimensions=Dimensions(h, b, t, t))
    return section._replace(shape=Shape.SQUARE) if h == b else section


def flat(b: float, t: float) -> Section:
    return Section("", b * t, b * t * min(b, t) ** 2 / 12, Shape.FLAT, _C)


def i_section(h: float, b: float, tw: float, tf: float, root: float = 0.0) -> Section:
    """`root` is the radius between web and flange. The curve is for flanges up to 40 mm thick."""
    plates = [(-b / 2, 0, b / 2, tf), (-b / 2, h - tf, b / 2, h), (-tw / 2, tf, tw / 2, h - tf)]
    web = (Element.WEB, 1, h - 2 * (tf + root), tw)
    curve = _B if h > 1.2 * b else _C
    return _of_plates(Shape.I_SECTION, curve, plates, web, (Element.FLANGE, 4, b / 2, tf))


def channel(h: float, b: float, tw: float, tf: float, root: float = 0.0) -> Section:
    plates = [(0, 0, b, tf), (0, h - tf, b, h), (0, tf, tw, h - tf)]
    web = (Element.WEB, 1, h - 2 * (tf + root), tw)
    return _of_plates(Shape.CHANNEL, _C, plates, web, (Element.FLANGE, 2, b, tf))


def tee(h: float, b: float, tw: float, tf: float, root: float = 0.0) -> Section:
    plates = [(-b / 2, 0, b / 2, tf), (-tw / 2, tf, tw / 2, h)]
    stem = (Element.STEM, 1, h, tw)
    return _of_plates(Shape.TEE, _C, plates, stem, (Element.FLANGE, 2, b / 2, tf))


def angle(h: float, b: float, t: float) -> Section:
    legs = [(Element.LEG, 1, side, t) for side in (h, b)]
    return _of_plates(Shape.ANGLE, _B, [(0, 0, b, t), (0, t, t, h)], *legs)


def double_angle(h: float, b: float, t: float) -> Section:
    """Return two angles with the largest inertia that any gap between them could give."""
    single = angle(h, b, t)
    inertia = 2 * _properties((0, 0, b, t), (0, t, t, h))[1].diagonal().max()
    return single._replace(area=2 * single.area, inertia=inertia, shape=Shape.DOUBLE_ANGLE)


def unknown(name: str, area: float, inertia: float) -> Section:
    """Return a section of unknown shape. Its walls are those of the square tube of this area and
    inertia, which fares worse than the round one. An open section may fare worse still, so they
    count as not checked."""
    width, wall = box_dimensions(np.array(area), np.array(inertia))
    alike = box(float(width), float(width), float(wall))
    return Section(
        name, area, inertia, Shape.UNKNOWN, _A, alike.elements, alike.ratios, alike.shares
    )


def area_only(area: float) -> Section:
    """Return a section known only by its area. It is drawn as a round bar and cannot be a strut."""
    return Section(f"A {area:.6g}", area, tube_factor(SOLID) * area**2, Shape.AREA_ONLY, _C)
