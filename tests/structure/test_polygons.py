import numpy as np
from helpers import cantilever
from shared.domains import assert_candidates


def test_a_polygon_with_a_sloping_edge_and_a_hole():
    domain = {
        "outline": [[0, 0], [2, 0], [0, 1]],
        "holes": [[[0.25, 0.25], [0.75, 0.25], [0.75, 0.5], [0.25, 0.5]]],
    }

    def inside(p):
        return (p @ [1, 2] <= 2 + 1e-9) & (
            (np.abs(p - [0.5, 0.375]) / [0.25, 0.125]).max(axis=1) >= 1 - 1e-9
        )

    assert_candidates(cantilever((12, 6), domain=domain), inside=inside)
