"""Recognise the shape of a listed section from the dimensions that give its area and inertia."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.structure import shapes
from trusstopo.structure.shapes import Section, Shape
from trusstopo.structure.standard_sections import DESIGN_WALL, OUTER_CORNER
from trusstopo.structure.unit_names import METRES

AREAS = (0.78, 1.14)  # a listed area over that of sharp corners: design walls, corners and fillets
RADII = (0.6, 1.13)  # likewise for the squared radius of gyration
TUBE_RADII = 0.84  # the least for a tube; an elliptical one has less
AREA_ROUNDING = 0.005  # the most that three digits change a value
SAMPLE = 24  # rows on which a unit is tried
_TUBES = (Shape.ROUND, Shape.SQUARE, Shape.RECTANGULAR)
_PREFIXES = {
    r"2L|DBL_?L|DA": (Shape.DOUBLE_ANGLE,),
    r"L|[EU]A|RSA|UKA|ANGLE": (Shape.ANGLE,),
    r"W|M|S|HP|HE[ABM]?|H[DL]|IP[EN]\w?|INP|U[BC]P?|UK[BC]|IPB\w?": (Shape.I_SECTION,),
    r"M?C|U|UP[NE]|UNP|UAP|(UK)?PFC": (Shape.CHANNEL,),
    r"[WMS]?T": (Shape.TEE,),
    r"(CF|HF)?[CSR]HS|HSS|PIPE|TUBE|RO|QR|RR": _TUBES,
}
_BY_WEIGHT = (Shape.I_SECTION, Shape.CHANNEL, Shape.TEE)  # whose names give no walls
_SIZE = r"(?:\d+[-_ ])?\d+[/_]\d+|\d+(?:[.,]\d+)?|\.\d+"
_SIZES = re.compile(rf"(?:{_SIZE})(?:\s*[x×*]\s*(?:{_SIZE}))+", re.I)
_IN_INCHES = re.compile(r"(2L|DBL_L|L|HSS|W|WT|M|S|HP|M?C) ?\d{1,2}([.\-_/]\d+)* ?X", re.I)
COLD_FORMED = re.compile(
    r"cold|\bCF|CF[CSR]HS|\bHSS|10219|A500|A1085|NZS ?1163|\bC[234]50L|hybox|strongbox"
    r"|kalt|kal[ld]form|koud|froid|fr[ií]o\b|freddo|zimno|kylmä|za studena",
    re.I,
)
HOT_FINISHED = re.compile(r"\bhot|\bHF|10210|warm|chaud|caliente|caldo", re.I)
ANGLES = re.compile(r"\bangles\b|winkel|corni[eè]re|angular|10056", re.I)
# Rounded corners take t² times 1.07 from the area of a hot-finished box, and 2.58 or more from a
# cold-formed one (EN 10210-2 and EN 10219-2).
COLD_CORNERS = 2.0
# The radius of gyration of a rolled beam over its depth: below this about the weak axis alone.
WEAK_RADIUS = 0.37


class Dimensions(NamedTuple):
    """A dimension that is not known is NaN."""

    depth: float = np.nan
    breadth: float = np.nan
    wall: float = np.nan
    web: float = np.nan
    flange: float = np.nan
    root: float = np.nan

    def scaled(self, factor: float) -> "Dimensions":
        return Dimensions(*(factor * value for value in self))


def prefix(name: str) -> str:
    """Return the letters with which the names of one series of sections begin."""
    return re.findall(r"^(?:2L|[A-Z_]*)", name.upper())[0].rstrip("_")


def named_shapes(name: str) -> tuple[Shape, ...]:
    """Return the shapes that the name's prefix stands for, if it is a usual one."""
    series = prefix(name)
    return next((kinds for form, kinds in _PREFIXES.items() if re.fullmatch(form, series)), ())


def is_in_inches(name: str) -> bool:
    """Tell whether this is an American name, such as W14X132 or L5X5X5/16."""
    sizes = _sizes(name)
    has_metric_wall = not _is_named_by_weight(name) and sizes and sizes[-1] > 1.5
    return bool(_IN_INCHES.match(name) and sizes and not has_metric_wall)


def _is_named_by_weight(name: str) -> bool:
    return bool(set(named_shapes(name)) & set(_BY_WEIGHT))


def _size(text: str) -> float:
    parts = [float(part) for part in re.split(r"[-_ /]", text.replace(",", "."))]
    if len(parts) == 2 and "_" in text and not parts[0] < parts[1] in (2, 4, 8, 16, 32):
        return float(text.replace("_", "."))
    return parts[0] if len(parts) == 1 else sum(parts[:-2]) + parts[-2] / (parts[-1] or np.nan)


def _sizes(name: str) -> list[float]:
    found = _SIZES.search(re.sub("^2L", "", name, flags=re.I))
    return [_size(part.strip()) for part in re.split("[x×*]", found[0].lower())] if found else []


def named_weight(name: str) -> float:
    """Return the mass per unit length that ends the name of a rolled beam, or NaN."""
    sizes = _sizes(name)
    return sizes[-1] if sizes and _is_named_by_weight(name) else np.nan


def named_depth(name: str) -> float:
    """Return the depth in metres that the name of an I section or a channel gives, or NaN."""
    found = re.search(r"\d+", name)
    is_usual = len(prefix(name)) > 1 or is_in_inches(name)  # S100 could be anything
    if not (found and is_usual and set(named_shapes(name)) & {Shape.I_SECTION, Shape.CHANNEL}):
        return np.nan
    return int(found[0]) * METRES["in" if is_in_inches(name) else "mm"] or np.nan


def has_cold_corners(section: Section, size: Dimensions) -> bool:
    if section.shape not in (Shape.SQUARE, Shape.RECTANGULAR):
        return False
    h, t = size.depth, size.wall
    sharp = 2 * t * (h + (size.breadth if size.breadth > 0 else h) - 2 * t)
    return sharp - section.area > max(COLD_CORNERS * t**2, AREA_ROUNDING * sharp)


def named_dimensions(name: str) -> Dimensions:
    sizes = _sizes(name)
    if not sizes or _is_named_by_weight(name):
        return Dimensions()
    if len(sizes) == 2:
        return Dimensions(max(sizes), wall=min(sizes))
    return Dimensions(*sizes[:3])


def _candidates(size: Dimensions) -> Iterator[Section]:
    h, b, t, tw, tf, root = size
    if 0 < tw < b and 0 < 2 * tf < h:
        rolled = (shapes.i_section, shapes.channel, shapes.tee)
        yield from (shape(h, b, tw, tf, np.nan_to_num(root)) for shape in rolled)
    elif 0 < tw < b and 0 < tf < h:
        yield shapes.tee(h, b, tw, tf)
    side = b if b > 0 else h
    if 0 < t <= min(h, side):
        if 2 * t < min(h, side):
            walled = (shapes.box, shapes.angle, shapes.double_angle)
            yield from (shape(h, side, t) for shape in walled)
            yield shapes.double_angle(side, h, t)
        if 2 * t <= h == side:
            yield shapes.round_tube(h, t)
        yield shapes.flat(h, t)
    elif h > 0 and np.isnan([t, tw, tf]).all():
        yield shapes.flat(h, side)
        if h == side:
            yield shapes.round_tube(h, h / 2)


def _variants(name: str, section: Section, thickest: float) -> list[Section]:
    """Return the sections that a row of these dimensions may be, since tables seldom list a tube's
    corners or its design wall. Only the name of a double angle tells its gap."""
    h, b, t = section.dimensions[:3]
    sizes = _sizes(name) or [np.nan]
    scale = max(h, b) / (max(sizes) or np.nan)
    if section.shape == Shape.DOUBLE_ANGLE and len(sizes) == 4:
        return [shapes.double_angle(h, b, t, gap=sizes[3] * scale)]
    if section.shape not in _TUBES or not any(section.ratios):
        return [section]
    walls = (t, thickest * t, sizes[-1] * scale)
    nominal = max(wall for wall in walls if wall < 1.02 * t / DESIGN_WALL)
    corners = (0.0,) if section.shape == Shape.ROUND else (0.0, OUTER_CORNER, 2.0, 2.5, 3.0)
    tubes = (
        shapes.of_dimensions(section.shape, shapes.Dimensions(h, b, wall, wall, corner * wall))
        for wall in (t, DESIGN_WALL * t)
        for corner in corners
    )
    return [tube._replace(wall=nominal) for tube in tubes]


def _misfit(section: Section, area: float, inertia: float) -> float:
    return abs(np.log(area / section.area)) + abs(np.log(inertia / section.inertia))


class Match(NamedTuple):
    section: Section | None  # the shape that has this area and inertia
    slighter: Section | None = None  # if there is none: one of this area, but with less inertia


def match(name: str, size: Dimensions, area: float, inertia: float) -> Match:
    named = named_shapes(name)
    found = []
    slighter = None
    for section in _candidates(size):
        is_double = section.shape == Shape.DOUBLE_ANGLE
        by_area = area / section.area
        # A wide enough gap leaves x as the weak axis of a double angle.
        by_radius = inertia / (section.properties.i_x if is_double else section.inertia) / by_area
        is_excluded = section.shape not in named if named else is_double
        if is_excluded or not AREAS[0] < by_area < AREAS[1]:
            continue
        if by_radius >= RADII[1]:
            slighter = section
        elif by_radius > (TUBE_RADII if section.shape in _TUBES else RADII[0]) or is_double:
            found.append((abs(np.log(by_area)) + abs(np.log(by_radius)), section))
    if not found:
        return Match(None, slighter)
    return Match(min(found, key=lambda each: each[0])[1])


def listed(name: str, matched: Section, area: float, inertia: float, thickest: float) -> Section:
    """Return the section of a row that has matched this shape. `thickest` is its greatest listed
    wall over its least, as where a table has both the nominal and the design wall."""
    variants = _variants(name, matched, thickest)
    best = min(variants, key=lambda section: _misfit(section, area, inertia))
    return best.listed_as(name, area, inertia)


def share_that_fits(
    names: list[str], sizes: list[Dimensions], scale: float, areas: Array, inertias: Array
) -> float:
    """Return the share of sampled rows whose dimensions, so scaled, give their area and inertia. A
    row that has only the right area counts for less."""
    known = [k for k, size in enumerate(sizes) if size.depth > 0 and inertias[k] > 0]
    rows = known[:: 1 + len(known) // SAMPLE]
    found = [match(names[k], sizes[k].scaled(scale), areas[k], inertias[k]) for k in rows]
    scores = [1.0 if each.section else 0.6 if each.slighter else 0.0 for each in found]
    return sum(scores) / max(len(rows), 1)
