"""Make the parametric IFC profile of each shape, with its centroid at the origin."""

from collections.abc import Callable
from typing import Any

from trusstopo.io.write.outlines import ANGLES, inner_radius, is_hollow, outline, toe_radius
from trusstopo.structure.shapes import OPEN, Dimensions, Shape

New = Callable[..., Any]  # makes an entity


def _placement(new: New, x: float, y: float, direction: tuple[float, float] = (1.0, 0.0)) -> Any:
    point = new("IfcCartesianPoint", (x, y))
    return new("IfcAxis2Placement2D", point, new("IfcDirection", direction))


def _closed(new: New, name: str, shape: Shape, size: Dimensions) -> Any:
    h, b, t, _, radius, _ = size
    common = ("AREA", name, None)
    if not is_hollow(size):
        if shape == Shape.ROUND:
            return new("IfcCircleProfileDef", *common, h / 2)
        return new("IfcRectangleProfileDef", *common, b, h)
    if shape == Shape.ROUND:
        return new("IfcCircleHollowProfileDef", *common, h / 2, t)
    corners = (inner_radius(size) or None, radius or None)
    return new("IfcRectangleHollowProfileDef", *common, b, h, t, *corners)


def profile_of(new: New, name: str, shape: Shape, size: Dimensions, area: float) -> Any:
    if shape not in OPEN:
        return _closed(new, name, shape, size)
    h, b, tw, tf = size[:4]
    toe = toe_radius(shape, size, area) if shape in ANGLES else 0.0
    radii = (size.radius or None, toe) if toe else (size.radius or None,)
    # IFC places a profile by the middle of its bounds.
    left, bottom, right, top = outline(shape, size, area).bounds
    y = (bottom + top) / 2
    if shape == Shape.DOUBLE_ANGLE:
        # An L with its legs exchanged, and turned, is its own mirror image.
        x = right - b / 2
        places = (_placement(new, -x, y, (-1.0, 0.0)), _placement(new, x, y, (0.0, -1.0)))
        angles = [
            new("IfcLShapeProfileDef", "AREA", None, place, *legs, tw, *radii)
            for place, legs in zip(places, ((h, b), (b, h)))
        ]
        return new("IfcCompositeProfileDef", "AREA", name, angles)
    kind, sizes = {
        Shape.I_SECTION: ("IfcIShapeProfileDef", (b, h, tw, tf)),
        Shape.CHANNEL: ("IfcUShapeProfileDef", (h, b, tw, tf)),
        Shape.TEE: ("IfcTShapeProfileDef", (h, b, tw, tf)),
        Shape.ANGLE: ("IfcLShapeProfileDef", (h, b, tw)),
    }[shape]
    return new(kind, "AREA", name, _placement(new, (left + right) / 2, y), *sizes, *radii)
