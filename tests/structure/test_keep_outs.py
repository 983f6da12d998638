import numpy as np
import pytest
from helpers import cantilever, solve
from shared.domains import assert_candidates


@pytest.mark.parametrize(
    ("shape", "depth"),
    [
        (
            {"shape": "disc", "center": [1, 0.5], "radius": 0.25},
            lambda p: 0.25 - np.linalg.norm(p - [1, 0.5], axis=1),
        ),
        (
            {"shape": "rectangle", "min": [0.5, 0.25], "max": [1, 2]},
            lambda p: np.minimum(p - [0.5, 0.25], [1, 2] - p).min(axis=1),
        ),
        (
            {"shape": "sphere", "center": [1, 0.5, 0.5], "radius": 0.4},
            lambda p: 0.4 - np.linalg.norm(p - [1, 0.5, 0.5], axis=1),
        ),
        (
            {"min": [0.5, -1, 0.5], "max": [1.5, 2, 2]},
            lambda p: np.minimum(p - [0.5, -1, 0.5], [1.5, 2, 2] - p).min(axis=1),
        ),
        (
            {"shape": "cylinder", "start": [1, 0.5, 0.5], "end": [1, 2, 0.5], "radius": 0.3},
            lambda p: np.minimum(0.3 - np.hypot(p[:, 0] - 1, p[:, 2] - 0.5), p[:, 1] - 0.5),
        ),
    ],
)
def test_keep_outs(shape, depth):
    flat = shape.get("shape") in ("disc", "rectangle")
    tables = cantilever(
        *(((8, 4), (2, 1)) if flat else ((4, 2, 2), (2, 1, 1))), domain={"keep_out": [shape]}
    )
    assert_candidates(tables, inside=lambda p: depth(p) <= 1e-9)
    assert solve(tables).objective >= solve(tables | {"domain": {}}).objective * (1 - 1e-9)
