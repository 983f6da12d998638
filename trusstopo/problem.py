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
    """A design problem: its nodes, candidate bars, supports, loads and rules.

    Node and bar numbers count from 1, as in a file; the arrays that a problem gives count from 0.

    Args:
        **tables: The tables of a problem file, whose keys `trusstopo schema` describes. Lists may
            be tuples or NumPy arrays, and relative paths start from the working folder.

    Example:
        >>> problem = trusstopo.Problem(
        ...     nodes={"points": [[0, 0], [0, 3], [4, 0]]},
        ...     supports=[{"where": {"x": 0}, "fix": "xy"}],
        ...     loads=[{"nodes": [3], "force": [0, -30e3]}],
        ... )
        >>> problem.cases, problem.loads[0, 2].tolist()
        (('main',), [0.0, -30000.0])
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
        """Return a copy with some values changed, which is checked as any other problem is.

        Args:
            changes: New values at keys such as "design.joint_cost". None removes a value.

        Example:
            >>> trusstopo.load("ten-bar").replace({"loads[1].case": "snow"}).cases
            ('snow',)
        """
        tables = copy.deepcopy(self._tables)
        for key, value in changes.items():
            set_value(tables, key, value)
        return self._from(tables)

    @property
    def name(self) -> str:
        """The name that was given, or else the file's stem, or else "truss"."""
        return self._ground.name

    @property
    def cases(self) -> tuple[str, ...]:
        """The names of the combinations if there are any, otherwise those of the load cases."""
        return self._ground.cases

    @property
    def nodes(self) -> Array:
        """The coordinates of each node, as (nodes, axes)."""
        return _read_only(self._ground.nodes)

    @property
    def fixed(self) -> Array:
        """Whether each node is held in each direction, as (nodes, axes)."""
        return _read_only(self._ground.restraints.fixed)

    @property
    def loads(self) -> Array:
        """The load on each node, as (cases, nodes, axes)."""
        return _read_only(self._ground.loads)

    def candidates(self) -> Array:
        """Return the two nodes of every candidate bar, as (bars, 2). This stores them all.

        Example:
            >>> trusstopo.load("ten-bar").candidates()[:2].tolist()
            [[4, 2], [2, 0]]
        """
        return self._ground.candidates.ends(self._ground.candidates.all())

    def plot(self) -> "Figure":
        """Return a Matplotlib figure of the nodes, domain, supports and loads.

        Example:
            >>> figure = trusstopo.load("ten-bar").plot()
        """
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
    """Read a problem from a file, or a bundled one. Relative paths start from the file's folder.

    Args:
        problem: The path of a TOML or JSON file, or one of the names that `examples` lists.

    Example:
        >>> trusstopo.load("B-10")
        <Problem 'B-10': 6 nodes, 2 cases>
    """
    path = problem_files.find(Path(problem))
    tables = problem_files.read_tables(path)
    return Problem.__new__(Problem)._build(tables, path.absolute().parent, path)


def examples() -> list[str]:
    """Return the names of the bundled problems, which `load` takes.

    Example:
        >>> "ten-bar" in trusstopo.examples()
        True
    """
    return list(problem_files.catalogue())
