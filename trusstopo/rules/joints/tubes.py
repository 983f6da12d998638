"""What a joint needs to know of each section in each material."""

from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.codes.en1993.compression import IMPERFECTIONS
from trusstopo.rules.strut_modes import Strut, as_struts
from trusstopo.rules.thickness import rated_shares
from trusstopo.structure import orientation
from trusstopo.structure.chords import in_each_material, outlines_of
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.sections import Sections


class Tubes(NamedTuple):
    """A section that is no tube has the dimensions of one, which keep the formulae finite."""

    b: Array  # across the plane
    h: Array  # in it
    t: Array  # the design wall
    f_y: Array
    young: Array
    area: Array
    modulus: Array  # the elastic one, in the plane
    is_round: Array  # 1 or 0
    alpha: Array  # the imperfection factor of its buckling curve
    reduction: Array  # of a joint's resistances, for a strong steel


class Stock(NamedTuple):
    """Each array has an entry for each section in each material, a material at a time."""

    tubes: Tubes
    struts: Strut  # of unit length
    is_tube: Array
    highest_yields: Array  # the greater of the two limits, which the ranges of validity take
    plastic_moduli: Array


def _shape_factors(b: Array, h: Array, t: Array, is_box: Array) -> Array:
    """Return the plastic modulus over the elastic. Rounded corners would raise it a little."""
    inner_b, inner_h = b - 2 * t, h - 2 * t
    ratio = h * (b * h**2 - inner_b * inner_h**2) / (b * h**3 - inner_b * inner_h**3)
    return ratio * np.where(is_box, 1.5, 16 / (3 * np.pi))


def stock_of(ground: GroundStructure, catalogue: Sections) -> Stock:
    materials, sections = in_each_material(ground, catalogue)
    b, h, t, is_box, is_tube = outlines_of(materials, sections)
    is_turned = orientation.stand_turned(materials, sections)
    i_x, i_y = np.nan_to_num(orientation.inertia_ratios(sections), nan=1.0)
    moduli = 2 * sections.inertias * np.where(is_turned, i_y, i_x) / h
    tension, compression = materials.strengths
    f_y = np.minimum(tension, compression) * rated_shares(materials, sections)[0]
    ones = np.ones(len(b))
    struts = as_struts(ground, materials, sections, ones)
    alpha = IMPERFECTIONS[struts.curves]
    tubes = Tubes(b, h, t, f_y, materials.moduli, sections.areas, moduli, 1.0 - is_box, alpha, ones)
    plastic_moduli = moduli * _shape_factors(b, h, t, is_box)
    return Stock(tubes, struts, is_tube, np.fmax(tension, compression), plastic_moduli)
