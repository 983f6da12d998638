"""Read files as people save them. This is the one place where bytes become text."""

import codecs
import os
from pathlib import Path

from trusstopo import limits
from trusstopo.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def require_readable(path: Path, most_bytes: int = limits.DATA_FILE_BYTES) -> None:
    if not path.is_file():
        cause = "is a folder, not a file" if path.is_dir() else "no such file"
        raise InputError(f"{path}: {cause}")
    if not os.access(path, os.R_OK):
        raise InputError(f"{path}: no permission to read it")
    if path.stat().st_size > most_bytes:
        raise InputError(
            f"{path}: {path.stat().st_size / 1e6:,.0f} MB is over the limit of "
            f"{most_bytes / 1e6:,.0f} MB for such a file"
        )


def _encodings(data: bytes) -> list[str]:
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return [name]
    head = data[:2000]
    if head.count(0) > len(head) / 4:  # UTF-16 without a mark
        return ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]


def read_bytes(path: Path, most_bytes: int = limits.DATA_FILE_BYTES) -> bytes:
    require_readable(path, most_bytes)
    return path.read_bytes()


def read_text(path: Path, most_bytes: int = limits.DATA_FILE_BYTES) -> str:
    return decoded(read_bytes(path, most_bytes), path)


def decoded(data: bytes, path: Path) -> str:
    """Return the text with plain line ends and no byte-order mark."""
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            text = text.lstrip("\ufeff").rstrip("\x1a")
            return text.replace("\r\n", "\n").replace("\r", "\n")
    kind = "a spreadsheet or archive" if data.startswith(b"PK") else "not text in a known encoding"
    raise InputError(f"{path}: the file is {kind}; save it as plain text in UTF-8")
