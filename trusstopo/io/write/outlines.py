"""Give the outline of a section, about its centroid, with the width along x and the depth along y.

An angle stands as an L, a channel as a C, and a tee and a double angle have their flanges on top.
"""

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry as Outline

from trusstopo.arrays import Array
from trusstopo.structure.shapes import OPEN, Dimensions, Shape

SIDES = 16  # of a circle
ARC = SIDES // 4
CORNER = 1 - np.pi / 4  # the area that rounding a corner adds or takes, over its squared radius
ANGLES = (Shape.ANGLE, Shape.DOUBLE_ANGLE)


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


def toe_radius(shape: Shape, size: Dimensions, area: float) -> float:
    """Tables seldom give an angle's, but it is what takes the outline down to the listed area."""
    h, b, t, _, root, _ = size
    one = area / 2 if shape == Shape.DOUBLE_ANGLE else area
    excess = (h + b - t) * t + CORNER * root**2 - one
    most = 0.9 * min(t, min(h, b) - t - root)
    return float(np.clip(np.sqrt(max(excess - 1e-6 * one, 0) / (2 * CORNER)), 0, max(most, 0)))


def _filleted(plates: list[Outline], root: float) -> Outline:
    """Growing and shrinking again rounds the inner corners alone."""
    return shapely.union_all(plates).buffer(root, join_style="mitre").buffer(-root, ARC)


def _angles(shape: Shape, size: Dimensions, area: float) -> Outline:
    h, b, t, _, root, gap = size
    toe = toe_radius(shape, size, area)
    # Each leg is a quarter of a plate with round corners.
    plates = [_rectangle(2 * h, 2 * t, toe), _rectangle(2 * t, 2 * b, toe)]
    angle = _filleted(plates, root) & shapely.box(0, 0, 2 * b, 2 * h)
    if shape == Shape.ANGLE:
        return angle
    right = affinity.affine_transform(angle, [1, 0, 0, -1, gap / 2, 0])
    return right | affinity.scale(right, -1, origin=(0, 0))


def _flanged(shape: Shape, size: Dimensions) -> Outline:
    h, b, tw, tf, root, _ = size
    side = 0.0 if shape == Shape.CHANNEL else 0.5  # the share of each plate to the left
    levels = [h - tf] if shape == Shape.TEE else [0, h - tf]
    flanges = [shapely.box(-side * b, y, (1 - side) * b, y + tf) for y in levels]
    return _filleted([shapely.box(-side * tw, 0, (1 - side) * tw, h), *flanges], root)


def outline(shape: Shape, size: Dimensions, area: float, sides: int = SIDES) -> Outline:
    if shape not in OPEN:
        return _closed(shape, size, area, sides)
    found = _angles(shape, size, area) if shape in ANGLES else _flanged(shape, size)
    found = found.simplify(1e-6 * size.depth)
    return affinity.translate(found, -found.centroid.x, -found.centroid.y)


def rings(figure: Outline) -> list[Array]:
    """Return the closed edges: anticlockwise, or clockwise round a hole."""
    parts = shapely.get_parts(figure.normalize().reverse())
    return list(map(shapely.get_coordinates, shapely.get_rings(parts)))
