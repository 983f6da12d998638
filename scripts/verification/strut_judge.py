"""A strut's nominal resistance, by Euler, EN 1993-1-1 or AISC 360, written apart from trusstopo."""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh
from verification.shapes import Section, Wall

ALPHA = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}
# AISC 360: the limit of table B4.1a over the root of E / Fy, and c1 and c2 of table E7.1.
AMERICAN_WALLS = {
    "box": (1.40, 0.20, 1.38),
    "web": (1.49, 0.18, 1.31),
    "flange": (0.56, 0.22, 1.49),
    "stem": (0.75, 0.22, 1.49),
    "leg": (0.45, 0.22, 1.49),
}
# EN 1993: the limit of class 3 over ε, the buckling coefficient, and what 4.4 takes from λp.
EUROPEAN_WALLS = {
    "box": (42, 4.0, 0.22),
    "web": (42, 4.0, 0.22),
    "outstand": (14, 0.43, 0.188),
    "leg": (0, 0.43, 0.188),  # an angle is classed as a whole
}


class Strut(NamedTuple):
    section: Section
    young: float
    fy: float
    length: float
    about_x: float  # the buckling lengths
    about_y: float
    is_turned: bool
    is_plane: bool

    @property
    def longer(self) -> float:
        return max(self.about_x, self.about_y)

    def euler(self, inertia: float, length: float) -> float:
        return math.pi**2 * self.young * inertia / length**2

    def slenderness(self) -> float:
        own = self.section
        if own.shape == "angle":
            return self.longer * math.sqrt(own.area / own.iz)
        return math.sqrt(own.area * max(self.about_x**2 / own.ix, self.about_y**2 / own.iy))


def _twisting(s: Strut, flexural: list[float], offsets: list[float]) -> float:
    """The least root of equation E4-4. Each flexural load is coupled to the twist by the shear
    centre's offset along its axis."""
    own = s.section
    polar = (own.ix + own.iy) / own.area + sum(offset**2 for offset in own.shear_centre)
    twist = s.young / 2.6 * own.torsion + s.euler(own.warping, s.longer)
    work = np.eye(len(flexural) + 1)
    work[-1, :-1] = work[:-1, -1] = np.array(offsets) / math.sqrt(polar)
    return float(eigh(np.diag([*flexural, twist / polar]), work, eigvals_only=True)[0])


def _critical(s: Strut, may_twist: bool = True) -> tuple[float, float]:
    """The elastic loads about x, and about y or by twisting. An angle has its principal axes."""
    own = s.section
    if own.shape == "angle":
        loads = [s.euler(inertia, s.longer) for inertia in (own.ix + own.iy - own.iz, own.iz)]
        # With the legs along x and y, the weak axis runs from near one toe to near the other.
        weak = np.array([math.sqrt(own.iy - own.iz), -math.sqrt(own.ix - own.iz)])
        weak /= np.linalg.norm(weak)
        offsets = [np.array([-weak[1], weak[0]]) @ own.shear_centre, weak @ own.shear_centre]
        return loads[0], _twisting(s, loads, offsets) if may_twist else loads[1]
    about_x, about_y = s.euler(own.ix, s.about_x), s.euler(own.iy, s.about_y)
    if math.isinf(own.torsion):
        return about_x, about_y
    return about_x, _twisting(s, [about_y], [own.shear_centre[1]])


def _european_loss(wall: Wall, epsilon: float) -> float:
    limit, coefficient, less = EUROPEAN_WALLS[wall.kind]
    plate = wall.width / wall.thickness / (28.4 * epsilon * math.sqrt(coefficient))
    if wall.width / wall.thickness <= limit * epsilon or plate <= 0.5 + math.sqrt(0.25 - less):
        return 0.0
    return wall.count * wall.width * wall.thickness * max(0, 1 - (plate - less) / plate**2)


def _european_area(own: Section, epsilon: float) -> float:
    ratios = [wall.width / wall.thickness / epsilon for wall in own.walls]
    if own.shape == "tube":
        ratio = ratios[0] / epsilon
        return own.area * min(1, math.sqrt(90 / ratio)) * (ratio <= 240)
    if own.shape in ("angle", "pair") and max(ratios) <= 15 and sum(ratios) / 2 <= 11.5:
        return own.area
    lost = sum(_european_loss(wall, epsilon) for wall in own.walls if wall.kind in EUROPEAN_WALLS)
    return 0.0 if lost and own.shape in ("tee", "pair") else own.area - lost


def reduction(slenderness: float, curve: str) -> float:
    phi = (1 + ALPHA[curve] * (slenderness - 0.2) + slenderness**2) / 2
    return min(1.0, 1 / (phi + math.sqrt(phi**2 - slenderness**2)))


def european(s: Strut, megapascal: float, curve: str | None) -> float:
    own = s.section
    squash = s.fy * _european_area(own, math.sqrt(235 * megapascal / s.fy))
    modes = [(math.sqrt(squash / load), name) for load, name in zip(_critical(s), own.curves)]
    if own.shape == "angle":  # BB.1.2
        for start, inertia in ((0.35, own.iz), (0.5, own.ix), (0.5, own.iy)):
            load = s.euler(inertia, max(s.length, s.longer))
            modes.append((start + 0.7 * math.sqrt(squash / load), "b"))
    return squash * min(reduction(slenderness, curve or name) for slenderness, name in modes)


def _american_area(s: Strut, fn: float) -> float:
    area = s.section.area
    for wall in s.section.walls:
        ratio = wall.width / wall.thickness
        if wall.kind == "round" and ratio > 0.11 * s.young / s.fy:
            area *= min(1, 0.038 * s.young / (s.fy * ratio) + 2 / 3)
            area *= ratio < 0.45 * s.young / s.fy
        if wall.kind in AMERICAN_WALLS:
            limit, c1, c2 = AMERICAN_WALLS[wall.kind]
            limit *= math.sqrt(s.young / s.fy)
            if ratio > limit * math.sqrt(s.fy / fn):
                root = c2 * limit / ratio * math.sqrt(s.fy / fn)
                area -= (
                    wall.count * wall.width * wall.thickness * max(0, 1 - (1 - c1 * root) * root)
                )
    return area


def _by_one_leg(s: Strut) -> float:
    """The slenderness of E5, or infinity beyond that clause."""
    own = s.section
    legs = own.walls[0].width / own.walls[1].width
    length = max(s.length, s.longer)
    ratio = length * math.sqrt(own.area / (own.ix if s.is_turned else own.iy))
    if s.is_plane:
        found, more, least = 72 + 0.75 * ratio if ratio <= 80 else 32 + 1.25 * ratio, 4, 0.95
    else:
        found, more, least = 60 + 0.8 * ratio if ratio <= 75 else 45 + ratio, 6, 0.82
    if s.is_turned and legs > 1:
        found = max(found + more * (legs**2 - 1), least * length * math.sqrt(own.area / own.iz))
    return found if legs < 1.7 and found <= 200 else math.inf


def _built_up(s: Strut) -> Strut:
    """With the modified slenderness of E6."""
    own = s.section
    between = min(s.length / 3 * math.sqrt(own.area / own.iz), 0.75 * s.slenderness())
    added = 0.5 * between * math.sqrt(own.iy / own.area) * (between > 40)
    return s._replace(about_y=math.hypot(s.about_y, added))


def american(s: Strut) -> float:
    own = s.section
    if own.shape == "angle":
        leg = own.walls[0]
        may_twist = leg.width / leg.thickness > 0.71 * math.sqrt(s.young / s.fy)
        fe = min(min(_critical(s, may_twist)) / own.area, s.euler(1, _by_one_leg(s)))
    else:
        fe = min(_critical(_built_up(s) if own.shape == "pair" else s)) / own.area
    return _american_at(s, fe)


def _american_at(s: Strut, fe: float) -> float:
    fn = 0.658 ** (s.fy / fe) * s.fy if s.fy <= 2.25 * fe else 0.877 * fe
    return fn and fn * _american_area(s, fn)


def resistance(s: Strut, rule: str, megapascal: float, curve: str | None = None) -> float:
    if rule == "none":
        return s.section.area * s.fy
    if rule == "euler":
        return min(s.section.area * s.fy, *_critical(s))
    return american(s) if rule == "aisc360" else european(s, megapascal, curve)


def resistance_at(s: Strut, euler: float, rule: str, megapascal: float, curve: str) -> float:
    """That of a strut whose Euler load is given."""
    area = s.section.area
    if rule == "aisc360":
        return _american_at(s, euler / area)
    if rule == "en1993":
        squash = s.fy * _european_area(s.section, math.sqrt(235 * megapascal / s.fy))
        return squash * reduction(math.sqrt(squash / euler), curve)
    return min(area * s.fy, euler if rule == "euler" else math.inf)
