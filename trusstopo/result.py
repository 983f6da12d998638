"""The results that the solvers return. Matplotlib is slow to import, so each plot imports it."""

import os
from collections.abc import Iterable
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING
from warnings import warn

from trusstopo.errors import InputError, suggestion
from trusstopo.io.result_file import read_json, result_path
from trusstopo.io.write import files
from trusstopo.io.write.manifest import Manifest
from trusstopo.io.write.summary import headline, summary
from trusstopo.solution import Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result(Solution):
    """A truss that has passed the independent check. Only the bars of the design are in it.

    Its attributes are the figures of result.json, and NumPy arrays over nodes, bars and cases.
    Printing it gives the summary.

    Example:
        >>> result = trusstopo.solve(trusstopo.load("B-10"))
        >>> result.status, round(result.objective, 3), result.forces.shape
        ('optimal', 64.0, (5, 2))
    """

    def save(
        self, folder: str | os.PathLike[str], write: str | Iterable[str] | None = None
    ) -> list[Path]:
        """Write output files and return their paths. Warn if files of another truss stay there.

        Args:
            folder: Where the files go. It is made if need be.
            write: The outputs, in the words of the command's --write; by default the usual ones.

        Example:
            >>> result = trusstopo.solve(trusstopo.load("B-10"))
            >>> [path.name for path in result.save("out", ["json", "csv"])]
            ['result.json', 'bars.csv', 'nodes.csv']
        """
        writers = files.writers(self, write)
        manifest = Manifest(Path(folder), self._sources, writers)
        written = manifest.write(self, writers)
        for note in manifest.notes:
            warn(note, stacklevel=2)
        return written

    def _case(self, name: str | None) -> int | None:
        if name is not None and name not in self.cases:
            raise InputError(f"there is no case '{name}'; {suggestion(str(name), self.cases)}")
        return None if name is None else self.cases.index(name)

    def plot(self, case: str | None = None) -> "Figure":
        """Return a Matplotlib figure of the truss.

        Args:
            case: The name of the case to show. By default each case gets a small panel.

        Example:
            >>> figure = trusstopo.solve(trusstopo.load("B-10")).plot("vertical")
        """
        from trusstopo.io.write import figures, pictures

        return pictures.draw_truss(self, self._case(case), figures.for_pyplot())

    def plot_utilisation(self) -> "Figure":
        """Return a Matplotlib figure of the bars, coloured by their utilisation.

        Example:
            >>> figure = trusstopo.solve(trusstopo.load("B-10")).plot_utilisation()
        """
        from trusstopo.io.write import figures, pictures

        return pictures.draw_utilisation(self, figures.for_pyplot())

    def plot_deflection(self, case: str | None = None) -> "Figure":
        """Return a Matplotlib figure of the deflected truss, magnified.

        Args:
            case: The name of the case to show. By default it is the one that moves most, among
                the service cases if there are any.

        Example:
            >>> figure = trusstopo.solve(trusstopo.load("B-10")).plot_deflection()
        """
        from trusstopo.io.write import figures, pictures

        return pictures.draw_deflection(self, self._case(case), figures.for_pyplot())

    def plot_mode(self) -> "Figure":
        """Return a Matplotlib figure of how the whole truss buckles, or moves as a mechanism.

        Example:
            >>> figure = trusstopo.solve(trusstopo.load("B-10")).plot_mode()
        """
        from trusstopo.io.write import figures, pictures

        return pictures.draw_mode(self, figures.for_pyplot())

    def plot_convergence(self) -> "Figure":
        """Return a Matplotlib figure of the solver's progress at each iteration.

        Example:
            >>> figure = trusstopo.solve(trusstopo.load("B-10")).plot_convergence()
        """
        from trusstopo.io.write import charts, figures

        return charts.draw_convergence(self, figures.for_pyplot())

    def plot_stresses(self) -> "Figure":
        """Return a Matplotlib figure of the bars' stresses in rising order, for each case.

        Example:
            >>> figure = trusstopo.solve(trusstopo.load("B-10")).plot_stresses()
        """
        from trusstopo.io.write import charts, figures

        return charts.draw_stresses(self, figures.for_pyplot())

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
    """A tuple of results with ever more bars and ever less volume, as `tradeoff` returns it."""

    def within(self, extra: float) -> Result:
        """Return the result of fewest bars whose objective is near enough to the plain optimum.

        Args:
            extra: The share by which it may exceed that optimum, such as 0.05.
        """
        for result in self:
            if result.objective <= (1 + extra + 1e-9) * (result.start_objective or 0.0):
                return result
        raise InputError(f"no truss was found within {extra:.2%} of the optimum; allow more")

    def plot(self) -> "Figure":
        """Return a Matplotlib figure of the objective against the number of bars."""
        from trusstopo.io.write import charts, figures

        return charts.draw_tradeoff(self, figures.for_pyplot())


def load_result(path: str | os.PathLike[str]) -> Result:
    """Read a saved result, which can be plotted and saved without its problem.

    Args:
        path: A result.json, or its folder.

    Example:
        >>> paths = trusstopo.solve(trusstopo.load("B-10")).save("out", "json")
        >>> trusstopo.load_result("out").status
        'optimal'
    """
    return Result(**read_json(result_path(path)))
