import pytest
from shared.misleading import fault

import trusstopo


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
