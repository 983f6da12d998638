"""A grade of steel is weaker in thick parts. A section goes by its thickest."""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.structure.materials import Materials
from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import Dimensions, Shape, tube_dimensions

BEYOND = 0.5  # in a program, the share that a part keeps which is thicker than its grade covers


def matters(materials: Materials) -> bool:
    return any(material.thicknesses for material in materials.records)


def thickest_parts(sections: Sections) -> Array:
    """Return NaN for an unknown shape. A family's round sections follow from their areas."""
    size = Dimensions(*np.moveaxis(sections.dimensions, -1, 0))
    walls = np.maximum(size.web, size.flange)
    if (is_family := np.isnan(walls) & (sections.shapes == Shape.ROUND)).any():
        walls = np.where(is_family, tube_dimensions(sections.areas, sections.inertias)[1], walls)
    is_solid = sections.ratios[..., 0] == 0
    return np.where(is_solid, 2 * walls, walls)


def kept_shares(materials: Materials, sections: Sections) -> Array:
    """Two rows hold the shares of the yield and the tensile strength, or 0 beyond the grade."""
    if not matters(materials):
        return np.ones((2, *materials.rows.shape))
    return materials.thick_shares(thickest_parts(sections))


def rated_shares(materials: Materials, sections: Sections) -> Array:
    """Return those for a program, which cannot work to a strength of 0."""
    shares = kept_shares(materials, sections)
    return np.where(shares > 0, shares, BEYOND)


def refusal(materials: Materials, sections: Sections) -> str:
    """Tell if one bar is thicker than its grade covers."""
    if kept_shares(materials, sections)[0].item():
        return ""
    grade = materials.record(0).grade
    return f"{sections.names[0] or 'its section'} is thicker than the grade {grade} covers"


def words(share: float) -> str:
    return "" if share == 1 else f", with {share:.1%} of the strength for its thickness"
