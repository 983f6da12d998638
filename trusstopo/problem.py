"""A design problem, from a file or from Python."""

import copy
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.io.read import problem_files
from trusstopo.io.read.build import build
from trusstopo.io.read.keys import set_value
from trusstopo.io.write.problem_summary import problem_summary
from trusstopo.structure.ground import GroundStructure
from trusstopo.tables import ProblemTables

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _read_only(values: Array) -> Array:
    view = values.view()
    view.flags.writeable = False
    return view


class Problem:
    """The keywords are the tables of a problem file, with lists or NumPy arrays as values.

    Node and bar numbers count from 1, as in a file; the arrays that a problem gives count from 0.
    """

    def __init__(self, **tables: Unpack[ProblemTables]) -> None:
        self._build(tables, Path.cwd(), None)

    def _build(self, tables: Mapping[str, Any], folder: Path, source: Path | None) -> "Problem":
        self._tables, self._ground = build(tables, folder, source)
        self._folder = folder
        self._source = source
        return self

    def _from(self, tables: Mapping[str, Any]) -> "Problem":
        return copy.copy(self)._build(tables, self._folder, self._source)

    def replace(self, changes: Mapping[str, Any]) -> "Problem":
        """A copy with new values at keys such as "design.joint_cost"; None removes a value."""
        tables = copy.deepcopy(self._tables)
        for key, value in changes.items():
            set_value(tables, key, value)
        return self._from(tables)

    @property
    def name(self) -> str:
        return self._ground.name

    @property
    def cases(self) -> tuple[str, ...]:
        """What is designed for: the combinations if there are any, otherwise the load cases."""
        return self._ground.cases

    @property
    def nodes(self) -> Array:
        """Coordinates, as (nodes, axes)."""
        return _read_only(self._ground.nodes)

    @property
    def fixed(self) -> Array:
        """Whether each node is held in each direction, as (nodes, axes)."""
        return _read_only(self._ground.restraints.fixed)

    @property
    def loads(self) -> Array:
        """As (cases, nodes, axes)."""
        return _read_only(self._ground.loads)

    def candidates(self) -> Array:
        """The two nodes of every candidate bar, in their order. This stores them all."""
        return self._ground.candidates.ends(self._ground.candidates.all())

    def plot(self) -> "Figure":
        """The nodes, domain, supports and loads."""
        from trusstopo.io.write.figures import for_pyplot
        from trusstopo.io.write.problem_picture import draw_problem

        return draw_problem(self._ground, for_pyplot())

    def __str__(self) -> str:
        return problem_summary(self._ground)

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {len(self.nodes)} nodes, {len(self.cases)} cases>"


def ground_of(problem: Problem) -> GroundStructure:
    if not isinstance(problem, Problem):
        raise InputError(
            f"{problem!r} is not a Problem; make one with trusstopo.load or trusstopo.Problem"
        )
    return problem._ground


def load(problem: str | os.PathLike[str]) -> Problem:
    """Read a problem file in TOML or JSON, or the bundled example of this name."""
    path = problem_files.find(Path(problem))
    return Problem.__new__(Problem)._build(
        problem_files.read_tables(path), path.absolute().parent, path
    )


def examples() -> list[str]:
    """The names of the bundled problems."""
    return list(problem_files.catalogue())
