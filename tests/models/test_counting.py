import numpy as np
import pytest

import trusstopo
from trusstopo.models.counting import candidate_count
from trusstopo.models.monitor import Monitor


def test_with_no_time_left_the_candidates_are_estimated():
    points = np.random.default_rng(0).random((6000, 2))
    tables = {
        "supports": [{"nodes": [1, 2], "fix": "xy"}],
        "loads": [{"nodes": [3], "force": [0, 1]}],
    }
    problem = trusstopo.Problem(nodes={"points": points}, bars={"max_length": 2}, **tables)
    count, is_exact = candidate_count(problem._ground.candidates, Monitor(0))
    assert not is_exact and count == pytest.approx(6000 * 5999 / 2, 0.02)
