"""Compute the properties of one cross-section from its shape and dimensions.

Flanges are taken as parallel and toes as sharp. The buckling curves are those of EN 1993-1-1,
table 6.2.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from trusstopo.arrays import Array
from trusstopo.codes.elements import Element
from trusstopo.codes.en1993.compression import CURVES
from trusstopo.structure import torsion
from trusstopo.structure.plane_figures import (
    Figure,
    fillet,
    hollow_rectangle,
    joined,
    rectangle,
    ring,
)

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

    A tee and a double angle are symmetric about y, with their flanges on top. A channel is
    symmetric about x, and stands as a C. An angle stands as an L, so x and y are not its principal
    axes: its greatest inertia is I_x + I_y less its least.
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
    wall: float = np.nan  # its thinnest part as it is sold, which a design wall may be under

    @property
    def properties(self) -> Axes:
        """These are the properties about x and y, in the problem's units."""
        return Axes(*np.multiply(self.axes, Axes.units(self.area, self.inertia)).tolist())

    def with_properties(self, properties: Axes) -> "Section":
        """Return the section with these in the problem's units, and no inertia under its least."""
        i_x, i_y, *others = np.divide(properties, Axes.units(self.area, self.inertia)).tolist()
        return self._replace(axes=Axes(max(i_x, 1.0), max(i_y, 1.0), *others))

    def cold_formed(self) -> "Section":
        curve = max(self.curve, _C)
        return self._replace(curve=curve, strong_curve=curve)

    def with_flanges(self, thickness_in_mm: float) -> "Section":
        """Return the section with the lower curves that thick flanges give an I section."""
        if self.shape != Shape.I_SECTION or thickness_in_mm <= 40:
            return self
        weak, strong = (_C, _B) if thickness_in_mm <= 100 else (_D, _D)
        return self._replace(curve=weak, strong_curve=strong)

    def listed_as(self, name: str, area: float, inertia: float) -> "Section":
        """Return the section with a table's values. Less area than the dimensions give means
        thinner walls, as where a design wall is below the nominal one; rounded corners account for
        4%. No other property gains by the table's values, and each loses at least its share."""
        thinning = max(1.0, 0.96 * self.area / area)
        ratios = (self.ratios[0] * thinning, self.ratios[1] * thinning)
        # Rounded corners leave the flat parts a greater share.
        gain = 1.0 if self.shape == Shape.ROUND else max(1.0, self.area / area / thinning)
        shares = (self.shares[0] * gain, self.shares[1] * gain)
        size = self.dimensions
        if any(self.ratios):  # a solid has no walls to thin
            size = size._replace(web=size.web / thinning, flange=size.flange / thinning)
        left = min(1.0, area / self.area)
        bending = min(left**2, inertia / self.inertia)  # what is missing may be the outermost
        twisting = left**4  # the cube of the thickness, and more for a fillet
        losses = Axes(bending, bending, twisting, min(twisting, bending), 1.0, 1.0)
        listed = self._replace(
            name=name, area=area, inertia=inertia, ratios=ratios, shares=shares, dimensions=size
        )
        return listed.with_properties(Axes(*np.multiply(self.properties, losses)))

    def reduced_to(self, area: float) -> "Section":
        """Return the section after loss from its outer faces, which costs the most inertia."""
        left = area / self.area
        squared_radius = self.inertia / self.area
        squared_radius = max(squared_radius - (self.area - area) / 12, left * squared_radius)
        reduced = self._replace(
            name=f"{self.name} ({100 * left:.4g}% left)",
            area=area,
            inertia=area * squared_radius,
            ratios=(self.ratios[0] / left, self.ratios[1] / left),
        )
        if np.isnan(self.dimensions.depth) or left >= 1:
            return reduced
        whole = _worn(self, 1.0)
        kept = brentq(lambda kept: _worn(self, kept).area / whole.area - left, left / 2, 1.0)
        worn = _worn(self, kept)
        inertia = reduced.inertia
        if self.shape not in (Shape.ROUND, Shape.SQUARE):  # for which that is exact
            inertia = min(inertia, self.inertia * worn.inertia / whole.inertia)
        changes = [new / old if old else 1.0 for new, old in zip(worn.axes, whole.axes)]
        return reduced._replace(
            inertia=inertia,
            dimensions=worn.dimensions,
            axes=Axes(*np.multiply(self.axes, changes).tolist()),
            wall=worn.wall,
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


def _section(
    shape: Shape,
    size: Dimensions,
    figure: Figure,
    twisting: tuple[float, ...],
    curves: tuple[int, int],
    *parts: tuple[Element, int, float, float],
) -> Section:
    """`twisting` is the end of `Axes`, from J on, and `curves` are the weak and the strong axis's.
    Each part is an element, how often it occurs, its width and its thickness. A solid has none."""
    wall = min(size.web, size.flange) if parts else min(size.depth, size.width)
    parts += ((Element.NONE, 0, 0.0, 1.0),) * (2 - len(parts))
    area = figure.area
    elements, ratios, shares = zip(
        *((kind, max(c, 0.0) / t, count * max(c, 0.0) * t / area) for kind, count, c, t in parts)
    )
    section = Section("", area, figure.least_inertia, shape, curves[0], elements, ratios, shares)
    section = section._replace(dimensions=size, strong_curve=curves[1], wall=wall)
    return section.with_properties(Axes(figure.i_x, figure.i_y, *twisting))


def round_tube(d: float, t: float) -> Section:
    """Return a round tube, or a solid bar if t = d / 2."""
    size = Dimensions(d, d, t, t)
    figure = ring(d, t)
    twisting = (2 * figure.i_x,)
    if 2 * t >= d:
        return _section(Shape.ROUND, size, figure, twisting, (_C, _C))
    tube = _section(Shape.ROUND, size, figure, twisting, (_A, _A), (Element.ROUND_WALL, 1, d, t))
    return tube._replace(shares=(1.0, 0.0))


def box(h: float, b: float, t: float, radius: float = 0.0) -> Section:
    """`radius` is outside its corners. That inside is a wall less, but no less than a wall."""
    b, h = sorted((h, b))
    radius = min(radius, b / 2)
    inner = min(max(radius - t, t), radius, b / 2 - t)
    return _section(
        Shape.SQUARE if h == b else Shape.RECTANGULAR,
        Dimensions(h, b, t, t, radius),
        hollow_rectangle(h, b, t, radius, inner),
        (torsion.box(h, b, t, (radius + inner) / 2),),
        (_A, _A),
        *((Element.BOX_WALL, 2, side - 3 * t, t) for side in (h, b)),
    )


def flat(b: float, t: float) -> Section:
    t, b = sorted((b, t))
    size = Dimensions(b, t, t / 2, t / 2)
    return _section(Shape.FLAT, size, rectangle(0, 0, t, b), (torsion.flat(b, t),), (_C, _C))


def _half_flanged(h: float, b: float, tw: float, tf: float, root: float) -> Figure:
    """Return a web from the origin upwards, with a flange to its right at the top."""
    flange = rectangle(tw, h - tf, b - tw, tf)
    return joined(rectangle(0, 0, tw, h), flange, fillet(tw, h - tf, root, -1))


def _flanged(h: float, b: float, tw: float, tf: float, root: float) -> Figure:
    """Return that with a flange at the bottom too."""
    half = _half_flanged(h / 2, b, tw, tf, root)
    return Figure(2 * half.area, half.x, 0.0, 2 * half.about(half.x, 0.0)[0], 2 * half.i_y)


def i_section(h: float, b: float, tw: float, tf: float, root: float = 0.0) -> Section:
    """`root` is the radius between web and flange. The curves are for flanges up to 40 mm thick."""
    return _section(
        Shape.I_SECTION,
        Dimensions(h, b, tw, tf, root),
        _flanged(h, b / 2, tw / 2, tf, root).mirrored(),
        (torsion.i_section(h, b, tw, tf, root), tf * b**3 * (h - tf) ** 2 / 24),
        (_B, _A) if h > 1.2 * b * (1 + 1e-9) else (_C, _B),  # HE 360 B is at 1.2 in any unit
        (Element.WEB, 1, h - 2 * (tf + root), tw),
        (Element.FLANGE, 4, b / 2, tf),
    )


def channel(h: float, b: float, tw: float, tf: float, root: float = 0.0) -> Section:
    figure = _flanged(h, b, tw, tf, root)
    web, flange = h - tf, b - tw / 2  # along their middles
    share = flange * tf / (6 * flange * tf + web * tw)
    warping = tf * flange**3 * web**2 * (2 - 9 * share) / 12
    x_0 = tw / 2 - 3 * share * flange - figure.x
    return _section(
        Shape.CHANNEL,
        Dimensions(h, b, tw, tf, root),
        figure,
        (torsion.channel(h, b, tw, tf, root), warping, x_0),
        (_C, _C),
        (Element.WEB, 1, h - 2 * (tf + root), tw),
        (Element.FLANGE, 2, b, tf),
    )


def tee(h: float, b: float, tw: float, tf: float, root: float = 0.0) -> Section:
    figure = _half_flanged(h, b / 2, tw / 2, tf, root).mirrored()
    warping = (b * tf) ** 3 / 144 + ((h - tf / 2) * tw) ** 3 / 36
    return _section(
        Shape.TEE,
        Dimensions(h, b, tw, tf, root),
        figure,
        (torsion.tee(h, b, tw, tf, root), warping, 0.0, h - tf / 2 - figure.y),
        (_C, _C),
        (Element.STEM, 1, h, tw),
        (Element.FLANGE, 2, b / 2, tf),
    )


def _angle_warping(h: float, b: float, t: float) -> float:
    return t**3 * ((h - t / 2) ** 3 + (b - t / 2) ** 3) / 36


def angle(h: float, b: float, t: float, root: float = 0.0) -> Section:
    b, h = sorted((h, b))
    figure = joined(rectangle(0, 0, t, h), rectangle(t, 0, b - t, t), fillet(t, t, root))
    centre = (t / 2 - figure.x, t / 2 - figure.y)
    return _section(
        Shape.ANGLE,
        Dimensions(h, b, t, t, root),
        figure,
        (torsion.angle(h, b, t, root), _angle_warping(h, b, t), *centre),
        (_B, _B),
        *((Element.LEG, 1, side, t) for side in (h, b)),
    )


def double_angle(h: float, b: float, t: float, root: float = 0.0, gap: float = 0.0) -> Section:
    """Return two angles that act as one, with their legs `h` back to back."""
    one = _half_flanged(h, b, t, t, root)
    twisting = (2 * torsion.angle(h, b, t, root), 2 * _angle_warping(h, b, t))
    return _section(
        Shape.DOUBLE_ANGLE,
        Dimensions(h, b, t, t, root, gap),
        one._replace(x=one.x + gap / 2).mirrored(),
        (*twisting, 0.0, h - t / 2 - one.y),
        (_B, _B),
        *((Element.LEG, 2, side, t) for side in (h, b)),
    )


def of_dimensions(shape: Shape, size: Dimensions) -> Section:
    h, b, tw, tf, radius, gap = size
    match shape:
        case Shape.ROUND:
            return round_tube(h, tw)
        case Shape.SQUARE | Shape.RECTANGULAR:
            return box(h, b, tw, radius)
        case Shape.FLAT:
            return flat(h, b)
        case Shape.ANGLE:
            return angle(h, b, tw, radius)
        case Shape.DOUBLE_ANGLE:
            return double_angle(h, b, tw, radius, gap)
    rolled = {Shape.I_SECTION: i_section, Shape.CHANNEL: channel, Shape.TEE: tee}
    return rolled[shape](h, b, tw, tf, radius)


def _worn(section: Section, kept: float) -> Section:
    """Return the shape with this share of each thickness. An open one loses from both faces."""
    h, b, tw, tf, radius, gap = section.dimensions
    lost = (1 - kept) * (1 if section.shape in OPEN else 2)
    h, b = h - lost * tf, b - lost * tw
    if not any(section.ratios):  # a solid must stay one, whatever the rounding
        return of_dimensions(section.shape, Dimensions(h, b, b / 2, b / 2))
    return of_dimensions(section.shape, Dimensions(h, b, kept * tw, kept * tf, kept * radius, gap))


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
