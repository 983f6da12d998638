"""Follow the files that a deck includes."""

from collections.abc import Iterator
from pathlib import Path, PureWindowsPath

from trusstopo import limits
from trusstopo.io.read.meshes.contents import Place
from trusstopo.io.read.text import read_text

Line = tuple[str, Place]
MOST_FILES = 2000


class Includes:
    def __init__(self, main: Path) -> None:
        self.main = main
        self.files: list[Path] = []
        self._open: list[Path] = []
        self._size = 0

    def find(self, name: str, place: Place) -> Path | None:
        """Look in the main deck's folder and then in the including file's. Decks are often written
        on Windows, so the letter case may differ."""
        for folder in (self.main.parent, place.path.parent):
            path = folder / PureWindowsPath(name).as_posix()
            if path.is_file():
                return path
            for sibling in sorted(path.parent.iterdir()) if path.parent.is_dir() else ():
                if sibling.name.casefold() == path.name.casefold() and sibling.is_file():
                    return sibling
        return None

    def lines(self, path: Path) -> Iterator[Line]:
        text = read_text(path, limits.DATA_FILE_BYTES - self._size)
        self._size += len(text)
        self._open.append(path.resolve())
        for number, line in enumerate(text.split("\n"), 1):
            yield line, Place(path, number)
        self._open.pop()

    def included(self, name: str, place: Place) -> Iterator[Line]:
        if (path := self.find(name, place)) is None:
            raise place.fault(f"the included file '{name}' is missing; put it beside the deck")
        if path.resolve() in self._open or len(self.files) >= MOST_FILES or len(self._open) > 50:
            raise place.fault(f"'{name}' is included in itself, or too often")
        self.files.append(path)
        return self.lines(path)
