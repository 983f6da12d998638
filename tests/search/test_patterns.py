from itertools import product

import numpy as np
import pytest
from helpers import cantilever, elastic_stresses, solve

import trusstopo


def girder(panels, placement, depth=1, **changes):
    supports = [{"at": [0, 0], "fix": "xy"}, {"at": [panels, 0], "fix": "y"}]
    deck = {"line": [[0, 0], [panels, 0]]}
    loads = [
        deck | {"per_length": [0, -0.2]},
        deck | {"per_length": [0, -1], "placement": placement},
    ]
    return cantilever((panels, depth), (panels, depth), supports=supports, loads=loads, **changes)


def listed_out(tables, patterns):
    """With a load case for each pattern of unit loads on the deck's inner nodes."""
    return tables | {
        "loads": [
            {"case": str(k), "at": [x, 0], "force": [0, -0.2 - on]}
            for k, pattern in enumerate(patterns)
            for x, on in enumerate(pattern, 1)
        ]
    }


@pytest.mark.parametrize("model", ["plastic", "compliance"])
@pytest.mark.parametrize("placement", ["each", "any"])
def test_placements_against_all_of_them_listed_out(placement, model):
    tables = girder(5, placement, depth=2, bars={"max_length": 2.3})
    patterns = np.eye(4) if placement == "each" else list(product((0, 1), repeat=4))
    result = solve(tables, model)
    assert result.status == "optimal" and len(result.cases) < 12
    assert result.objective == pytest.approx(
        solve(listed_out(tables, patterns), model).objective, rel=1e-7
    )


def test_every_pattern_of_twelve_loads_on_a_warren_girder():
    """It is determinate, so each area is the bar's largest force under any of 4,096 patterns."""
    top = [[x + 0.5, 1] for x in range(13)]
    pairs = [[k, k + 1] for k in (*range(1, 14), *range(15, 27))]
    pairs += [[k + side, k + 14] for k in range(1, 14) for side in (0, 1)]
    tables = girder(
        13, "any", nodes={"points": [[x, 0] for x in range(14)] + top}, bars={"pairs": pairs}
    )
    singles = solve(listed_out(tables, np.eye(12) - 0.2)).forces
    patterns = np.array(list(product((0, 1), repeat=12)))
    envelope = np.abs((patterns + 0.2) @ singles.T).max(axis=0)
    for model in ("plastic", "stress"):
        result = solve(tables, model)
        assert result.status == "optimal" and result.areas == pytest.approx(envelope)
        assert "main @ 000001111111" in result.cases and len(result.cases) < 30


def test_an_elastic_truss_carries_the_patterns_that_it_does_not_list():
    result = solve(girder(5, "any", bars={"max_length": 1.5}), "stress")
    patterns = list(product((0, 1), repeat=4))
    loads = trusstopo.Problem(**listed_out(girder(5, "any"), patterns)).loads
    stresses = elastic_stresses(type(result)(**vars(result) | {"loads": loads}))
    assert len(result.cases) < 16 and np.abs(stresses).max() == pytest.approx(1)


def test_a_solve_that_stops_early_still_carries_every_pattern(monkeypatch):
    tables = girder(5, "any", bars={"max_length": 1.5})
    problem = trusstopo.Problem(**tables)
    best = trusstopo.solve(problem)
    monkeypatch.setattr("trusstopo.limits.CASES", len(best.cases) - 1)
    result = trusstopo.solve(problem)
    assert result.status == "stopped" and result.lower_bound < best.objective < result.objective
    monkeypatch.undo()
    groups = [{"bars": [k + 1], "area": area} for k, area in enumerate(result.areas)]
    built = tables | {"bars": {"pairs": result.bars + 1}, "groups": groups}
    assert solve(listed_out(built, product((0, 1), repeat=4))).volume == pytest.approx(
        result.volume
    )


@pytest.mark.long
def test_a_refined_truss_carries_every_pattern():
    problem = trusstopo.Problem(**girder(4, "any", depth=2))
    refined = trusstopo.refine(problem, trusstopo.solve(problem))
    groups = [{"bars": [k + 1], "area": (1 + 1e-7) * area} for k, area in enumerate(refined.areas)]
    built = girder(
        4, "any", nodes={"points": refined.nodes}, bars={"pairs": refined.bars + 1}, groups=groups
    )
    assert refined.objective < 0.999 * refined.start_objective
    assert solve(listed_out(built, product((0, 1), repeat=3))).volume == pytest.approx(
        refined.volume
    )
