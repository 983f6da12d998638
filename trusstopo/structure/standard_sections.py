"""Compute the bundled catalogues from their standard sizes.

CHS and SHS are hot-finished sizes of EN 10210-2, in mm. HSS are the round sizes of the AISC Shapes
Database v16.0, in inches, with the design wall of 0.93 times the nominal one that AISC 360 takes
for ASTM A500, which is cold-formed.
"""

from functools import cache

from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import Section, box, round_tube
from trusstopo.structure.unit_names import METRES

NAMES = ("CHS", "SHS", "HSS")
DESIGN_WALL = 0.93
OUTER_CORNER = 1.5  # radii of a hot-finished square section, in walls
INNER_CORNER = 1.0

# Each row is a width, and then its walls.
_CHS = """
21.3 2.6 3.2
26.9 2.6 3.2
33.7 2.6 3.2 4
42.4 2.6 3.2 4
48.3 2.6 3.2 4 5
60.3 2.6 3.2 4 5
76.1 2.6 3.2 4 5
88.9 3.2 4 5 6.3
101.6 3.2 4 5 6.3 8 10
114.3 3.2 4 5 6.3 8 10
139.7 4 5 6.3 8 10 12.5
168.3 4 5 6.3 8 10 12.5
193.7 5 6.3 8 10 12.5 16
219.1 5 6.3 8 10 12.5 16 20
244.5 6.3 8 10 12.5 16 20
273 6.3 8 10 12.5 16 20
323.9 6.3 8 10 12.5 16 20
355.6 8 10 12.5 16 20
406.4 8 10 12.5 16 20
457 10 12.5 16 20
508 10 12.5 16 20
"""
_SHS = """
40 2.6 3.2 4 5
50 2.6 3.2 4 5 6.3
60 2.6 3.2 4 5 6.3 8
70 3.2 4 5 6.3 8
80 3.2 4 5 6.3 8
90 4 5 6.3 8
100 4 5 6.3 8 10
120 5 6.3 8 10 12.5
140 5 6.3 8 10 12.5
150 5 6.3 8 10 12.5 16
160 5 6.3 8 10 12.5 16
180 6.3 8 10 12.5 16
200 6.3 8 10 12.5 16
250 8 10 12.5 16
300 8 10 12.5 16
350 10 12.5 16
400 12.5 16 20
"""
_HSS = """
1.66 .14
1.9 .12 .145 .188
2.375 .125 .154 .188 .218 .25
2.5 .125 .188 .25
2.875 .125 .188 .203 .25
3 .125 .134 .152 .188 .203 .216 .25
3.5 .125 .188 .203 .216 .25 .3 .313
4 .125 .188 .22 .226 .237 .25 .313
4.5 .125 .188 .237 .337 .375
5 .125 .188 .25 .258 .312 .375 .5
5.5 .258 .375 .5
5.563 .134 .188 .258 .375 .5
6 .125 .188 .25 .28 .312 .375 .5
6.625 .125 .188 .25 .28 .312 .375 .432 .5
6.875 .188 .25 .312 .375
7 .125 .188 .25 .312 .375 .5
7.5 .188 .25 .312 .375 .5
8.625 .188 .25 .322 .375 .5 .625
9.625 .188 .25 .312 .375 .5 .625
10 .188 .25 .312 .375 .5 .625
10.75 .188 .25 .313 .375 .5 .625
12.75 .188 .25 .375 .5 .625 .75
14 .188 .25 .312 .375 .5 .625 .75 .875 1
16 .25 .312 .375 .438 .5 .625 .75 .875 1
18 .25 .313 .375 .5 .625 .75 .875 1
20 .25 .313 .375 .5 .625 .75 .875 1
"""


def _round(name: str, width: float, wall: float) -> Section:
    return round_tube(width, wall)._replace(name=name)


def _square(name: str, width: float, wall: float) -> Section:
    return box(width, width, wall, OUTER_CORNER * wall)._replace(name=name)


def _sizes(text: str) -> list[tuple[float, float]]:
    rows = [list(map(float, line.split())) for line in text.strip().splitlines()]
    return [(row[0], wall) for row in rows for wall in row[1:]]


@cache
def standard(name: str, length: str) -> Sections:
    """Return the catalogue that has one of the `NAMES`, in this unit of length."""
    mm = METRES["mm"] / METRES[length]
    inch = METRES["in"] / METRES[length]
    if name == "CHS":
        sections = [_round(f"CHS {d:g}x{t:g}", d * mm, t * mm) for d, t in _sizes(_CHS)]
    elif name == "SHS":
        sections = [_square(f"SHS {b:g}x{b:g}x{t:g}", b * mm, t * mm) for b, t in _sizes(_SHS)]
    else:
        sections = [
            _round(f"HSS {d:.3f}x{t:.3f}", d * inch, t * (inch * DESIGN_WALL)).cold_formed()
            for d, t in _sizes(_HSS)
        ]
    return Sections.of(sections).ordered()
