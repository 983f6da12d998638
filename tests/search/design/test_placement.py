import pytest
from helpers import check, edit, girder, short_design
from shared.pratt import PRATT, again, pratt, saved
from shared.steel import king_post

import trusstopo


def failures(result):
    return " ".join(text for text in result.warnings if text.startswith("It fails"))


def test_a_groups_limit_follows_its_moved_bars():
    stress = check(saved("group-lost"), "stress")
    assert (stress.demand, stress.capacity) == pytest.approx((206.3e3, 100e3), 1e-3)


def test_a_group_whose_bar_was_replaced_cannot_be_placed():
    problem = pratt(groups=[{"bars": [9], "tension": 50e3, "linked": False}])
    edit("bars.csv", lambda rows: rows[8].update(node1=3, node2=5))
    assert "groups[1] could not be placed" in failures(again(problem))


def test_a_limit_on_a_range_follows_its_moved_joints():
    result = saved("limit-lost")
    assert result.status == "fails" and check(result, "displacement").demand == pytest.approx(
        2.25e-3, 0.01
    )


@pytest.mark.parametrize(
    ("height", "fault"), [(1.99, "displacement exceeds"), (1.6, "could not be placed")]
)
@pytest.mark.parametrize("place", [{"where": {"y": 2}}, {"line": [[0, 2], [9, 2]]}])
def test_a_limit_lands_on_a_free_design_or_says_that_it_cannot(place, height, fault):
    problem = pratt()
    edit("nodes.csv", lambda rows: [row.update(y=height) for row in rows[4:]])
    top = [[x, 2] for x in (1, 2, 4, 5)]
    changes = {
        "bars": None,
        "nodes.points": PRATT + top,
        "displacement_limits": [place | {"limit": 1e-3}],
    }
    assert fault in failures(again(problem.replace(changes)))


@pytest.mark.long
@pytest.mark.parametrize("keep", [[], ["bars"]])
def test_the_search_does_not_move_joints_out_of_their_limit(keep):
    tables = girder(displacement_limits=[{"where": {"y": 1.5}, "directions": "y", "limit": 0.004}])
    if keep:
        tables["nodes"] = {
            "points": [[x, 0] for x in (0, 2, 4, 6, 8)] + [[x, 1.5] for x in (1, 3, 5, 7)]
        }
        pairs = [[k, k + 1] for k in (1, 2, 3, 4, 6, 7, 8)] + [
            [k + j, k + 5] for k in (1, 2, 3, 4) for j in (0, 1)
        ]
        tables |= {"bars": {"pairs": pairs}, "design": {"keep": keep}}
    result = short_design(tables, 500)
    assert check(result, "displacement").utilisation == pytest.approx(1, abs=0.01)
    assert trusstopo.analyse(trusstopo.Problem(**tables), result).passes


@pytest.mark.parametrize("bars", [{}, {"bars": None}], ids=["listed", "free"])
def test_a_joint_that_slips_off_its_support_fails(bars):
    supports = [{"nodes": [1], "fix": "xy"}, {"nodes": [4, 6], "fix": "y"}]
    problem = pratt(supports=supports).replace(bars)
    edit("nodes.csv", lambda rows: rows[5].update(x=6.01))
    assert "supports[2] could not be placed: node 6 at (6.01, 2) is 0.01 away" in failures(
        again(problem)
    )


def test_a_mechanism_names_the_support_that_was_lost():
    problem = pratt()
    edit("nodes.csv", lambda rows: rows[0].update(x=0.01))
    with pytest.raises(trusstopo.InfeasibleError, match=r"supports\[1\] could not be placed"):
        again(problem)


@pytest.mark.parametrize("bars", [{}, {"bars": None}], ids=["listed", "free"])
def test_a_limit_on_one_node_follows_it(bars):
    problem = pratt(displacement_limits=[{"nodes": [5], "limit": 0.5}]).replace(bars)
    edit("nodes.csv", lambda rows: rows[4].update(y=2.03))
    result = again(problem)
    assert result.status == "passes" and check(result, "displacement").demand > 0


def test_feet_between_piers_get_a_warning():
    assert "stands at (2, 0), (4, 0), on no supported node" in saved("support-in-air").warnings[0]


def test_moving_a_joint_does_not_shake_off_its_limit():
    problem = king_post(displacement_limits=[{"at": [4, 3], "limit": 1e-3}])
    edit("nodes.csv", lambda rows: rows[3].update(y=2.99))
    result = trusstopo.analyse(problem, "d/bars.csv").result
    assert result.status == "fails" and "displacement exceeds its limit" in result.warnings[0]
    edit("nodes.csv", lambda rows: rows[3].update(y=2.5))
    assert not trusstopo.analyse(problem, "d/bars.csv").passes
