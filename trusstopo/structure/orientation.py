"""Which way a section stands, and so which buckling length each of its axes has.

A section is upright if its depth (y) lies in a plane truss's plane, and turned if its width does.
In space all are upright.
"""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.structure.materials import Materials, Stance
from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import Shape
from trusstopo.structure.truss import Truss

# Whether the design chooses which way each shape stands.
MAY_TURN = np.isin(list(Shape), (Shape.RECTANGULAR, Shape.FLAT, Shape.I_SECTION))


def inertia_ratios(sections: Sections) -> tuple[Array, Array]:
    """Return I_x and I_y, each over the lesser of them."""
    i_x, i_y = sections.axes[..., 0], sections.axes[..., 1]
    least = np.minimum(i_x, i_y)
    return i_x / least, i_y / least


def stand_turned(materials: Materials, sections: Sections) -> Array:
    """The strong axis takes the longer buckling length, or on a tie that out of the plane. A bar
    whose stance is not known stands the worse way."""
    in_plane, lateral = materials.length_factors
    stances = materials.stances
    i_x, i_y = inertia_ratios(sections)
    is_strong_outward = np.where(
        stances == Stance.UNKNOWN, lateral <= in_plane, lateral >= in_plane
    )
    chosen = MAY_TURN[sections.shapes] & np.where(is_strong_outward, i_x > i_y, i_y > i_x)
    return (stances == Stance.TURNED) | (chosen & (stances != Stance.UPRIGHT))


def turned(truss: Truss) -> Array:
    """Tell for each bar whether its section's width, and not its depth, lies in the plane."""
    return stand_turned(truss.materials, truss.sections) & (truss.ground.axes == 2)


def length_factors(materials: Materials, sections: Sections) -> tuple[Array, Array]:
    """Return the factors for buckling about x and about y. Both are the greater one for a bar whose
    stance is not known, and for an angle, which buckles about an inclined axis."""
    in_plane, lateral = materials.length_factors
    if np.array_equal(in_plane, lateral):
        return in_plane, lateral
    is_either = (materials.stances == Stance.UNKNOWN) | (sections.shapes == Shape.ANGLE)
    least = is_either * np.maximum(in_plane, lateral)
    is_turned = stand_turned(materials, sections)
    about_x = np.where(is_turned, lateral, in_plane)
    about_y = np.where(is_turned, in_plane, lateral)
    return np.maximum(about_x, least), np.maximum(about_y, least)


def governing_factors(materials: Materials, sections: Sections) -> Array:
    """Return the factor that gives a bar's greatest slenderness with its least radius."""
    about_x, about_y = length_factors(materials, sections)
    i_x, i_y = inertia_ratios(sections)
    return np.maximum(about_x / np.sqrt(i_x), about_y / np.sqrt(i_y))


def lateral_inertias(materials: Materials, sections: Sections) -> Array:
    """Return the inertia for bending out of a plane truss's plane. It is the least one for a bar
    whose stance is not known, and for an angle."""
    is_either = (materials.stances == Stance.UNKNOWN) | (sections.shapes == Shape.ANGLE)
    ratios = np.where(
        stand_turned(materials, sections), sections.axes[..., 0], sections.axes[..., 1]
    )
    return sections.inertias * np.where(is_either, 1.0, np.fmax(ratios, 1.0))
