"""Keeping a problem what it is while its grid changes."""

import copy

import numpy as np

from trusstopo.errors import InputError
from trusstopo.io.read import schema
from trusstopo.io.read.tables import Table
from trusstopo.problem import Problem
from trusstopo.structure.domain import MATCH


def _at_points(tables: Table, entry: Table, points: np.ndarray) -> None:
    """Select these very points, which become nodes if the new grid lacks them."""
    for key in schema.SELECTION:
        entry.pop(key, None)
    if len(points) > 1:
        entry |= {"line": points, "divisions": 1}
        return
    entry["at"] = points[0].tolist()
    tables["nodes"]["extra"] = np.vstack([*tables["nodes"].get("extra", []), points])


def pinned_down(problem: Problem) -> Table:
    """Return the problem's tables, with its loads and numbered selections tied to points."""
    tables = copy.deepcopy(problem._tables)
    ground = problem._ground
    if tables.get("groups") or "pairs" in tables.get("bars", {}):
        raise InputError(
            "grid: groups and listed bars go by numbers, which another grid would change"
        )
    for entry, load in zip(tables.get("loads", []), ground.given_loads):
        if "divisions" not in entry and "per_area" not in entry:
            _at_points(tables, entry, ground.nodes[load.nodes])
    for key in schema.SELECTING:
        for entry in tables.get(key, []):
            if "nodes" in entry:
                _at_points(tables, entry, ground.nodes[entry["nodes"].astype(int) - 1])
            elif "at" in entry and key != "loads":
                _at_points(tables, entry, np.array([entry["at"]]))
            elif key == "masses" and "divisions" not in entry:
                raise InputError(
                    "grid: masses at each node of a region would grow with the grid; "
                    "give them by at"
                )
    return tables


def require_same_loads(before: Problem, after: Problem) -> None:
    margin = MATCH * before._ground.size
    for k, (old, new) in enumerate(zip(before._ground.given_loads, after._ground.given_loads)):
        same = old.forces.shape == new.forces.shape and np.allclose(old.forces, new.forces, 1e-9, 0)
        if not (same and np.allclose(before.nodes[old.nodes], after.nodes[new.nodes], 0, margin)):
            raise InputError(
                f"loads[{k + 1}]: on this grid it would act at other nodes; give it divisions"
            )
