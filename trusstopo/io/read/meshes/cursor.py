"""Read lines and runs of numbers from a file in which text and binary data may alternate."""

import re
from itertools import islice
from pathlib import Path

import numpy as np

from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.io.read.meshes.contents import Place, cut_short
from trusstopo.io.read.text import decoded, read_bytes

_LINE = re.compile(rb"\s*([^\n]*)\n?")
_WORD = re.compile(rb"\S+")
_MANY = 64  # numbers, from which splitting a slice beats matching each


class Cursor:
    """`order` is "<" or ">" while numbers are binary, and empty while they are text."""

    def __init__(self, path: Path, binary_mark: bytes) -> None:
        self.path = path
        self.data = read_bytes(path)
        if not re.search(binary_mark, self.data[:1024]):
            self.data = decoded(self.data, path).encode()
        self.at = 0
        self.order = ""

    def fault(self, text: str) -> InputError:
        return Place(self.path, self.data.count(b"\n", 0, max(self.at - 1, 0)) + 1).fault(text)

    def line(self) -> str:
        """Return the next line that is not blank, or an empty string at the end of the file."""
        found = _LINE.match(self.data, self.at)
        assert found is not None
        self.at = found.end()
        return found[1].decode(errors="replace").strip()

    def raw_line(self) -> str:
        end = self.data.find(b"\n", self.at)
        start, self.at = self.at, len(self.data) if end < 0 else end + 1
        return self.data[start : self.at].decode(errors="replace").strip()

    def starts_with(self, word: bytes) -> bool:
        return self.data[self.at : self.at + 64].lstrip().upper().startswith(word)

    def whole(self, words: list[str], place: int) -> int:
        """Return the count that stands at this place among the words of a heading."""
        if place >= len(words) or not words[place].isdecimal() or len(words[place]) > 18:
            raise self.fault(f"a count is due in '{' '.join(words)[:60]}'")
        return int(words[place])

    def _words(self, count: int) -> list[bytes]:
        if count < _MANY:
            found = list(islice(_WORD.finditer(self.data, self.at), count))
            self.at = found[-1].end() if found else self.at
            return [word[0] for word in found]
        span = 32 * count
        while True:
            piece = self.data[self.at : self.at + span]
            words = piece.split(None, count)
            if len(words) > count or len(piece) < span:
                self.at += len(piece) - (len(words.pop()) if len(words) > count else 0)
                return words
            span *= 4

    def records(self, form: np.dtype, count: int, what: str) -> Array:
        """Read binary records of mixed types."""
        return self.numbers("u1", count * form.itemsize, what).astype(np.uint8).view(form)

    def numbers(self, kind: str, count: int, what: str) -> Array:
        """Read `count` numbers, whose binary type has the NumPy code `kind`, such as "f8"."""
        count = int(count)
        is_whole = kind[0] != "f"
        size = count * (np.dtype(kind).itemsize if self.order else 1)
        if not 0 <= size <= len(self.data) - self.at:
            raise cut_short(self.path, f"in its {what}")
        if self.order:
            values = np.frombuffer(self.data, self.order + kind, count, self.at)
            self.at += size
            return values.astype(np.int64 if is_whole else float)
        start = self.at
        if len(words := self._words(count)) < count:
            raise cut_short(self.path, f"in its {what}")
        try:
            return np.array(words, "S").astype(np.int64 if is_whole else float)
        except (ValueError, OverflowError):
            form = rb"[-+]?\d{1,18}" if is_whole else rb"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
            for word in _WORD.finditer(self.data, start):
                self.at = word.end()
                if not re.fullmatch(form, word[0]):
                    break
            text = word[0][:30].decode(errors="replace")
            raise self.fault(f"'{text}' stands where a number of the {what} is due") from None
