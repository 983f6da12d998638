"""The grades of structural steel, in SI units."""

import re
from typing import NamedTuple

from trusstopo.errors import InputError
from trusstopo.structure.unit_names import KELVINS, KSI, METRES, POUND


class Grade(NamedTuple):
    young: float
    density: float
    expansion: float
    tension: float
    ultimate: float
    thicknesses: tuple[tuple[float, float, float], ...]  # see `Materials.thick_shares`


def _en(f_y: float, f_u: float, thick_y: float = 0, thick_u: float = 0) -> Grade:
    """The strengths are in MPa, up to 40 mm and then up to 80 mm (EN 1993-1-1, table 3.1)."""
    steps = ((0.04, thick_y / f_y, thick_u / f_u), (0.08, 0.0, 0.0))
    return Grade(210e9, 7850.0, 12e-6, f_y * 1e6, f_u * 1e6, steps)


def _astm(f_y: float, f_u: float, *steps: tuple[float, float, float]) -> Grade:
    """The strengths are in ksi. A step is a thickness in inches, and the strengths above it."""
    shares = tuple((t * METRES["in"], y / f_y, u / f_u) for t, y, u in steps)
    density = 490 * POUND / METRES["ft"] ** 3
    return Grade(29_000 * KSI, density, 6.5e-6 / KELVINS["F"], f_y * KSI, f_u * KSI, shares)


# A hollow section (H) may be hot-finished or cold-formed, and a bare S420 or S460 may be N or M.
# Each has the lesser strengths of the two.
GRADES = {
    "S235": _en(235, 360, 215, 360),
    "S235W": _en(235, 360, 215, 340),
    "S235H": _en(235, 360, 215, 340),
    "S275": _en(275, 430, 255, 410),
    "S275N": _en(275, 390, 255, 370),
    "S275M": _en(275, 370, 255, 360),
    "S275H": _en(275, 430, 255, 410),
    "S275NH": _en(275, 370, 255, 370),
    "S275MH": _en(275, 360),
    "S355": _en(355, 490, 335, 470),
    "S355N": _en(355, 490, 335, 470),
    "S355M": _en(355, 470, 335, 450),
    "S355W": _en(355, 490, 335, 490),
    "S355H": _en(355, 510, 335, 490),
    "S355NH": _en(355, 470, 335, 470),
    "S355MH": _en(355, 470),
    "S420": _en(420, 520, 390, 500),
    "S420N": _en(420, 520, 390, 520),
    "S420M": _en(420, 520, 390, 500),
    "S420NH": _en(420, 540, 390, 520),
    "S420MH": _en(420, 500),
    "S460": _en(460, 540, 430, 530),
    "S460N": _en(460, 540, 430, 540),
    "S460M": _en(460, 540, 430, 530),
    "S460Q": _en(460, 570, 440, 550),
    "S460NH": _en(460, 550, 430, 550),
    "S460MH": _en(460, 530),
    "A36": _astm(36, 58, (8, 32, 58)),
    "A53 B": _astm(35, 60),
    "A500 B": _astm(46, 58),
    "A500 C": _astm(50, 62),
    "A572 50": _astm(50, 65, (4, 0, 0)),
    "A992": _astm(50, 65),
    "A1085": _astm(50, 65),
}
_ASTM = {name.replace(" ", ""): name for name in GRADES if name.startswith("A")}
_ASTM |= {"A99250": "A992", "A1085A": "A1085"}
# The letters for toughness, and a condition such as +N, do not change the strengths.
_EN = re.compile(r"(S\d{3})(?:J[R0O2]|K2|([NM])L?|(Q)(?:L1?)?)?([HW]?)(?:\+(?:N|M|AR))?")


def named_grade(text: str) -> tuple[str, Grade]:
    """Return the usual name of a grade in any usual spelling, and its values."""
    name = re.sub(r"ASTM|GRADE|GR|[\s.,_-]", "", text.upper())
    if name in _ASTM:
        return _ASTM[name], GRADES[_ASTM[name]]
    if (found := _EN.fullmatch(name)) and (row := "".join(found.groups(""))) in GRADES:
        return name, GRADES[row]
    names = ", ".join(name for name in GRADES if name[0] == "A" or name[1:].isdigit())
    raise InputError(
        f"{text!r} is unknown; choose from {names}, or give young, tension and density"
    )
