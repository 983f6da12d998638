"""The spellings of sections' names."""

import re
import unicodedata
from fractions import Fraction
from typing import NamedTuple

_SIZE = r"(?:\d+-)?\d+/[1-9]\d*|\d*\.?\d+"
_NAME = re.compile(
    r"(?P<made>cf|hf)?(?P<series>[csr]hs|hss|2?l|wt?|he[abm]?|ipe)"
    rf"(?P<sizes>(?:{_SIZE})(?:x(?:{_SIZE}))*)(?P<end>[abm]|[ls]lbb)?"
)
_MAKE = re.compile(r"\(?(cold|hot)(?:formed|finished)?\)?$")
GAP = 3 / 8  # inches between two angles whose name gives none


def plain_name(name: str) -> str:
    """Return a form of a section's name that is the same in any letter case and spacing."""
    plain = re.sub(r"[×*]", "x", "".join(name.split()).casefold())
    return re.sub(r"\d*\.\d+", lambda size: f"{float(size[0]):.12g}", plain)


def size_of(text: str) -> float:
    """Return the value of a size such as 2.5, 1/4 or 3-1/2."""
    return float(sum(map(Fraction, text.split("-"))))


class Designation(NamedTuple):
    """What a name says, which is the same for all its usual spellings. A name of no standard series
    has no sizes."""

    series: str
    sizes: tuple[float, ...] = ()
    end: str = ""  # an HE's letter, or which legs of two angles are back to back
    make: str = ""  # "hot" or "cold", if the name says so


def _tidied(name: str) -> str:
    name = unicodedata.normalize("NFKC", re.sub("[¼½¾⅛⅜⅝⅞]", r" \g<0>", name))
    name = name.replace("⁄", "/").replace(",", ".")
    name = re.sub(r"(?<=\d)\s+(?=\d+/)", "-", name)
    return re.sub(r"(?<!\d)-|-(?!\d)", "", plain_name(name))


def designation(name: str) -> Designation:
    text = _tidied(name)
    make = ""
    if said := _MAKE.search(text):
        text, make = text[: said.start()], said[1]
    if not (parts := _NAME.fullmatch(text)):
        return Designation(text, make=make)
    make = make or {"cf": "cold", "hf": "hot", None: ""}[parts["made"]]
    series, end = parts["series"], parts["end"] or ""
    sizes = list(map(size_of, parts["sizes"].split("x")))
    if series.startswith("he"):
        series, end = "he", series[2:] + end
    if series in ("shs", "l", "2l") and len(sizes) == 2:
        sizes.insert(0, sizes[0])
    if series == "2l" and sizes[3:] == [GAP]:
        sizes.pop()
    if len(sizes) > 2:
        sizes[:2] = sorted(sizes[:2], reverse=True)
    if series in ("hss", "l", "2l") and 0.1 < sizes[-1] < 2:
        sizes[-1] = round(sizes[-1] + 1e-6, 3)  # 5/16 is written 0.313
    return Designation("rhs" if series == "shs" else series, tuple(sizes), end, make)
