import pytest
from helpers import edit, faults
from shared.steel import king_post

import trusstopo


@pytest.mark.parametrize(("height", "expected"), [(3.6, ["a bar leaves the domain"]), (3.4, [])])
def test_a_bar_fails_if_a_moved_joint_takes_it_into_a_keep_out(height, expected):
    """The disc reaches down to y = 3.5, right above the apex."""
    problem = king_post(domain={"keep_out": [{"center": [4, 4], "radius": 0.5}]})
    edit("nodes.csv", lambda rows: rows[3].update(y=height))
    assert faults(trusstopo.analyse(problem, "d/bars.csv").result) == expected
