"""Split the bulk data of a Nastran deck into cards, from small, large, free or tabbed fields."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from trusstopo.io.read.meshes.contents import Place, unreadable
from trusstopo.io.read.meshes.includes import Includes, Line

_INCLUDE = re.compile(r"\s*INCLUDE\b\s*(.*)", re.IGNORECASE)
_BEGIN = re.compile(r"\s*BEGIN\b\s*(.*)", re.IGNORECASE)
_REAL = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[ED]([-+]?\d+)|([-+]\d+))?")


@dataclass
class Card:
    name: str
    fields: list[str]  # after the name, without the marks of continuation
    place: Place

    def text(self, k: int) -> str:
        return self.fields[k] if k < len(self.fields) else ""

    def _fault(self, k: int, due: str) -> Exception:
        if self.text(k).startswith(("=", "*")):
            return self.place.fault("replicated fields are not read; write each card in full")
        return self.place.fault(f"{self.name} has '{self.text(k)}' where {due} is due")

    def whole(self, k: int, default: int | None = None) -> int:
        if not self.text(k) and default is not None:
            return default
        if not re.fullmatch(r"[-+]?\d{1,18}", self.text(k)):
            raise self._fault(k, "a whole number")
        return int(self.text(k))

    def real(self, k: int) -> float:
        """An exponent may go without its E, as in 1.5+3."""
        if not (found := _REAL.fullmatch(self.text(k) or "0")):
            raise self._fault(k, "a number")
        return float(f"{found[1]}e{found[2] or found[3] or 0}")


def _expanded(lines: Iterator[Line], includes: Includes, missing: list[Line]) -> Iterator[Line]:
    """Yield the lines with included files in place. A missing file is only noted, since one above
    the bulk data does not matter."""
    for line, place in lines:
        if not (found := _INCLUDE.match(line)):
            if text := line.partition("$")[0].rstrip():
                yield text.upper(), place
            continue
        name = found[1].strip()
        if (quote := name[:1]) in ("'", '"'):
            while quote not in name[1:] and (more := next(lines, None)):
                name += more[0].strip()
            name = name[1:].partition(quote)[0].strip()
        else:
            name = name.partition("$")[0].strip()
        if includes.find(name, place):
            yield from _expanded(includes.included(name, place), includes, missing)
        else:
            missing.append((name, place))


def _bulk(includes: Includes) -> list[Line]:
    lines: list[Line] = []
    missing: list[Line] = []
    has_heading = has_begun = is_closed = False
    for text, place in _expanded(includes.lines(includes.main), includes, missing):
        if (begin := _BEGIN.match(text)) and begin[1].strip() != "BULK":
            mend = "give a deck with one section of bulk data"
            raise place.fault(f"'{text.strip()}' is not read; {mend}")
        if begin or text.strip() == "CEND":
            has_heading = True
            if not has_begun:
                lines.clear()
                missing[:] = [] if begin else missing
                has_begun = bool(begin)
        elif is_closed := text.lstrip().startswith("ENDDATA"):
            break
        else:
            lines.append((text, place))
    if missing:
        includes.included(*missing[0])  # which refuses it
    if has_heading and not is_closed:
        raise unreadable(includes.main, "it is cut short before ENDDATA; if it is whole, add that")
    return lines


def _split(text: str) -> tuple[str, list[str], str]:
    """Return a line's first field, its data, and the mark that its continuation should have."""
    if "," in text[:72] and len(text.partition(",")[0].split()) <= 1:
        first, *fields = (part.strip() for part in text.split(","))
        count = 4 if "*" in first else 8
        if len(fields) == count + 1 and not (_REAL.fullmatch(fields[-1]) and fields[-1][0] != "+"):
            return first, fields[:count], fields[-1]
        return first, fields + [""] * (-len(fields) % count), ""
    text = text.expandtabs(8)
    first = text[:8].strip()
    width = 16 if "*" in first else 8
    return first, [text[at : at + width].strip() for at in range(8, 72, width)], text[72:80].strip()


def _joined(lines: list[Line]) -> list[Line]:
    """A line of free fields that ends in a comma may go on with a number."""
    joined: list[Line] = []
    for text, place in lines:
        if joined and joined[-1][0].endswith(",") and re.match(r"\s*[-.]?\d", text):
            joined[-1] = (joined[-1][0] + text, joined[-1][1])
        else:
            joined.append((text, place))
    return joined


def cards(includes: Includes) -> list[Card]:
    found: list[Card] = []
    due = ""
    waiting: dict[str, Card] = {}  # by the marks of their continuations, which may stand anywhere
    for text, place in _joined(_bulk(includes)):
        first, fields, mark = _split(text)
        if first.startswith("="):
            raise place.fault("replicated cards are not read; write each card in full")
        if re.match(r"[-.]?\d", first):
            mend = "begin a continuation with a comma"
            raise place.fault(f"a card cannot begin with a number; {mend}")
        if first and first[0] not in "+*":
            found.append(card := Card(first.rstrip("* "), fields, place))
        elif found:
            card = waiting.get(first[1:], found[-1]) if first[1:] != due else card
            card.fields += fields
        else:
            continue
        if due := mark.lstrip("+*"):
            waiting[due] = card
    return found
