"""How the codes' clauses on single and double angles are applied, and what that assumes.

A single angle is connected by its leg along y, which is the longer, unless it is turned. The
clauses allow for the ends' restraint, so no length factor below 1 acts in them.
"""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.codes.aisc360 import angles as aisc_e
from trusstopo.codes.en1993.compression import angle_slenderness
from trusstopo.codes.euler import euler_loads
from trusstopo.rules.strut_modes import Strut
from trusstopo.structure.materials import Stance
from trusstopo.structure.shapes import Shape

SPACES = 3  # into which its connectors divide a double angle, or more if E6.2 asks for them
ROLLED = 0.96  # of the least radius that thin legs give, which a rolled angle has at least


def leg_ratios(strut: Strut) -> Array:
    """Return the leg along y over that along x, or 1 for a shape that has no legs."""
    has_legs = strut.is_a(Shape.ANGLE, Shape.DOUBLE_ANGLE)
    along_y, along_x = np.where(has_legs, np.moveaxis(strut.sections.ratios, -1, 0), 1.0)
    return along_y / along_x


def _factors(strut: Strut) -> Array:
    return strut.materials.length_factors.max(axis=0).clip(min=1)


def _radii(strut: Strut) -> tuple[Array, Array, Array]:
    """Return those about x and y, and the least."""
    sections = strut.sections
    least = np.sqrt(sections.inertias / sections.areas)
    return least * np.sqrt(sections.axes[..., 0]), least * np.sqrt(sections.axes[..., 1]), least


def _as_connected(strut: Strut, by_longer: Array, by_shorter: Array) -> Array:
    """Choose between two values of which the lesser is the worse."""
    stances = strut.materials.stances
    stated = np.where(stances == Stance.TURNED, by_shorter, by_longer)
    found = np.where(stances == Stance.UNKNOWN, np.minimum(by_longer, by_shorter), stated)
    return np.where(strut.is_a(Shape.ANGLE), found, np.inf)


def e5_loads(strut: Strut) -> Array:
    r_x, r_y, r_z = _radii(strut)
    length = _factors(strut) * strut.length
    legs = leg_ratios(strut)
    by_longer = aisc_e.effective_slenderness(length / r_y, length / r_z, 1 / legs, strut.in_plane)
    by_shorter = aisc_e.effective_slenderness(length / r_x, length / r_z, legs, strut.in_plane)
    return _as_connected(strut, strut.load_at(by_longer), strut.load_at(by_shorter))


def e5_longest(strut: Strut) -> Array:
    r_x, r_y, r_z = _radii(strut)
    legs = leg_ratios(strut).clip(max=aisc_e.LEG_RATIO)
    by_longer = aisc_e.longest(r_y, r_z, 1 / legs, strut.in_plane)
    by_shorter = aisc_e.longest(r_x, r_z, legs, strut.in_plane)
    return _as_connected(strut, by_longer, by_shorter) / _factors(strut)


def bb_loads(strut: Strut, squash_loads: Array) -> Array:
    """Return the loads that give annex BB.1.2's slenderness, which is the same for either leg."""
    sections = strut.sections
    pinned = euler_loads(strut.young, sections.inertias, _factors(strut) * strut.length)
    about_v = np.sqrt(squash_loads / pinned)
    about_leg = about_v / np.sqrt(sections.axes[..., :2].min(axis=-1))
    loads = squash_loads / angle_slenderness(about_v, about_leg) ** 2
    return np.where(strut.is_a(Shape.ANGLE), loads, np.inf)


def _single_radii(strut: Strut) -> Array:
    """Return the least radius of one angle of a pair. Thin legs give its share of r_x, which is
    the same for one as for both."""
    width = 1 / leg_ratios(strut)
    i_x, i_y, i_xy = 1 + 4 * width, width**3 * (width + 4), 3 * width**2
    least = (i_x + i_y) / 2 - np.hypot((i_x - i_y) / 2, i_xy)
    return ROLLED * _radii(strut)[0] * np.sqrt(least / i_x)


def e6_loads(strut: Strut) -> Array:
    """Return the flexural load about y, which shears a double angle's connectors."""
    n_y = strut.flexural_loads[1]
    widest = aisc_e.widest_spacing(strut.slenderness(strut.euler_load))
    spacing = np.minimum(strut.length / SPACES / _single_radii(strut), widest)
    modified = aisc_e.modified_slenderness(strut.slenderness(n_y), spacing)
    return np.where(strut.is_a(Shape.DOUBLE_ANGLE), strut.load_at(modified), n_y)
