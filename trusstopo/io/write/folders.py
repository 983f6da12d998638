"""Write files so that each appears whole or not at all, and no input is ever replaced."""

import os
import re
import secrets
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

import psutil

from trusstopo.errors import InputError, OutputError, TrussError
from trusstopo.io.lock import ONE_AT_A_TIME
from trusstopo.io.write.wording import truncated

Writer = Callable[[Path], object]
_DRAFT = re.compile(r"\.([0-9a-f]{8})\.(.+)")  # the writer's process, and the file's name


def folder_name(name: str) -> str:
    """Return a problem's name as one safe part of a path."""
    plain = truncated(re.sub(r"[^\w.+ -]", "_", name), 120).strip(". -")
    is_reserved = re.fullmatch(r"con|prn|aux|nul|com\d|lpt\d|", plain.lower())
    return f"{plain}_" if is_reserved else plain


def is_among(path: Path, sources: Iterable[str]) -> bool:
    return path.exists() and any(os.path.exists(file) and path.samefile(file) for file in sources)


def overwriting(target: Path) -> InputError:
    return InputError(
        f"{target} is an input and would be overwritten; choose another output folder"
    )


def require_writable(folder: Path, names: Iterable[str], sources: Iterable[str]) -> None:
    """Raise unless these files can be written. This leaves nothing behind."""
    targets = [folder / name for name in names]
    try:
        if inputs := [target for target in targets if is_among(target, sources)]:
            raise overwriting(inputs[0])
        if targets:
            existing = next(filter(os.path.lexists, (folder, *folder.absolute().parents)))
            # On Windows before Python 3.13, tempfile would retry for ever where it may not write.
            probe = existing / f".trusstopo-{secrets.token_hex(8)}"
            probe.touch(exist_ok=False)
            probe.unlink()
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write there ({error.strerror}); choose another output folder"
        ) from None


def write_whole(path: Path, writer: Writer) -> None:
    """Write beside the target, then swap it in."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{os.getpid():08x}.{path.name}")
    with ONE_AT_A_TIME:
        try:
            writer(draft)
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            os.replace(draft, path)
        finally:
            with suppress(OSError):
                draft.unlink()


def clear_drafts(folder: Path, names: Iterable[str]) -> None:
    """Remove the drafts of these files that a killed process left."""
    known = set(names)
    for path in folder.glob(".????????.*"):
        match = _DRAFT.fullmatch(path.name)
        if match and match[2] in known and int(match[1], 16) not in psutil.pids():
            with suppress(OSError):
                path.unlink()


def _cause(error: Exception) -> str:
    if isinstance(error, TrussError):
        return str(error)
    return getattr(error, "strerror", None) or repr(error)


def write_each(
    folder: Path, writers: dict[str, Writer], done: Callable[[Path], None] | None = None
) -> list[Path]:
    """Write all that can be written, then raise for the rest."""
    written = []
    failures = []
    clear_drafts(folder, writers)
    for name, writer in writers.items():
        try:
            write_whole(folder / name, writer)
            written.append(folder / name)
            if done:
                done(folder / name)
        except Exception as error:
            failures.append(f"{folder / name} was not written: {_cause(error)}")
    if failures and written:
        failures.append(f"saved all the same: {', '.join(path.name for path in written)}")
    if failures:
        raise OutputError("\n".join(failures))
    return written
