import pytest
from helpers import cantilever, solve

import trusstopo


@pytest.mark.parametrize("divisions", [(4, 2), (24, 12)])
@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"supports": [{"where": {"x": 0}, "fix": "x"}]}, "no support holds the structure in y"),
        ({"supports": [{"at": [0, 0], "fix": "xy"}]}, "supports let the whole structure turn"),
        (
            {"bars": {"pairs": [[1, 4]]}},
            r"load of case 'main' at node \d+ at \(2, 0\): that node can move in y",
        ),
        ({"material": {"density": 90}, "design": {"gravity": [0, -1]}}, "span is too long"),
        ({"design": {"max_area": 1e-4}}, "max_area cannot be met"),
        ({"design": {"model": 1, "min_area": 1}}, "min_area cannot be met"),
    ],
)
def test_loads_that_no_truss_can_carry(divisions, changes, words):
    with pytest.raises(trusstopo.InfeasibleError, match=words):
        solve(cantilever(divisions, **changes))
