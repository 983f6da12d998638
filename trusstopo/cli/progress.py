"""Progress on standard error: one live line on a terminal, or a line for each iteration."""

import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from trusstopo.io.write.wording import rounded
from trusstopo.solution import Progress
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.prices import prices_of


def _line(now: Progress) -> str:
    return (
        f"round {now.round:<3} {now.bars:>7,} bars  objective {now.objective:<14.9g} "
        f"gap {now.gap:.1e}  {now.stage}, step {now.iteration}"
    )


def _best(ground: GroundStructure, objective: float) -> str:
    if prices_of(ground):
        return f"cost {rounded(objective, 5)}"
    density = ground.material.density
    quantity = "mass" if density else "volume"
    best = ground.units.readable(objective * (density or 1.0), quantity, partial(rounded, digits=5))
    return f"{quantity} {best}"


def _design_line(ground: GroundStructure, now: Progress) -> str:
    return f"round {now.round:<3} {now.stage:<10} {_best(ground, now.objective)}, {now.bars} bars"


@contextmanager
def reporter(
    quiet: bool, verbose: bool, designed: GroundStructure | None = None
) -> Iterator[Callable[[Progress], None] | None]:
    line = _line if designed is None else partial(_design_line, designed)
    if verbose:
        yield lambda now: print(line(now), file=sys.stderr)
    elif quiet or not sys.stderr.isatty():
        yield None
    else:
        width = shutil.get_terminal_size().columns - 1

        def show(text: str) -> None:
            print(f"\r{text[:width]:{width}}\r", end="", file=sys.stderr, flush=True)

        try:
            yield lambda now: show(line(now))
        finally:
            show("")
