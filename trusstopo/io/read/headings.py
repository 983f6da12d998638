"""Work out what a column's heading says: its quantity, its unit, and any power of ten."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from trusstopo.structure.unit_names import METRES

LENGTHS = METRES | {"dm": 0.1}
POWERS = {"area": 2, "inertia": 4}  # of a length; the other measures have 1

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−–", "0123456789---")
_SPELT = {
    "mm": r"millimet(?:er|re)s?",
    "cm": r"centimet(?:er|re)s?",
    "m": r"met(?:er|re)s?",
    "in": r"inch(?:es)?",
    "ft": r"feet|foot",
}
_RAISED = r"\.?\s*(?:\^|\*\*)?\s*\{?([1-6])\}?(?!\d)"
_UNIT = re.compile(
    rf"(?<![^\W\d_])(sq\.?\s*|square\s+)?(mm|cm|dm|m|in|ft)(?![a-z])(?:{_RAISED})?", re.I
)
_JOINED_UNIT = re.compile(rf"()(mm|cm|in(?=[24]))(?:{_RAISED})?$", re.I)
_PER_LENGTH = re.compile(r"(kg|lbs?|k?n|t|m\^?2)\s*(?:/|per|_)\s*(m|ft|t)(?![a-z])|\bplf\b", re.I)
_TEN_TO = re.compile(
    r"(?:(?<![a-z])x|[×*·])?\s*(?<![\d.])"
    r"(?:10\s*(?:\^|\*\*)\s*[({]?([-+]?\d+)[)}]?|1(?:\.0)?e([-+]?\d+)|10e?(-?[2-9])|1(0[0,]*0|0))(?!\d)",
    re.I,
)
_AXIS = r"(x{1,2}|y{1,2}|z{1,2}|u{1,2}|v{1,2}|min|max|[123]|11|22|33|ξ|η|)"
_NOT_BENDING = re.compile(r"torsion|polar|product|warp|venant|centrifugal|^(j|i[tpw]|i(xy|yz|zy))$")
_OTHER_AREAS = re.compile(
    r"shear|surface|superficial|paint|coat|eff|net|inside|internal|flange|web"
)
_AREA_WORDS = "section|aire|área|fläche|querschnitt|sección|sezione|^a$|^f$|^s$"
NAME_WORDS = (
    "aiscmanuallabel", "name", "designation", "section", "profile", "edistdnomenclature",
    "profil", "size", "label", "shape",
)  # fmt: skip
_DIMENSIONS = {
    "web": "tw|.*web.*thick.*|thick.*web.*",
    "flange": "tf|.*flange.*thick.*|thick.*flange.*",
    "wall": "t|s|e|tdes|tnom|.*thick.*|wall",
    "depth": "d|h|ht|od|dia|ø|(outside|outer|external|overall)?(diameter|depth|height|side).*",
    "breadth": "b|bf|(flange|overall)?(width|breadth).*",
    "root": "r|r1|rootradius",
    "fillet": "k|kdes",
}


class Heading(NamedTuple):
    text: str
    kind: str  # area, inertia, radius, gyration (either of those), mass, name, a dimension, or ""
    symbol: str = ""  # without its unit and punctuation, in lower case
    unit: str = ""  # of length
    power: int = 0  # of that unit, if the heading gives one
    scale: float = 1.0

    def factor(self, length: str, power: int) -> float:
        """Return the factor that converts the column's values to the unit `length`."""
        ratio = LENGTHS[self.unit] / LENGTHS[length] if self.unit else 1.0
        return self.scale * ratio**power


def unit_warning(path: Path, stated: str, unit: str) -> str:
    return (
        f"{path.name} says that it is in {stated}, and units.length is {unit}. "
        "Its numbers are taken as they stand."
    )


def _without_scale(text: str) -> tuple[str, float]:
    if not (found := _TEN_TO.search(text)):
        return text, 1.0
    exponent = int(found[1] or found[2] or found[3] or found[4].count("0"))
    return text.replace(found[0], " ", 1), 10.0 ** max(-30, min(exponent, 30))


def _without_unit(text: str) -> tuple[str, str, int]:
    for unit, spelling in _SPELT.items():
        text = re.sub(rf"\b(?:{spelling})(?![a-z])", unit, text, flags=re.I)
    found = [*_UNIT.finditer(text)][-1:] or [*_JOINED_UNIT.finditer(text)]
    if not found:
        return text, "", 0
    squared, unit, power = found[0].groups()
    rest = re.sub(r"\bin\W*$", "", text[: found[0].start()]) + " " + text[found[0].end() :]
    return rest, unit.lower(), 2 if squared else int(power or 0)


def _by_symbol(symbol: str, power: int, has_unit: bool) -> str:
    lower = symbol.lower()
    if re.fullmatch(f"i{_AXIS}", lower):
        if has_unit:
            return "inertia" if power > 1 else "radius"
        return "inertia" if symbol[0] == "I" else "gyration"
    if re.fullmatch(r"r(x{1,2}|y{1,2}|z{1,2}|u{1,2}|v{1,2}|min)", lower):
        return "radius"
    if lower in ("a", "ag", "ax"):
        return "area" if power != 1 and (power or not has_unit or symbol[0] == "A") else ""
    if lower in ("w", "g", "wt") and not has_unit:
        return "mass"
    return next((kind for kind, form in _DIMENSIONS.items() if re.fullmatch(form, lower)), "")


def _kind(parts: list[list[str]], unit: str, power: int) -> tuple[str, str]:
    """Return a column's kind and the symbol that shows it, from the words in its cells."""
    joined = ["".join(words) for words in parts if words]
    text = "".join(joined).lower()
    # A symbol may also follow words that are not known here, as in "Fläche A".
    after_words = [words[-1] for words in parts if len(words) > 1 and len(words[0]) > 4]
    symbols = [*joined[::-1], *(word for word in after_words if len(word) <= 4 and word != "a")]
    if any(_NOT_BENDING.search(symbol.lower()) for symbol in symbols) or power in (3, 5, 6):
        return "", text
    if "gyration" in text:
        return "radius", text
    if re.search("inertia|momentofarea|2ndmoment|secondmoment", text) or power == 4:
        return ("radius" if "radius" in text else "inertia"), text
    if "area" in text or (power == 2 and re.search(_AREA_WORDS, text)):
        return ("" if _OTHER_AREAS.search(text) else "area"), text
    if re.search("mass|weight", text):
        return "mass", text
    for symbol in symbols:
        if symbol.lower() in NAME_WORDS or re.search("designation|name$", symbol.lower()):
            return "name", symbol.lower()
        if kind := _by_symbol(symbol, power, bool(unit)):
            return ("" if power == 2 and kind != "area" else kind), symbol.lower()
    return "", text


def heading(cells: Sequence[str]) -> Heading:
    """Read one column's heading from its cells in the rows of the header."""
    shown = " ".join(" ".join(cells).split())
    unit, power, scale = "", 0, 1.0
    parts = []
    for cell in cells:
        text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", r"^\g<0>", cell).translate(_SUPERSCRIPTS)
        if per_length := _PER_LENGTH.search(text):
            is_mass = (per_length[1] or "lb").lower() in ("kg", "lb", "lbs")
            return Heading(shown, "mass" if is_mass else "")
        text, factor = _without_scale(text)
        text, cell_unit, cell_power = _without_unit(text)
        if cell_unit:
            unit, power = cell_unit, cell_power
        scale *= factor
        if not re.search(r"[a-z]\s*/\s*[\da-z]", text, re.I):  # a ratio, such as b/t
            parts.append(re.findall(r"[^\W_]+", text))
    kind, symbol = _kind(parts, unit, power)
    return Heading(shown, kind, symbol, unit, power, scale)
