"""Split an Abaqus or CalculiX deck into keywords, each with its options and its rows of data."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from trusstopo.io.read.meshes.contents import Place
from trusstopo.io.read.meshes.includes import Includes, Line

_FIELD = re.compile(r'((?:"[^"]*"|[^,])*),')
_MORE_OPTIONS = re.compile(r"[a-z][\w ]*=|(generate|unsorted|internal)\b", re.IGNORECASE)


@dataclass
class Row:
    fields: list[str]
    place: Place
    goes_on: bool  # it ends with a comma

    def whole(self, k: int, default: int | None = None) -> int:
        text = self.fields[k] if k < len(self.fields) else ""
        if not text and default is not None:
            return default
        if not re.fullmatch(r"[-+]?\d{1,18}(\.0*)?", text):
            raise self.place.fault(f"'{text[:30]}' stands where a whole number is due")
        return int(text.partition(".")[0])

    def reals(self, first: int, count: int) -> list[float]:
        """Return `count` numbers from the field `first` on. Those that are left out are zero."""
        values = []
        for text in [*self.fields[first : first + count], *[""] * count][:count]:
            try:
                values.append(float(text.lower().replace("d", "e").replace("_", "?") or 0))
            except ValueError:
                values.append(math.nan)
            if not math.isfinite(values[-1]):
                raise self.place.fault(f"'{text[:30]}' stands where a number is due")
        return values


@dataclass
class Keyword:
    name: str  # in capitals, without spaces
    written: str
    options: dict[str, str]
    place: Place
    rows: list[Row] = field(default_factory=list)

    def option(self, key: str) -> str:
        if not self.options.get(key):
            raise self.place.fault(f"{self.written} needs {key}=")
        return self.options[key]


def _fields(text: str) -> list[str]:
    if '"' not in text:
        return [part.strip() for part in text.split(",")]
    return [part.strip().replace('"', "") for part in _FIELD.findall(text + ",")]


def _squeezed(text: str) -> str:
    return "".join(text.split()).upper()


def _options(fields: list[str]) -> dict[str, str]:
    pairs = (text.partition("=") for text in fields if text)
    return {_squeezed(key): value.strip() for key, _, value in pairs}


def _statements(lines: Iterator[Line]) -> Iterator[Line]:
    """Yield the lines without comments, and with each keyword joined into one line."""
    held: Line | None = None
    for line, place in lines:
        text = line.strip()
        if not text or text.startswith("**"):
            continue
        if held and _MORE_OPTIONS.match(text):
            text, place = held[0] + text, held[1]
        elif held:
            yield held
        held = (text, place) if text.startswith("*") and text.endswith(",") else None
        if not held:
            yield text, place
    if held:
        yield held


def _read(lines: Iterator[Line], includes: Includes, found: list[Keyword]) -> None:
    for text, place in _statements(lines):
        if not text.startswith("*"):
            fields = _fields(text.partition("**")[0].rstrip(", \t"))
            if len(fields) == 1 and re.fullmatch(r"[\d.+\-eE]+(\s+[\d.+\-eE]+)+", fields[0]):
                fields = fields[0].split()
            if found and any(fields):
                found[-1].rows.append(Row(fields, place, text.endswith(",")))
            continue
        written, *rest = _fields(text)
        name = _squeezed(written[1:])
        keyword = Keyword(name, " ".join(written.upper().split()), _options(rest), place)
        if name != "INCLUDE":
            found.append(keyword)
        has_data_file = name in ("NODE", "ELEMENT", "NSET", "ELSET") and "INPUT" in keyword.options
        if name == "INCLUDE" or has_data_file:
            _read(includes.included(keyword.option("INPUT"), place), includes, found)


def keywords(includes: Includes) -> list[Keyword]:
    found: list[Keyword] = []
    _read(includes.lines(includes.main), includes, found)
    return found
