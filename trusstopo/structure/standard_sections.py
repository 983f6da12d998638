"""Make the bundled catalogues from the files in `sizes/`, which name their sources.

Tubes and European beams are computed from their sizes. AISC rounds the sizes of its rolled shapes
too much for that, so they have their published properties.
"""

from collections.abc import Iterator
from functools import cache
from importlib.resources import files

import numpy as np

from trusstopo.structure import shapes, torsion
from trusstopo.structure.section_names import GAP, designation, size_of
from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import Axes, Section
from trusstopo.structure.unit_names import METRES

DESIGN_WALL = 0.93  # of the nominal one, as AISC 360 takes it for ASTM A500
OUTER_CORNER = 1.5  # radii of a hot-finished box, in walls
INNER_CORNER = 1.0
HSS_CORNER = 2.0


def cold_corner(wall_in_mm: float) -> float:
    """Return the outer radius of a box of EN 10219-2, in walls."""
    return 2.0 if wall_in_mm <= 6 else 2.5 if wall_in_mm <= 10 else 3.0


def _rows(catalogue: str) -> list[list[str]]:
    text = (files("trusstopo.structure") / "sizes" / f"{catalogue}.txt").read_text("utf-8")
    return [line.split() for line in text.splitlines() if not line.startswith("#")]


def _tube_sizes(catalogue: str) -> list[tuple[str, str]]:
    return [(outside, wall) for outside, *walls in _rows(catalogue) for wall in walls]


def _european_tubes(catalogue: str, mm: float) -> Iterator[Section]:
    series, _, is_cold = catalogue.partition("-")
    for outside, wall in _tube_sizes(catalogue):
        sides = [float(side) * mm for side in outside.split("x")]
        t = float(wall) * mm
        if series == "CHS":
            tube = shapes.round_tube(sides[0], t)
        else:
            corner = cold_corner(float(wall)) if is_cold else OUTER_CORNER
            tube = shapes.box(sides[0], sides[1], t, corner * t)
        tube = tube._replace(name=f"{series} {outside}x{wall}")
        yield tube.cold_formed() if is_cold else tube


def _european_beams(catalogue: str, mm: float) -> Iterator[Section]:
    for row in _rows(catalogue):
        name = " ".join([catalogue, *(row[:-5] or row[:1])])
        h, b, tw, tf, root = map(float, row[-5:])
        beam = shapes.i_section(h * mm, b * mm, tw * mm, tf * mm, root * mm)
        yield beam._replace(name=name).with_flanges(tf)


def _round_hss(catalogue: str, inch: float) -> Iterator[Section]:
    for outside, wall in _tube_sizes(catalogue):
        d, t = float(outside), float(wall)
        tube = shapes.round_tube(d * inch, t * (inch * DESIGN_WALL)).cold_formed()
        nominal = 5 / 16 if t == 0.312 else t
        yield tube._replace(name=f"HSS {d:.3f}x{t:.3f}", wall=nominal * inch)


def _rectangular_hss(catalogue: str, inch: float) -> Iterator[Section]:
    for outside, wall in _tube_sizes(catalogue):
        h, b, nominal = (size_of(size) * inch for size in (*outside.split("X"), wall))
        t = DESIGN_WALL * nominal
        tube = shapes.box(h, b, t, HSS_CORNER * t).cold_formed()
        thin_walled = torsion.thin_box(h, b, t, (HSS_CORNER - 0.5) * t)  # as AISC has it
        tube = tube.with_properties(tube.properties._replace(torsion=thin_walled))
        yield tube._replace(name=f"HSS{outside}X{wall}", wall=nominal)


def _published(catalogue: str, inch: float, *powers: int) -> list[tuple[str, list[float]]]:
    """Return each row's name and values. The columns have these powers of a length."""
    rows = _rows(catalogue)
    values = np.array([row[1:] for row in rows], float) * inch ** np.array(powers)
    return list(zip((row[0] for row in rows), values.tolist()))


def _wide_flanges(catalogue: str, inch: float) -> Iterator[Section]:
    for name, row in _published(catalogue, inch, 1, 1, 1, 1, 1, 2, 4, 4, 4, 6):
        h, b, tw, tf, k, area, i_x, i_y, j, c_w = row
        beam = shapes.i_section(h, b, tw, tf, k - tf).with_flanges(25.4 * tf / inch)
        yield beam.listed_as(name, area, i_y).with_properties(Axes(i_x, i_y, j, c_w))


def _tees(catalogue: str, inch: float) -> Iterator[Section]:
    for name, row in _published(catalogue, inch, 1, 1, 1, 1, 1, 2, 4, 4, 4, 6, 1):
        h, b, tw, tf, k, area, i_x, i_y, j, c_w, y = row
        tee = shapes.tee(h, b, tw, tf, k - tf).listed_as(name, area, min(i_x, i_y))
        yield tee.with_properties(Axes(i_x, i_y, j, c_w, 0.0, y - tf / 2))


def _angles(catalogue: str, inch: float) -> Iterator[Section]:
    for name, row in _published(catalogue, inch, 1, 2, 4, 4, 4, 4, 6, 1, 1):
        h, b, t = (size_of(size) * inch for size in name[1:].split("X"))
        k, area, least, i_x, i_y, j, c_w, x, y = row
        angle = shapes.angle(h, b, t, k - t).listed_as(name, area, least)
        yield angle.with_properties(Axes(i_x, i_y, j, c_w, t / 2 - x, t / 2 - y))


def _pair(angle: Section, backs: str, gap: float, published: dict[str, list[float]]) -> Section:
    """Return two of the angle. `backs` tells which legs are back to back, if they differ."""
    name = f"2{angle.name}{backs}"
    h, b, t, _, root, _ = angle.dimensions
    i_x, i_y, j, c_w, x_0, y_0 = angle.properties
    if backs == "SLBB":
        h, b, i_x, i_y, x_0, y_0 = b, h, i_y, i_x, y_0, x_0
    arm = gap / 2 + t / 2 - x_0
    i_x, i_y = published.get(name, [2 * i_x, 2 * (i_y + angle.area * arm**2)])
    pair = shapes.double_angle(h, b, t, root, gap).listed_as(name, 2 * angle.area, min(i_x, i_y))
    return pair.with_properties(Axes(i_x, i_y, 2 * j, 2 * c_w, 0.0, -y_0))


def _double_angles(catalogue: str, inch: float) -> Iterator[Section]:
    published = dict(_published(catalogue, inch, 4, 4))
    for angle in _angles("L", inch):
        is_equal = angle.dimensions.depth == angle.dimensions.width
        for backs in [""] if is_equal else ["LLBB", "SLBB"]:
            yield _pair(angle, backs, GAP * inch, published)


# Each has its maker, its unit and its names' series. A name is looked for in this order.
_CATALOGUES = {
    "CHS": (_european_tubes, "mm", "chs"),
    "SHS": (_european_tubes, "mm", "rhs"),
    "HSS": (_round_hss, "in", "hss"),
    "RHS": (_european_tubes, "mm", "rhs"),
    "CHS-cold": (_european_tubes, "mm", "chs"),
    "SHS-cold": (_european_tubes, "mm", "rhs"),
    "RHS-cold": (_european_tubes, "mm", "rhs"),
    "HSS-rectangular": (_rectangular_hss, "in", "hss"),
    "W": (_wide_flanges, "in", "w"),
    "WT": (_tees, "in", "wt"),
    "L": (_angles, "in", "l"),
    "2L": (_double_angles, "in", "2l"),
    "HE": (_european_beams, "mm", "he"),
    "IPE": (_european_beams, "mm", "ipe"),
}
NAMES = tuple(_CATALOGUES)


@cache
def standard(name: str, length: str) -> Sections:
    """Return the catalogue that has one of the `NAMES`, in this unit of length."""
    make, unit, _ = _CATALOGUES[name]
    return Sections.of(list(make(name, METRES[unit] / METRES[length]))).ordered()


def find(name: str, length: str) -> Section | None:
    """Return the bundled section of this name. It keeps a make that the name gives, which tells it
    from its namesake."""
    wanted = designation(name)
    for key, (_, _, series) in _CATALOGUES.items():
        if series == wanted.series and (row := standard(key, length).row(name)) >= 0:
            section = standard(key, length).section(row)
            return section._replace(name=f"{section.name} {wanted.make}".strip())
    return None
