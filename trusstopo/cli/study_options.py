"""The study command's ranges and executor, from their words on the command line."""

import json
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import numpy as np

from trusstopo import limits
from trusstopo.errors import InputError
from trusstopo.io.read.quantities import has_quantity, split
from trusstopo.linalg.threads import cores


def _value(word: str) -> Any:
    for kind in (int, float):
        try:
            return kind(word)
        except ValueError:
            pass
    return word.strip()


def _has_unit(value: Any) -> bool:
    """A unit is told from a name, such as 2L, by the space before it."""
    return has_quantity(value) and " " in value


def _split(word: str) -> tuple[float, str]:
    try:
        return split(word) if has_quantity(word) else (float(word), "")
    except InputError as error:
        raise InputError(f"--vary: {word!r} {error}") from None


def _values(text: str) -> list[Any]:
    if "[" in text:
        return json.loads(f"[{text}]")
    if ":" not in text:
        values = [_value(word) for word in text.split(",") if word.strip()]
        has_plain = any(value and not isinstance(value, str) for value in values)
        if has_plain and any(map(_has_unit, values)):  # as "4,6 m" or "1,200 kN" would have
            raise InputError(f"--vary {text}: commas part the values; give each one its unit")
        return values
    first, last, count = text.split(":")
    limits.at_most(int(count), limits.STUDY_CASES, "cases", "vary fewer values")
    (start, unit), (end, other) = (_split(word) for word in (first, last))
    if unit != other:
        raise InputError(f"--vary {text}: give both ends of the range in one unit")
    return [_value(f"{value:.12g} {unit}") for value in np.linspace(start, end, int(count))]


def ranges(words: list[str]) -> dict[str, list[Any]]:
    found = {}
    for word in words:
        key, _, text = (part.strip() for part in word.partition("="))
        try:
            values = _values(text)
        except InputError:
            raise
        except ValueError:
            values = []
        if not values or key in found:
            raise InputError(
                f"--vary {word}: give each key once, as KEY=A,B,C or KEY=FIRST:LAST:COUNT"
            )
        found[key] = values
    return found


@contextmanager
def executor(jobs: int | None, scheduler: str | None) -> Iterator[Executor]:
    if scheduler is None:
        if jobs is not None and jobs < 1:
            raise InputError(f"--jobs {jobs}: give 1 or more")
        with ThreadPoolExecutor(jobs or cores()) as pool:  # each thread waits on a process
            yield pool
        return
    try:
        from distributed import Client

        client = Client(scheduler, timeout=10)
    except ImportError:
        raise InputError(
            '--scheduler needs Dask; install the extra, as in: pip install ".[dask]"'
        ) from None
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {scheduler}: no scheduler answers there ({error})") from None
    with client:
        yield client.get_executor(pure=False)
