"""What the solvers return."""

import os
from collections.abc import Iterable
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any
from warnings import warn

from trusstopo.errors import InputError, suggestion
from trusstopo.io.result_file import read_json, result_path
from trusstopo.io.write import files
from trusstopo.io.write.manifest import Manifest
from trusstopo.io.write.summary import headline, summary
from trusstopo.solution import Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _drawing() -> tuple[Any, Any, Any]:
    """Matplotlib takes half a second to import, so that waits for the first plot."""
    from trusstopo.io.write import charts, figures, pictures

    return pictures, charts, figures.for_pyplot()


class Result(Solution):
    """A truss that has passed the independent check. Only the bars of the design are in it."""

    def save(
        self, folder: str | os.PathLike[str], write: str | Iterable[str] | None = None
    ) -> list[Path]:
        """Write the outputs that `write` names, as the command's --write does."""
        writers = files.writers(self, write)
        manifest = Manifest(Path(folder), self._sources)
        manifest.require_writable(writers)
        written = manifest.write(self, writers)
        for note in manifest.notes:
            warn(note, stacklevel=2)
        return written

    def _case(self, name: str | None) -> int | None:
        if name is not None and name not in self.cases:
            raise InputError(f"there is no case '{name}'; {suggestion(str(name), self.cases)}")
        return None if name is None else self.cases.index(name)

    def plot(self, case: str | None = None) -> "Figure":
        """The truss in one case, or by itself with a small panel for each."""
        index = self._case(case)
        pictures, _, new = _drawing()
        return pictures.draw_truss(self, index, new)

    def plot_utilisation(self) -> "Figure":
        pictures, _, new = _drawing()
        return pictures.draw_utilisation(self, new)

    def plot_deflection(self, case: str | None = None) -> "Figure":
        """By default in the service case that moves most, or else in the case that does."""
        index = self._case(case)
        pictures, _, new = _drawing()
        return pictures.draw_deflection(self, index, new)

    def plot_mode(self) -> "Figure":
        """How the whole truss buckles, or how it moves as a mechanism."""
        pictures, _, new = _drawing()
        return pictures.draw_mode(self, new)

    def plot_convergence(self) -> "Figure":
        _, charts, new = _drawing()
        return charts.draw_convergence(self, new)

    def plot_stresses(self) -> "Figure":
        """The bars' stresses in rising order, with a curve for each case."""
        _, charts, new = _drawing()
        return charts.draw_stresses(self, new)

    def __str__(self) -> str:
        return summary(self)

    def __repr__(self) -> str:
        return (
            f"<Result {self.name!r}: {headline(self)}, "
            f"objective {self.objective:.8g}, {len(self.bars)} bars>"
        )

    def _repr_html_(self) -> str:
        from trusstopo.io.write.figures import embedded
        from trusstopo.io.write.pictures import draw_truss

        source = embedded(draw_truss(self), dpi=110)
        return f'<img src="{source}" alt="The truss"><pre>{escape(summary(self))}</pre>'


class Tradeoff(tuple[Result, ...]):
    """Results with ever more bars and ever less volume."""

    def within(self, extra: float) -> Result:
        """The one of fewest bars whose objective is at most this share above the plain optimum."""
        fitting = [
            r for r in self if r.objective <= (1 + extra + 1e-9) * (r.start_objective or 0.0)
        ]
        if not fitting:
            raise InputError(f"no truss was found within {extra:.2%} of the optimum; allow more")
        return fitting[0]

    def plot(self) -> "Figure":
        """The objective against the number of bars."""
        _, charts, new = _drawing()
        return charts.draw_tradeoff(self, new)


def load_result(path: str | os.PathLike[str]) -> Result:
    """Read a result.json, given the file or its folder."""
    return Result(**read_json(result_path(path)))
