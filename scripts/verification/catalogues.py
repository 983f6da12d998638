"""Sections by name. Of the bundled catalogues, only the lists of sizes are read."""

import csv
import re
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

from verification import shapes
from verification.shapes import Section
from verification.stated_units import SI

SIZES = Path(__file__).parents[2] / "trusstopo" / "structure" / "sizes"
EUROPEAN = ("CHS", "SHS", "RHS", "CHS-cold", "SHS-cold", "RHS-cold", "HE", "IPE")
AMERICAN = ("HSS", "HSS-rectangular", "W", "WT", "L", "2L")
Named = Iterator[tuple[str, Section]]


def _rows(catalogue: str) -> list[list[str]]:
    lines = (SIZES / f"{catalogue}.txt").read_text(encoding="utf-8").splitlines()
    return [line.split() for line in lines if not line.startswith("#")]


def _sizes(text: str, scale: float) -> list[float]:
    return [scale * sum(map(Fraction, own.split("-"))) for own in text.upper().split("X")]


def _scaled(cells: list[str], powers: str, scale: float) -> list[float]:
    return [float(cell) * scale ** int(power) for cell, power in zip(cells, powers, strict=True)]


def _tubes(catalogue: str, scale: float) -> Named:
    is_american = catalogue in AMERICAN
    curve = "c" if is_american or "cold" in catalogue else "a"
    for size, *walls in _rows(catalogue):
        for wall in walls:
            outer, (nominal,) = _sizes(size, scale), _sizes(wall, scale)
            t = 0.93 * nominal if is_american else nominal
            name = f"{catalogue[:3]} {size}x{wall}"
            if len(outer) == 1:
                if is_american:
                    name = f"HSS {float(size):.3f}x{float(wall):.3f}"
                yield name, shapes.tube(*outer, t, curve, nominal)
            elif is_american:
                yield f"HSS{size}X{wall}", shapes.box(*outer, t, (2, 1), curve, nominal)
            else:
                cold = 2 if float(wall) <= 6 else 2.5 if float(wall) <= 10 else 3
                radii = (1.5, 1) if curve == "a" else (cold, cold - 1)
                yield name, shapes.box(*outer, t, radii, curve, nominal)


def _angles(inch: float) -> Named:
    for name, *cells in _rows("L"):
        yield name, shapes.angle(*_sizes(name[1:], inch), *_scaled(cells, "124444611", inch))


def _pairs(inch: float) -> Named:
    published = {name: _scaled(cells, "44", inch) for name, *cells in _rows("2L")}
    for name, one in _angles(inch):
        for way in ("",) if one.walls[0] == one.walls[1] else ("LLBB", "SLBB"):
            both = shapes.pair(one, 3 / 8 * inch, way != "SLBB")
            ix, iy = published.get(f"2{name}{way}", (both.ix, both.iy))
            yield f"2{name}{way}", both._replace(ix=ix, iy=iy)


def _beams(catalogue: str, scale: float) -> Named:
    for row in _rows(catalogue):
        if catalogue == "WT":
            yield row[0], shapes.tee(*_scaled(row[1:], "11111244461", scale))
        elif catalogue == "W":
            d, b, tw, tf, k, *values = _scaled(row[1:], "1111124446", scale)
            yield row[0], shapes.i_section(scale / 25.4, d, b, tw, tf, k - tf, *values)
        else:
            sizes = _scaled(row[-5:], "11111", scale)
            name = f"IPE {row[0]}" if catalogue == "IPE" else f"HE {row[0]} {row[1]}"
            yield name, shapes.i_section(scale, *sizes, *shapes.rolled(*sizes))


def _table(path: str, length: str) -> Named:
    """Of round tubes, rods or solid rectangles, with the area and least inertia that it lists."""
    with open(path, encoding="utf-8") as file:
        for row in csv.DictReader(file):
            name = row.pop("name")
            own = {}
            for heading, cell in row.items():
                key, _, unit = heading.rstrip(")").partition(" (")
                power = {"area": 2, "inertia": 4}.get(key, 1)
                own[key] = float(cell) * (SI[unit] / SI[length] ** power if unit else 1)
            if "thickness" in own:
                section = shapes.tube(own["diameter"], own["thickness"], "a")
            else:
                section = (
                    shapes.flat(own["h"], own["b"]) if "h" in own else shapes.rod(own["diameter"])
                )
            share = own["inertia"] / section.least
            yield name, section._replace(area=own["area"], ix=share * section.ix, iy=own["inertia"])


def _key(name: str) -> str:
    return re.sub(r"\d*\.\d+", lambda found: f"{float(found[0]):g}", name.replace(" ", "").upper())


@cache
def listed(catalogue: str, length: str) -> dict[str, Section]:
    if catalogue not in EUROPEAN + AMERICAN:
        return dict(_table(catalogue, length))
    scale = SI["mm" if catalogue in EUROPEAN else "in"] / SI[length]
    if catalogue in ("L", "2L"):
        return dict((_angles if catalogue == "L" else _pairs)(scale))
    return dict((_beams if catalogue in ("W", "WT", "HE", "IPE") else _tubes)(catalogue, scale))


@cache
def _by_key(catalogue: str, length: str) -> dict[str, Section]:
    return {_key(name): section for name, section in listed(catalogue, length).items()}


def as_list(catalogues: Any) -> list[str]:
    return [str(own) for own in (catalogues if isinstance(catalogues, list) else [catalogues])]


def look_up(name: str, catalogues: Any, length: str) -> Section | None:
    """Where a hot and a cold tube share a name, it is the hot one unless it says otherwise."""
    bare = name.removesuffix(" cold").removesuffix(" hot")
    for catalogue in sorted(as_list(catalogues), key=lambda own: own.endswith("-cold")):
        if name.endswith(" hot" if catalogue.endswith("-cold") else " cold"):
            continue
        if found := _by_key(catalogue, length).get(_key(bare)):
            return found
    return None
