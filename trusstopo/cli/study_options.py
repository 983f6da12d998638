"""The study command's ranges and executor, from their words on the command line."""

import json
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import numpy as np

from trusstopo import limits
from trusstopo.errors import InputError
from trusstopo.linalg.threads import cores


def _value(word: str) -> Any:
    for kind in (int, float):
        try:
            return kind(word)
        except ValueError:
            pass
    return word.strip()


def _values(text: str) -> list[Any]:
    if "[" in text:
        return json.loads(f"[{text}]")
    if ":" not in text:
        return [_value(word) for word in text.split(",") if word.strip()]
    first, last, count = text.split(":")
    limits.at_most(int(count), limits.STUDY_CASES, "cases", "vary fewer values")
    return [_value(f"{value:.12g}") for value in np.linspace(float(first), float(last), int(count))]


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
