import numpy as np
import pytest
from helpers import cantilever, elastic_stresses, solve

import trusstopo


def test_unequal_limits_give_the_global_optimum_as_an_elastic_truss():
    for divisions, compression in (((8, 4), 0.1), ((6, 6), 0.5), ((4, 4), 3)):
        tables = cantilever(divisions, material={"compression": compression})
        tables["loads"] = [{"where": {"x": 2}, "force": [0, -1]}]
        result = solve(tables, "stress")
        assert result.status == "optimal" and result.objective == pytest.approx(
            solve(tables).objective, rel=1e-8
        )
        stresses = elastic_stresses(result)
        assert -compression * (1 + 1e-7) <= stresses.min() and stresses.max() <= 1 + 1e-7


def test_several_cases_on_a_real_grid_stay_elastic_and_near_the_bound():
    problem = trusstopo.load("two-loads-40x20").replace({"nodes.grid.divisions": [16, 8]})
    result = trusstopo.solve(problem, "stress")
    assert result.candidates > 5000 and result.status == "locally_optimal" and 0 < result.gap < 0.1
    assert np.abs(elastic_stresses(result)).max() <= 1 + 1e-7
    assert result.lower_bound == pytest.approx(trusstopo.solve(problem).objective, rel=1e-8)


def test_a_limit_in_the_middle_of_a_chord_stiffens_the_truss():
    tables = cantilever(
        (6, 1),
        (12, 2),
        supports=[{"at": [0, 0], "fix": "xy"}, {"at": [12, 0], "fix": "y"}],
        loads=[{"at": [x, 0], "force": [0, -1]} for x in (4, 8)],
        displacement_limits=[{"at": [6, 0], "directions": "y", "limit": 10}],
    )
    result = solve(tables, "stress")
    sags = -result.displacements[0, [4, 6, 8], 1]
    assert result.status == "locally_optimal" and sags == pytest.approx(10, rel=1e-5)


def test_the_limits_of_a_vanished_bar_do_not_make_the_truss_heavy():
    tables = cantilever(
        nodes={"points": [[-1, 1], [0, 1], [1, 1], [0, 0]]},
        bars={"pairs": [[1, 4], [3, 4], [2, 4]]},
        supports=[{"where": {"y": 1}, "fix": "xy"}],
        loads=[{"nodes": [4], "force": f, "case": str(f)} for f in ([1, 0], [0, -1])],
        groups=[{"bars": [3], "tension": 0.1}],
        displacement_limits=[{"limit": 1}],
    )
    assert solve(tables, "stress").objective == pytest.approx(4)


def test_displacement_limits_beyond_the_thickest_bars():
    with pytest.raises(trusstopo.InfeasibleError, match="displacement limits"):
        trusstopo.solve(trusstopo.load("ten-bar").replace({"design.max_area": 10}))
