"""Problem files in TOML or JSON, and the catalogue of bundled ones."""

import json
import re
import tomllib
from pathlib import Path
from typing import Any

from trusstopo import limits
from trusstopo.errors import InputError, suggestion
from trusstopo.io.read.text import read_text

_PACKAGE = Path(__file__).parents[2]
_INLINE_LIST = re.compile(r"""\b(points|pairs)["']?\s*[=:]\s*\[([^=:"{}]*)""", re.IGNORECASE)


def _natural_order(path: Path) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(6), path.stem.lower())


def catalogue() -> dict[str, Path]:
    """A wheel holds the catalogue inside the package, and a checkout beside it."""
    inside, beside = (place / "ground_structures" for place in (_PACKAGE, _PACKAGE.parent))
    files = (inside if inside.is_dir() else beside).glob("*.toml")
    return {path.stem: path for path in sorted(files, key=_natural_order)}


def example(name: str) -> Path:
    known = catalogue()
    for path in known.values():
        if path.stem.lower() == name.strip().lower():
            return path
    files = [path.name for path in Path().glob("*.toml")]
    raise InputError(f"{name}: no such file or example; {suggestion(name, [*files, *known])}")


def example_text(name: str) -> str:
    """Return an example's file, with absolute paths in it so that a copy works anywhere."""
    path = example(name)
    return re.sub(
        r'(?:(?<=^mesh = )|(?<=^catalogue = ))"(.*\.\w+)"',
        lambda m: json.dumps(str(path.parent / m[1])),
        path.read_text(encoding="utf-8"),
        flags=re.M,
    )


def find(problem: str | Path) -> Path:
    """Return a path as it is, or else the path of the bundled example of that name."""
    path = Path(problem)
    is_a_path = path.suffix.lower() in (".toml", ".json") or len(path.parts) > 1
    return path if is_a_path or path.is_file() else example(str(problem))


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        keys = [key for key, _ in pairs]
        raise ValueError(f"the key '{max(table, key=keys.count)}' is given twice")
    return table


def read_tables(path: Path) -> dict[str, Any]:
    text = read_text(path, limits.PROBLEM_FILE_BYTES)
    for key, body in _INLINE_LIST.findall(text):  # counted before parsing, which is slow
        limit, what = (
            (limits.NODES, "nodes") if key.lower() == "points" else (limits.LISTED_BARS, "bars")
        )
        limits.at_most(body.count("[") - 2, limit, what, f"use fewer in {path}")
    is_json = path.suffix.lower() == ".json" or text.lstrip().startswith("{")
    try:
        tables = json.loads(text, object_pairs_hook=_unique) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place = re.search(r"line (\d+)", str(error))
        line = "".join(text.split("\n")[int(place[1]) - 1 :][:1]).strip()[:80] if place else ""
        hint = "; write paths with / or in 'single quotes'" if "\\" in line else ""
        quoted = f", in: {line}" if line else ""
        raise InputError(
            f"{path}: not valid {'JSON' if is_json else 'TOML'}: {error}{quoted}{hint}"
        ) from None
    if not isinstance(tables, dict) or not tables:
        raise InputError(
            f"{path}: holds no problem; `trusstopo examples B-10` prints one to start from"
        )
    return tables
