"""Decks may place their nodes in local systems of coordinates."""

from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.io.read.meshes.contents import Place


class Frame(NamedTuple):
    origin: Array = np.zeros(3)
    axes: Array = np.eye(3)  # in rows

    def placed(self, points: Array) -> Array:
        return self.origin + points @ self.axes


def axes_from(first: Array, second: Array, place: Place) -> Array:
    """Return three axes: along `first`, in the plane of both vectors, and normal to that."""
    normal = np.cross(first, second)
    if not norms(normal) > 1e-12 * norms(first) * norms(second):
        raise place.fault("the points of this system of coordinates lie on one line")
    axes = np.array([first, np.cross(normal, first), normal])
    return axes / norms(axes)[:, None]


def _cos_sin(degrees: float) -> Array:
    """Return the cosine and the sine, which are exact at right angles."""
    values = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    return values.round() if degrees % 90 == 0 else values


def cylindrical(radius: float, angle: float, height: float) -> Array:
    return np.array([*radius * _cos_sin(angle), height])


def spherical(radius: float, azimuth: float, elevation: float) -> Array:
    across, up = radius * _cos_sin(elevation)
    return cylindrical(across, azimuth, up)


def rotation(axis: Array, degrees: float) -> Array:
    """Return the rotation matrix for points that are stored in rows."""
    unit = axis / norms(axis)
    cosine, sine = _cos_sin(degrees)
    axial = (1 - cosine) * np.outer(unit, unit)
    return cosine * np.eye(3) + axial + sine * np.cross(unit, np.eye(3))
