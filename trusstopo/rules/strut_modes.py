"""A strut, and the elastic loads at which it buckles when it is straight and loaded on its axis."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.codes import torsional
from trusstopo.codes.en1993.compression import CURVES
from trusstopo.codes.euler import euler_loads
from trusstopo.rules import thickness
from trusstopo.structure import orientation
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.materials import Materials
from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import OPEN, Axes, Shape


@cache
def _among(shapes: tuple[Shape, ...]) -> Array:
    return np.isin(list(Shape), shapes)


IS_OPEN = _among(OPEN)


class Modes(NamedTuple):
    """The load of each way in which a strut buckles, which is infinite for one that it lacks."""

    weak: Array  # flexural, about that axis
    strong: Array | float = np.inf
    twisting: Array | float = np.inf  # torsional or flexural-torsional
    one_leg: Array | float = np.inf  # what stands for an angle's eccentric and restrained ends

    @property
    def least(self) -> Array:
        return np.minimum(np.minimum(self.weak, self.strong), np.minimum(*self[2:]))


@dataclass(frozen=True)
class Strut:
    """The arrays describe one strut or many, and broadcast against each other."""

    materials: Materials
    sections: Sections
    length: Array  # between its joints
    yields: Array  # the compression limit of its thickest part, without its factor
    curves: Array  # places in the Eurocode's list, for the weak axis
    strong_curves: Array
    in_plane: bool  # it is a bar of a plane truss

    @property
    def young(self) -> Array:
        return self.materials.moduli

    @cached_property
    def has_open(self) -> bool:
        return bool(IS_OPEN[self.sections.shapes].any())

    def is_a(self, *shapes: Shape) -> Array:
        return _among(shapes)[self.sections.shapes]

    @cached_property
    def length_factor(self) -> Array:
        return orientation.governing_factors(self.materials, self.sections)

    @cached_property
    def euler_load(self) -> Array:
        """This is the lesser of the two flexural loads."""
        return euler_loads(self.young, self.sections.inertias, self.length_factor * self.length)

    @cached_property
    def properties(self) -> Axes:
        """Ones stand for any that are not known, since a rule refuses such an open section."""
        sections = self.sections
        ratios = np.moveaxis(np.nan_to_num(sections.axes, nan=1.0), -1, 0)
        return Axes(*map(np.multiply, ratios, Axes.units(sections.areas, sections.inertias)))

    @cached_property
    def flexural_loads(self) -> tuple[Array, Array]:
        """These are about x and y, or an angle's major and minor principal axes."""
        sections = self.sections
        is_angle = self.is_a(Shape.ANGLE)
        i_x, i_y = orientation.inertia_ratios(sections)
        i_x = np.where(is_angle, sections.axes[..., :2].sum(axis=-1) - 1, i_x)
        i_y = np.where(is_angle, 1.0, i_y)
        about_x, about_y = orientation.length_factors(self.materials, sections)
        pinned = euler_loads(self.young, sections.inertias, self.length)
        return pinned * (i_x / about_x**2), pinned * (i_y / about_y**2)

    @property
    def is_weak_about_y(self) -> Array:
        return (self.sections.axes[..., 1] <= self.sections.axes[..., 0]) | self.is_a(Shape.ANGLE)

    def slenderness(self, load: Array) -> Array:
        """Return the L / r that has this Euler load."""
        return np.pi * np.sqrt(self.young * self.sections.areas / load)

    def load_at(self, slenderness: Array) -> Array:
        return euler_loads(self.young, self.sections.areas, slenderness)


def as_struts(
    ground: GroundStructure, materials: Materials, sections: Sections, lengths: Array
) -> Strut:
    curves = sections.curves
    strong_curves = np.where(sections.strong_curves < 0, curves, sections.strong_curves)
    if stated := ground.stated.get("buckling.curve"):
        curves = strong_curves = np.full_like(curves, CURVES.index(stated))
    yields = materials.strengths[1] * thickness.rated_shares(materials, sections)[0]
    return Strut(materials, sections, lengths, yields, curves, strong_curves, ground.axes == 2)


def _principal_offsets(axes: Axes, least: Array) -> tuple[Array, Array]:
    """Return an angle's shear centre along its major and its minor principal axis."""
    cosine, sine = (np.sqrt((inertia - least).clip(min=1e-12 * least)) for inertia in axes[:2])
    x_0, y_0 = np.abs([axes.x_0, axes.y_0]) / np.hypot(cosine, sine)
    return x_0 * cosine + y_0 * sine, x_0 * sine - y_0 * cosine


def _twisting_loads(strut: Strut, n_x: Array, n_y: Array) -> Array:
    """The ends are taken as held against twist over the longer buckling length."""
    axes = strut.properties
    offset = axes.x_0**2 + axes.y_0**2
    polar = offset + (axes.i_x + axes.i_y) / strut.sections.areas
    # Plates that meet in one line hardly warp, and E4's user note leaves that out.
    warping = axes.warping * strut.is_a(Shape.I_SECTION, Shape.CHANNEL)
    length = strut.length * strut.materials.length_factors.max(axis=0)
    n_z = torsional.torsional_load(strut.young, axes.torsion, warping, polar, length)
    coupled = np.where(strut.is_a(Shape.CHANNEL), n_x, n_y)
    coupled = np.where(strut.is_a(Shape.I_SECTION), np.inf, coupled)
    loads = torsional.monosymmetric_load(coupled, n_z, offset / polar)
    if (is_angle := strut.is_a(Shape.ANGLE)).any():
        u_0, v_0 = _principal_offsets(axes, strut.sections.inertias)
        of_angles = torsional.unsymmetric_load(n_x, n_y, n_z, u_0**2 / polar, v_0**2 / polar)
        loads = np.where(is_angle, of_angles, loads)
    return np.where(IS_OPEN[strut.sections.shapes], loads, np.inf)


def elastic_modes(strut: Strut, n_x: Array, n_y: Array) -> Modes:
    """Return those of a strut with these flexural loads."""
    weak = np.where(strut.is_weak_about_y, n_y, n_x)
    strong = np.where(strut.is_weak_about_y, n_x, n_y)
    return Modes(weak, strong, _twisting_loads(strut, n_x, n_y))
