import numpy as np
import pytest
from helpers import cantilever, solve
from shared.csv_project import POINTS, at
from shared.steel import king_post

import trusstopo


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"material": {"yung": 1}}, "material.yung: unknown key; did you mean 'young'"),
        ({"material": {"young": -1}}, "material.young: -1 must be greater than zero"),
        ({"material": {"tension": None}}, "material.tension: missing"),
        ({"loads": at([2, 0], [0, np.inf])}, r"loads\[1\].force: inf is not a finite"),
        ({"loads": at([2, 0], [0, 0, 1])}, "has 3 components; the problem is 2D"),
        ({"loads": at([2, 0], [0, 0])}, "all loads are zero"),
        ({"loads": at([0, 0])}, "all loads act on supports"),
        ({"loads": at([1.9, 0])}, r"matches no node; the nearest is node 13 at \(2, 0\)"),
        (
            {"loads": [{"nodes": [16], "force": [0, 1]}]},
            "no node 16; nodes are numbered from 1 to 15",
        ),
        (
            {"combinations": {"all": {"mian": 1}}},
            "combinations.all: no load has the case 'mian'; did you mean 'main'",
        ),
        (
            {"domain": {"outline": [[0, 0], [2, 1], [2, 0], [0, 1]]}},
            r"domain.outline: .*crosses.* at \(1, 0.5\)",
        ),
        (
            {"domain": {"outline": [[0, 0], [1, 0], [2, 1], [0, 1]]}},
            r"loads\[1\]: at = \(2, 0\) lies outside the domain",
        ),
        (
            {"domain": {"keep_out": [{"center": [2, 0], "radius": 0.1}]}},
            r"lies inside domain.keep_out\[1\]",
        ),
        ({"nodes": {"points": [*POINTS, [2, 0]]}}, "duplicate nodes: 3 and 4"),
        ({"bars": {"pairs": [[1, 13], [4, 4]]}}, "bar 2: zero length"),
        (
            {
                "bars": {"pairs": [[1, 13]]},
                "domain": {"keep_out": [{"center": [1.2, 0], "radius": 0.1}]},
            },
            "bar 1: .*leaves the domain",
        ),
        ({"design": {"min_area": 2, "max_area": 1}}, "min_area: 2 is above max_area"),
        ({"design": {"symmetry": [{"y": 0.4}]}}, r"node 1 at \(0, 0\) has no mirror image"),
        (
            {"design": {"symmetry": [{"y": 0.5}]}, "bars": {"pairs": [[1, 13]]}},
            "bar from node 1 to node 13 has no mirror image",
        ),
        ({"design": {"gravity": [0, -1]}}, "gravity needs material.density"),
        (
            {"design": {"model": 1, "joint_cost": 1}},
            "joint_cost: .* use model 'stress' or 'plastic'",
        ),
        ({"displacement_limits": [{"nodes": [13], "limit": 1}]}, "use model 'stress'"),
        (
            {"nodes": {"grid": {"size": [2, 1], "divisions": [10**6, 10**6]}}},
            "over the limit of 250,000",
        ),
        (
            {"loads": [{"at": [2, 0], "force": [0, 1], "case": k} for k in range(201)]},
            "201 load cases are over the limit",
        ),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises(trusstopo.InputError, match=words):
        solve(cantilever(**changes))


def test_a_curve_needs_its_rule():
    with pytest.raises(trusstopo.InputError, match="buckling.curve.*en1993"):
        king_post(buckling={"curve": "d"})
