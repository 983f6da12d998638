"""Running a study, and resuming it."""

import hashlib
import json
import math
import os
import pickle
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

from trusstopo import __version__, limits
from trusstopo.errors import InputError
from trusstopo.io.read.values import plain
from trusstopo.io.write import files, folders, tables
from trusstopo.linalg.threads import cores
from trusstopo.problem import Problem
from trusstopo.studies.isolation import COLUMNS, Row, failure, solve_apart
from trusstopo.studies.variations import require_known, varied

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SETTLED = ("optimal", "locally_optimal", "infeasible")  # a rerun tries any other case again


@dataclass(frozen=True)
class Study:
    """A study's outcome. `rows` has a dict for each case, with the columns of study.csv."""

    name: str
    keys: list[str]
    rows: list[Row]

    def plot(self) -> "Figure":
        """Return the Matplotlib figure that study.png shows."""
        from trusstopo.io.write.charts import draw_study
        from trusstopo.io.write.figures import for_pyplot

        return draw_study(self.name, self.keys, self.rows, for_pyplot())


def _combinations(vary: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    ranges = {}
    for key, values in vary.items():
        require_known(key)
        is_listed = isinstance(values, Iterable) and not isinstance(values, str)
        ranges[key] = list(map(plain, values)) if is_listed else []
    if not (ranges and all(ranges.values())):
        raise InputError("a study needs something to vary, and a list of values for each thing")
    count = math.prod(map(len, ranges.values()))
    limits.at_most(count, limits.STUDY_CASES, "cases", "vary fewer values")
    return [dict(zip(ranges, values)) for values in product(*ranges.values())]


def _fingerprint(problem: Problem, options: dict[str, Any]) -> str:
    """Hash all that could change the result, so that a stale one is never reused."""
    text = json.dumps([__version__, problem._tables, options], default=plain, sort_keys=True)
    digest = hashlib.sha256(text.encode())
    for source in problem._ground.sources[: -1 if problem._source else None]:
        digest.update(Path(source).read_bytes())
    return digest.hexdigest()[:16]


def _recall(folder: Path) -> Row | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        row = json.loads((folder / "row.json").read_text())
        if row["status"] in SETTLED and (row["status"] == "infeasible" or "value" in row):
            return row
    return None


def _record(folder: Path, row: Row) -> Row:
    if text := row.pop("result", None):
        folders.write_each(folder, {"result.json": lambda path: path.write_text(text)})
        row["result"] = f"cases/{folder.name}/result.json"
    folders.write_each(folder, {"row.json": lambda path: path.write_text(json.dumps(row))})
    return row


def _save(study: Study, out: Path) -> None:
    cells = [
        [json.dumps(value) if isinstance(value, list | dict) else value for value in row.values()]
        for row in study.rows
    ]
    writers: dict[str, folders.Writer] = {
        "study.csv": lambda path: tables.write_csv(path, list(study.rows[0]), cells),
        "study.png": files.writer("write.charts.draw_study", study.name, study.keys, study.rows),
    }
    folders.write_each(out, writers)


def study(
    problem: Problem,
    vary: Mapping[str, Iterable[Any]],
    out: str | os.PathLike[str],
    *,
    model: str | int | None = None,
    refine: bool = False,
    time_limit: float | None = None,
    executor: Executor | None = None,
    progress: Callable[[Row], None] | None = None,
) -> Study:
    """Solve a problem for every combination of some values, each in a process of its own.

    Each case is saved as it ends, so a rerun does only those that are new, failed or stopped.

    Args:
        problem: The problem to vary.
        vary: The values of each key. A key is depth, span, grid, load, limit, a rule such as
            most_bars, or a place such as "loads[1].force".
        out: The folder for study.csv, study.png and each case's result.
        model: The model, by default the problem's. With "design", each case is designed.
        refine: Whether to move the joints and tidy the bars of each solved case.
        time_limit: The most seconds for each case.
        executor: What runs the cases; by default one runs on each core.
        progress: A function that is called with each case's row as it ends.

    Returns:
        The study, with its `rows` and `plot()`. A case that failed has a row with the cause.

    Example:
        >>> study = trusstopo.study(trusstopo.load("B-10"), {"load": [1, 2]}, "out")
        >>> [round(row["objective"]) for row in study.rows]
        [64, 256]
    """
    out = Path(out)
    cases = _combinations(vary)
    folders.require_writable(out, ["study.csv", "study.png"], problem._ground.sources)
    options = {"model": model, "refine": refine, "time_limit": time_limit}
    rows = [values | dict.fromkeys(COLUMNS) | failure("not run yet", "pending") for values in cases]
    pool = executor or ThreadPoolExecutor(cores())
    running: dict[Future, tuple[int, Path]] = {}

    def settle(k: int, row: Row) -> None:
        rows[k] |= {"message": None} | row
        if progress:
            progress(rows[k])

    try:
        for k, values in enumerate(cases):
            try:
                case = varied(problem, values)
            except InputError as error:
                settle(k, failure(error))
                continue
            folder = out / "cases" / _fingerprint(case, options | {"time_limit": None})
            if row := _recall(folder):
                settle(k, row)
            else:
                running[pool.submit(solve_apart, pickle.dumps((case, options)))] = k, folder
        for future in as_completed(running):
            k, folder = running[future]
            lost = "it was cancelled" if future.cancelled() else future.exception()
            row = failure(f"the worker was lost: {lost}") if lost else future.result()
            settle(k, _record(folder, row))
    finally:
        for future in running:
            future.cancel()
        if executor is None:
            pool.shutdown(wait=False)
        finished = Study(problem.name, list(vary), rows)
        _save(finished, out)
    return finished
