"""Give the outline of a section, about its centroid, with the width along x and the depth along y.

An angle stands as an L, a channel as a C, and a tee and a double angle have their flanges on top.
"""

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry as Outline

from trusstopo.arrays import Array
from trusstopo.structure.shapes import Dimensions, Shape

SIDES = 16  # of a circle
ARC = SIDES // 4


def is_hollow(size: Dimensions) -> bool:
    return 2 * size.web < (1 - 1e-9) * min(size.depth, size.width)


def inner_radius(size: Dimensions) -> float:
    """Return the radius inside a tube's corners: a wall less than outside, but at least a wall."""
    most = min(size.radius, min(size.depth, size.width) / 2 - size.web)
    return min(max(size.radius - size.web, size.web), most)


def _circle(diameter: float, sides: int) -> Outline:
    """Return a regular polygon with the circle's area."""
    step = 2 * np.pi / sides
    angles = step * (np.arange(sides) + 0.5)
    radius = diameter / 2 * np.sqrt(step / np.sin(step))
    return shapely.Polygon(radius * np.c_[np.cos(angles), np.sin(angles)])


def _rectangle(depth: float, width: float, radius: float) -> Outline:
    radius = min(radius, 0.499 * min(depth, width))
    x, y = width / 2 - radius, depth / 2 - radius
    return shapely.box(-x, -y, x, y).buffer(radius, ARC)


def _closed(shape: Shape, size: Dimensions, area: float, sides: int) -> Outline:
    """A tube has its outer size, and the bore that leaves its listed area."""
    h, b, t = size[:3]
    outer = _circle(h, sides) if shape == Shape.ROUND else _rectangle(h, b, size.radius)
    if not is_hollow(size) or outer.area <= area:
        return outer
    bore = outer if shape == Shape.ROUND else _rectangle(h - 2 * t, b - 2 * t, inner_radius(size))
    scale = np.sqrt((outer.area - area) / bore.area)
    return outer - affinity.scale(bore, scale, scale)


def _open(shape: Shape, size: Dimensions) -> Outline:
    h, b, tw, tf, root, gap = size
    is_centred = shape in (Shape.I_SECTION, Shape.TEE)
    left = -b / 2 if is_centred else 0.0
    plates = [shapely.box(-tw / 2, 0, tw / 2, h) if is_centred else shapely.box(0, 0, tw, h)]
    if shape != Shape.ANGLE:
        plates.append(shapely.box(left, h - tf, left + b, h))
    if shape not in (Shape.TEE, Shape.DOUBLE_ANGLE):
        plates.append(shapely.box(left, 0, left + b, tf))
    # Growing and shrinking again rounds the inner corners alone.
    outline = shapely.union_all(plates).buffer(root, join_style="mitre").buffer(-root, ARC)
    if shape == Shape.DOUBLE_ANGLE:
        outline = affinity.translate(outline, gap / 2)
        outline |= affinity.scale(outline, -1, origin=(0, 0))
    return outline.simplify(1e-9 * h)


def outline(shape: Shape, size: Dimensions, area: float, sides: int = SIDES) -> Outline:
    if shape in (Shape.ROUND, Shape.SQUARE, Shape.RECTANGULAR, Shape.FLAT):
        return _closed(shape, size, area, sides)
    found = _open(shape, size)
    return affinity.translate(found, -found.centroid.x, -found.centroid.y)


def rings(figure: Outline) -> list[Array]:
    """Return the closed edges. Those of holes run the other way."""
    parts = shapely.get_parts(figure.normalize())
    return list(map(shapely.get_coordinates, shapely.get_rings(parts)))
