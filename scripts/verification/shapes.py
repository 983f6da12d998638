"""The properties and walls of each shape of section. Its x axis lies across its depth."""

import math
from typing import NamedTuple


class Wall(NamedTuple):
    kind: str
    width: float
    thickness: float
    count: int = 1


class Outline(NamedTuple):
    """Of a tube or a solid bar. A round one has half its diameters as its radii."""

    depth: float
    width: float
    outer_radius: float = 0.0
    inner_radius: float = 0.0

    @property
    def perimeter(self) -> float:
        return 2 * (self.depth + self.width) - (8 - 2 * math.pi) * self.outer_radius


class Section(NamedTuple):
    shape: str
    area: float
    ix: float
    iy: float
    walls: tuple[Wall, ...] = ()
    thinnest: float = math.inf
    thickest: float = 0.0
    curves: str = "aa"
    torsion: float = math.inf
    warping: float = 0.0
    shear_centre: tuple[float, float] = (0.0, 0.0)
    iz: float = math.inf  # about an angle's inclined axis; of a pair, both angles' own
    outline: Outline | None = None
    perimeter: float = math.nan

    @property
    def least(self) -> float:
        return self.iz if self.shape == "angle" else min(self.ix, self.iy)

    def within(self, outline: Outline) -> "Section":
        return self._replace(outline=outline, perimeter=outline.perimeter)

    def worn(self, area: float) -> "Section":
        """With each thickness less by one share. That the outline also shrinks is left out, so
        these inertias are a little high."""
        left = area / self.area
        return self._replace(
            area=area,
            ix=left * self.ix,
            iy=left * self.iy,
            iz=left * self.iz,
            torsion=left**3 * self.torsion,
            warping=left * self.warping,
            walls=tuple(wall._replace(thickness=left * wall.thickness) for wall in self.walls),
        )


def tube(outer: float, wall: float, curve: str, nominal: float | None = None) -> Section:
    inner = outer - 2 * wall
    inertia = math.pi * (outer**4 - inner**4) / 64
    area = math.pi * (outer**2 - inner**2) / 4
    walls = (Wall("round", outer, wall),)
    section = Section("tube", area, inertia, inertia, walls, nominal or wall, wall, 2 * curve)
    return section.within(Outline(outer, outer, outer / 2, inner / 2))


def rod(diameter: float) -> Section:
    solid = tube(diameter, diameter / 2, "c")
    return solid._replace(shape="rod", walls=(), thinnest=diameter, thickest=diameter)


def flat(depth: float, width: float) -> Section:
    area = depth * width
    side = min(depth, width)
    inertias = area * depth**2 / 12, area * width**2 / 12
    return Section("flat", area, *inertias, (), side, side, "cc").within(Outline(depth, width))


def _spandrels(radius: float, level: float, towards: int) -> tuple[float, float]:
    """The area and inertia of four square corners less their quarter circles. Their straight sides
    are at this level, and they lie away from the axis (1) or towards it (-1)."""
    area = (1 - math.pi / 4) * radius**2
    moment = (5 / 6 - math.pi / 4) * radius**3
    second = (1 - 5 * math.pi / 16) * radius**4
    return 4 * area, 4 * (area * level**2 + 2 * towards * level * moment + second)


def _rounded(depth: float, width: float, radius: float) -> tuple[float, float]:
    area, inertia = _spandrels(radius, depth / 2, -1)
    return depth * width - area, width * depth**3 / 12 - inertia


def box(
    h: float, b: float, t: float, radii: tuple[float, float], curve: str, nominal: float
) -> Section:
    def hollow(depth: float, width: float) -> tuple[float, float]:
        outer = _rounded(depth, width, radii[0] * t)
        inner = _rounded(depth - 2 * t, width - 2 * t, radii[1] * t)
        return outer[0] - inner[0], outer[1] - inner[1]

    walls = tuple(Wall("box", side - 3 * t, t, 2) for side in (h, b))
    section = Section("box", *hollow(h, b), hollow(b, h)[1], walls, nominal, t, 2 * curve)
    return section.within(Outline(h, b, radii[0] * t, radii[1] * t))


def plastic_modulus(depth: float, width: float, radius: float) -> float:
    """Of a solid rectangle with rounded corners, which at the limit is a circle."""
    corner = (1 - math.pi / 4) * radius**2 * depth / 2 - (5 / 6 - math.pi / 4) * radius**3
    return width * depth**2 / 4 - 4 * corner


def torsion_constant(own: Section) -> float:
    """A box has that of EN 10210-2, and a section of unknown shape that of a round one."""
    if math.isfinite(own.torsion):
        return own.torsion
    if own.shape == "flat":
        short, long = sorted(own.outline[:2])
        return long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))
    if own.shape != "box":
        return own.ix + own.iy
    h, b, *radii = own.outline
    t = own.walls[0].thickness
    middle = Outline(h - t, b - t, sum(radii) / 2)
    enclosed = _rounded(*middle[:3])[0]
    return t**3 * middle.perimeter / 3 + 4 * enclosed**2 * t / middle.perimeter


def rolled(h: float, b: float, tw: float, tf: float, r: float) -> tuple[float, ...]:
    """A, Ix, Iy, J and Cw of an I section with its fillets. J is El Darwish and Johnston's."""
    web = h - 2 * tf
    fillets, about_x = _spandrels(r, web / 2, -1)
    circle = ((r + tw / 2) ** 2 + (r + tf) ** 2 - r**2) / (2 * r + tf)
    u, v = tw / tf, r / tf
    junction = -0.042 + 0.2204 * u + 0.1355 * v - 0.0865 * u * v - 0.0725 * u**2
    return (
        2 * b * tf + web * tw + fillets,
        (b * h**3 - (b - tw) * web**3) / 12 + about_x,
        (2 * tf * b**3 + web * tw**3) / 12 + _spandrels(r, tw / 2, 1)[1],
        2 / 3 * (b - 0.63 * tf) * tf**3 + web * tw**3 / 3 + 2 * junction * circle**4,
        tf * b**3 * (h - tf) ** 2 / 24,
    )


def i_section(millimetre: float, *values: float) -> Section:
    h, b, tw, tf, r, area, ix, iy, torsion, warping = values
    flange = round(tf / millimetre, 6)
    curves = "dd" if flange > 100 else "ab" if round(h / b, 9) > 1.2 and flange <= 40 else "bc"
    walls = (
        Wall("web", h - 2 * (tf + r), tw),
        Wall("flange", b / 2, tf, 4),
        Wall("outstand", (b - tw) / 2 - r, tf, 4),
    )
    section = Section("I", area, ix, iy, walls, min(tw, tf), max(tw, tf), curves, torsion, warping)
    return section._replace(perimeter=2 * h + 4 * b - 2 * tw - (8 - 2 * math.pi) * r)


def tee(*values: float) -> Section:
    d, b, tw, tf, k, area, ix, iy, torsion, _, y = values
    walls = (
        Wall("stem", d, tw),
        Wall("flange", b / 2, tf, 2),
        Wall("outstand", d - k, tw),
        Wall("outstand", (b - tw) / 2 - (k - tf), tf, 2),
    )
    section = Section(
        "tee", area, ix, iy, walls, min(tw, tf), max(tw, tf), "cc", torsion, 0, (0, y - tf / 2)
    )
    return section._replace(perimeter=2 * (d + b) - (4 - math.pi) * (k - tf))


def angle(long: float, short: float, t: float, *values: float) -> Section:
    """With its long leg upright."""
    k, area, iz, ix, iy, torsion, _, x, y = values
    walls = Wall("leg", long, t), Wall("leg", short, t)
    centre = x - t / 2, y - t / 2
    section = Section("angle", area, ix, iy, walls, t, t, "bb", torsion, 0, centre, iz)
    return section._replace(perimeter=2 * (long + short) - (2 - math.pi / 2) * (k - t))


def pair(one: Section, gap: float, is_long_upright: bool) -> Section:
    order = 1 if is_long_upright else -1
    (ix, iy), (x, y) = (one.ix, one.iy)[::order], one.shear_centre[::order]
    return one._replace(
        shape="pair",
        area=2 * one.area,
        ix=2 * ix,
        iy=2 * (iy + one.area * (x + one.thickest / 2 + gap / 2) ** 2),
        iz=2 * one.iz,
        walls=tuple(wall._replace(count=2) for wall in one.walls),
        torsion=2 * one.torsion,
        perimeter=2 * one.perimeter,
        shear_centre=(0, y),
    )
