"""A folder's manifest records which truss each output shows, so that two never mix unnoticed."""

import hashlib
import json
import os
import shutil
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

import numpy as np

from trusstopo.errors import InputError
from trusstopo.io.lock import ONE_AT_A_TIME
from trusstopo.io.write import folders
from trusstopo.io.write.files import NAMES, RESULT
from trusstopo.solution import Solution

MANIFEST = ".trusstopo.json"
# A heading that our tables have had in every release, and that a problem's would not.
RESULT_HEADINGS = {"nodes.csv": b",fix,load_", "bars.csv": b",unbraced_length"}


def _digest(path: Path) -> str | None:
    with suppress(OSError), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return None


def _truss_digest(solution: Solution) -> str:
    held = np.array([hold.node for hold in solution.lateral_supports or ()])
    parts = (solution.nodes, solution.bars, solution.areas, solution.forces, held)
    return hashlib.sha256(b"".join(part.astype(float).tobytes() for part in parts)).hexdigest()[:16]


def _is_foreign(path: Path) -> bool:
    if path.name not in RESULT_HEADINGS or not path.is_file():
        return False
    with suppress(OSError), path.open("rb") as file:
        heading = file.readline(1 << 20).replace(b'"', b"")
        return RESULT_HEADINGS[path.name] not in heading and b",fix,normal_" not in heading
    return True


class Manifest:
    """`outputs` holds the digests of each file and of its truss, and `inputs` the files that a
    problem was read from. `notes` says what a user should know after a `write`."""

    def __init__(self, folder: Path, sources: Sequence[str], names: Collection[str] = ()) -> None:
        """Raise unless the files with these `names` can be written."""
        self.folder = folder
        self.sources = sources
        self.notes: list[str] = []
        self.removed: list[str] = []
        self._read()
        self._require_writable(names)

    def _read(self) -> None:
        self.outputs: dict[str, tuple[str | None, str]] = {}
        self.inputs = {name for name in NAMES if folders.is_among(self.folder / name, self.sources)}
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
            saved = json.loads((self.folder / MANIFEST).read_text())
            self.outputs = {n: (a, b) for n, (a, b) in saved["outputs"].items() if n in NAMES}
            self.inputs |= {n for n in saved["inputs"] if n in NAMES and (self.folder / n).exists()}

    def _is_as_written(self, name: str) -> bool:
        return name in self.outputs and self.outputs[name][0] == _digest(self.folder / name)

    def edited(self, names: Iterable[str]) -> list[str]:
        """Return the names of the files that we wrote and that have changed since."""
        known = (name for name in names if name in self.outputs and (self.folder / name).is_file())
        return [name for name in known if not self._is_as_written(name)]

    def _set_aside(self, name: str) -> None:
        path = self.folder / name
        spares = (path.with_stem(f"{path.stem}-edited{k or ''}") for k in count())
        spare = next(spare for spare in spares if not os.path.lexists(spare))
        with suppress(OSError):
            shutil.copy2(path, spare)
            self.notes.append(f"{path} had been edited, and is kept as {spare.name}.")

    def _require_writable(self, names: Collection[str]) -> None:
        folders.require_writable(self.folder, names, self.sources)
        for path in (self.folder / name for name in names):
            if path.name in self.inputs:
                raise folders.overwriting(path)
            if _is_foreign(path):
                raise InputError(
                    f"{path} is not a table of results, so it may be a problem's input, and it "
                    "would be overwritten; choose another output folder"
                )

    def _clear(self, truss: str, names: Iterable[str]) -> None:
        """Remove what we wrote for another truss, and note what must stay. A result file stays
        until another replaces it, since all else can be made again from it."""
        left = []
        for name in NAMES:
            path = self.folder / name
            is_known = name in self.outputs
            if not path.is_file() or (is_known and self.outputs[name][1] == truss):
                continue
            may_go = name != RESULT and name not in self.inputs and self._is_as_written(name)
            with suppress(OSError):
                if may_go:
                    path.unlink()
                    del self.outputs[name]
                    if name not in names:
                        self.removed.append(name)
                    continue
            is_suspect = RESULT in names and name not in self.inputs and not _is_foreign(path)
            if name not in names and (is_known or is_suspect):
                left.append(name)
        if left:
            self.notes.append(
                f"{self.folder} also holds {', '.join(left)}, from another truss or changed since. "
                "Do not take them for this result's."
            )

    def _save(self) -> None:
        text = json.dumps({"outputs": self.outputs, "inputs": sorted(self.inputs - {RESULT})})
        folders.write_whole(self.folder / MANIFEST, lambda path: path.write_text(text))

    def write(self, solution: Solution, writers: dict[str, folders.Writer]) -> list[Path]:
        truss = _truss_digest(solution)

        def enter(path: Path) -> None:
            self.outputs[path.name] = (_digest(path), truss)
            with suppress(OSError):
                self._save()

        if not writers:
            return []
        with ONE_AT_A_TIME:
            self._read()
            folders.clear_drafts(self.folder, [*NAMES, MANIFEST])
            for name in self.edited(writers):
                self._set_aside(name)
            self._clear(truss, writers)
            return folders.write_each(self.folder, writers, enter)
