import numpy as np
import pytest
from helpers import cantilever
from shared.domains import assert_candidates

import trusstopo


@pytest.mark.parametrize("divisions", [(5, 3), (3, 2, 2)])
def test_grids_and_the_same_nodes_as_points(divisions):
    tables = cantilever(divisions, (2, 1, 1)[: len(divisions)])
    nodes = trusstopo.Problem(**tables).nodes
    assert nodes[1, -1] > 0 and not nodes[1, :-1].any()  # the last axis varies fastest
    shuffled = {"nodes": {"points": np.random.default_rng(0).permutation(nodes)}}
    for given in (tables, tables | shuffled):
        assert_candidates(given)
        assert_candidates(given | {"bars": {"max_length": 1.1}}, reach=1.1)
        assert_candidates(given | {"design": {"joint_cost": 1}}, overlaps=True)


def test_min_length_keeps_the_bars_whose_pieces_are_too_short():
    tables = cantilever(
        (6, 1), (6, 1), loads=[{"at": [6, 0], "force": [1, 0]}], bars={"min_length": 1.5}
    )
    problem = trusstopo.Problem(**tables)
    ends = problem.nodes[problem.candidates()]
    level = ends[:, 0, 1] == ends[:, 1, 1]
    assert set(np.ptp(ends[level, :, 0], axis=1)) == {2, 3}
    assert trusstopo.solve(problem).volume == pytest.approx(6)
