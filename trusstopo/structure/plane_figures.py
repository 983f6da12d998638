"""The area and moments of a plane figure made of rectangles and fillets."""

from math import pi
from typing import NamedTuple

import numpy as np

# A fillet is a square less a quarter of a circle. These are for a radius of 1: its area, its
# centroid from the corner, and its second and product moments about the centroid.
_AREA = 1 - pi / 4
_ARM = (10 - 3 * pi) / (12 - 3 * pi)
_SECOND = 1 / 3 - pi / 16 - 1 / (3 * (12 - 3 * pi))
_PRODUCT = 19 / 24 - pi / 4 - _AREA * _ARM**2


class Figure(NamedTuple):
    area: float
    x: float  # its centroid, which the moments are about
    y: float
    i_x: float
    i_y: float
    i_xy: float = 0.0

    @property
    def least_inertia(self) -> float:
        if not self.i_xy:
            return min(self.i_x, self.i_y)
        return (self.i_x + self.i_y) / 2 - float(np.hypot((self.i_x - self.i_y) / 2, self.i_xy))

    def mirrored(self) -> "Figure":
        """Return the figure together with its image in the y axis."""
        return Figure(2 * self.area, 0.0, self.y, 2 * self.i_x, 2 * self.about(0.0, self.y)[1])

    def about(self, x: float, y: float) -> tuple[float, float, float]:
        """Return the second and product moments about this point."""
        dx, dy = self.x - x, self.y - y
        area = self.area
        return self.i_x + area * dy**2, self.i_y + area * dx**2, self.i_xy + area * dx * dy


def rectangle(left: float, bottom: float, width: float, depth: float) -> Figure:
    area = width * depth
    centre = (left + width / 2, bottom + depth / 2)
    return Figure(area, *centre, area * depth**2 / 12, area * width**2 / 12)


def fillet(x: float, y: float, radius: float, up: int = 1) -> Figure:
    """Return the fillet to the right of a corner, and above it or, with `up` = -1, below."""
    arm = _ARM * radius
    second = _SECOND * radius**4
    product = up * _PRODUCT * radius**4
    return Figure(_AREA * radius**2, x + arm, y + up * arm, second, second, product)


def joined(*parts: Figure) -> Figure:
    area = sum(part.area for part in parts)
    x = sum(part.area * part.x for part in parts) / area
    y = sum(part.area * part.y for part in parts) / area
    return Figure(area, x, y, *map(sum, zip(*(part.about(x, y) for part in parts))))


def _rounded(depth: float, width: float, radius: float) -> tuple[float, float]:
    """Return the area and I_x of a rectangle with rounded corners."""
    corner = _AREA * radius**2
    arm = depth / 2 - radius * (10 - 3 * pi) / (12 - 3 * pi)
    aspect = width / depth if depth else 0.0
    lost = 4 * (_SECOND * radius**4 + corner * arm**2)
    return aspect * depth**2 - 4 * corner, aspect * depth**4 / 12 - lost


def hollow_rectangle(depth: float, width: float, wall: float, outer: float, inner: float) -> Figure:
    """The last two are the radii of its corners."""
    hole = (depth - 2 * wall, width - 2 * wall)
    area, i_x = np.subtract(_rounded(depth, width, outer), _rounded(*hole, inner)).tolist()
    i_y = _rounded(width, depth, outer)[1] - _rounded(hole[1], hole[0], inner)[1]
    return Figure(area, 0.0, 0.0, i_x, i_y)


def ring(diameter: float, wall: float) -> Figure:
    hole = diameter - 2 * wall
    inertia = pi * diameter**4 / 64 - pi * hole**4 / 64
    return Figure(pi * diameter**2 / 4 - pi * hole**2 / 4, 0.0, 0.0, inertia, inertia)
