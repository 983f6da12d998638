import pytest
from helpers import cantilever, solve
from shared.misleading import fault

import trusstopo
from trusstopo.studies.variations import varied


def test_each_quantity_means_what_it_says(problem):
    values = {
        "depth": 3,
        "span": 4,
        "grid": 8,
        "load": 2,
        "limit": 10,
        "joint_cost": 0.1,
        "material.young": 7,
    }
    by_hand = cantilever(
        (8, 4), (4, 3), loads=[{"at": [4, 3], "force": [0, -2]}], design={"joint_cost": 0.1},
        material={"tension": 10, "compression": 5, "young": 7},
    )  # fmt: skip
    assert trusstopo.solve(varied(problem, values)).displacements == pytest.approx(
        solve(by_hand).displacements
    )


def test_a_grid_study_keeps_the_loads():
    problem = fault("stacked-bars")
    for row in trusstopo.study(problem, {"grid": [6, 16]}, "s").rows:
        result = trusstopo.load_result(f"s/{row['result']}")
        loaded = result.loads.any(axis=(0, 2))
        assert result.loads.sum() == pytest.approx(-700e3)
        assert (
            sorted(result.nodes[loaded].tolist())
            == problem.nodes[problem.loads.any(axis=(0, 2))].tolist()
        )
