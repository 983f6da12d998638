import numpy as np
import pytest
from helpers import solve
from shared.loads import roof

import trusstopo
from trusstopo.models.convex import adding
from trusstopo.structure.symmetry import exact_mirrors


@pytest.mark.parametrize("bars", [{}, {"min_length": 0.9}])
def test_a_grid_with_added_nodes_has_the_candidates_of_its_points(bars):
    tables = roof((8, 8))
    tables["loads"][0]["divisions"] = 8
    grid = trusstopo.Problem(**tables, bars=bars)
    points = grid.replace({"nodes": {"points": grid.nodes}})
    assert len(grid.nodes) > 81 and np.array_equal(grid.candidates(), points.candidates())
    assert grid._ground.candidates.count == len(points.candidates())


def test_a_grid_with_added_nodes_keeps_its_fast_paths(monkeypatch):
    tables = roof((20, 10))
    tables["loads"][0]["divisions"] = 7
    tables["supports"] = [{"at": [x, 0], "fix": "xy"} for x in (0, 8)]
    added = solve(tables)
    assert len(exact_mirrors(trusstopo.Problem(**tables)._ground)) == 1
    assert added.history[0].stage == "coarse grid" and added.history[-1].bars < added.candidates / 2
    monkeypatch.setattr(adding, "ALL_AT_ONCE", np.inf)
    assert added.status == "optimal" and added.objective == pytest.approx(solve(tables).objective)
