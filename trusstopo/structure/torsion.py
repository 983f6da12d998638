"""St Venant's torsion constant J of the usual shapes.

An open section has that of its plates, less 0.105 t⁴ at each free end, plus α D⁴ for each junction
with an inscribed circle of diameter D (El Darwish and Johnston 1965).
"""

from math import pi, sqrt

_FREE_END = 0.105


def _tee_junction(tw: float, tf: float, root: float) -> float:
    w, r = tw / tf, root / tf
    alpha = -0.042 + 0.2204 * w + 0.1355 * r - 0.0865 * r * w - 0.0725 * w**2
    circle = ((tf + root) ** 2 + tw * (root + tw / 4)) / (2 * root + tf)
    return max(alpha, 0.0) * circle**4


def _corner(tw: float, tf: float, root: float) -> float:
    w, r = tw / tf, root / tf
    alpha = -0.0908 + 0.2621 * w + 0.1231 * r - 0.0752 * r * w - 0.0945 * w**2
    circle = 2 * (3 * root + tw + tf - sqrt(2 * (2 * root + tw) * (2 * root + tf)))
    return max(alpha, 0.0) * circle**4


def _plate(width: float, thickness: float, free_ends: int) -> float:
    return max(width * thickness**3 / 3 - free_ends * _FREE_END * thickness**4, 0.0)


def i_section(h: float, b: float, tw: float, tf: float, root: float) -> float:
    return 2 * (_plate(b, tf, 2) + _tee_junction(tw, tf, root)) + _plate(h - 2 * tf, tw, 0)


def channel(h: float, b: float, tw: float, tf: float, root: float) -> float:
    return 2 * (_plate(b, tf, 2) + _corner(tw, tf, root)) + _plate(h - 2 * tf, tw, 0)


def tee(h: float, b: float, tw: float, tf: float, root: float) -> float:
    return _plate(b, tf, 2) + _tee_junction(tw, tf, root) + _plate(h - tf, tw, 1)


def angle(h: float, b: float, t: float, root: float) -> float:
    return _plate(h + b - t, t, 3) + _corner(t, t, root)


def _perimeter(h: float, b: float, t: float, radius: float) -> float:
    return 2 * (h + b - 2 * t) - 2 * radius * (4 - pi)


def thin_box(h: float, b: float, t: float, radius: float) -> float:
    """This is Bredt's formula, with the mean radius of the corners."""
    enclosed = (h - t) * (b - t) - radius**2 * (4 - pi)
    return 4 * enclosed**2 * t / _perimeter(h, b, t, radius)


def box(h: float, b: float, t: float, radius: float) -> float:
    """EN 10210-2 adds the walls' own stiffness."""
    return thin_box(h, b, t, radius) + _plate(_perimeter(h, b, t, radius), t, 0)


def flat(b: float, t: float) -> float:
    """`t` is the lesser side."""
    return b * t**3 * (1 / 3 - 0.21 * t / b * (1 - (t / b) ** 4 / 12))
