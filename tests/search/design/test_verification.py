from pathlib import Path

import pytest
from verification.edited_designs import judge_edit

import trusstopo


@pytest.mark.long
@pytest.mark.parametrize("first", [20, 40])
def test_random_edits_never_pass_falsely(first):
    verdicts = [judge_edit(seed)[0] for seed in range(first, first + 20)]
    assert "FALSE PASS" not in verdicts and {"passes rightly", "fails rightly"} <= set(verdicts)


@pytest.mark.long
def test_the_campaign_can_find_a_false_pass(monkeypatch):
    assert judge_edit(0)[0] != "FALSE PASS"  # which also makes the design, with every rule
    monkeypatch.setattr("trusstopo.rules.struts.Struts.checks", lambda *_: iter(()))
    assert any(judge_edit(seed)[0] == "FALSE PASS" for seed in range(20))


def test_a_new_bar_with_no_stress_limit_is_refused():
    tables = {
        "nodes": {"points": [[0, 0], [0, 3], [4, 0]]},
        "material": {"young": 210e9},
        "supports": [{"nodes": [1, 2], "fix": "xy"}],
        "loads": [{"nodes": [3], "force": [1e3, 0]}],
    }
    both = tables | {
        "bars": {"pairs": [[1, 3], [2, 3]]},
        "groups": [{"bars": [1, 2], "tension": 2e8}],
    }
    one = tables | {"bars": {"pairs": [[1, 3]]}, "groups": [{"bars": [1], "tension": 2e8}]}
    result = trusstopo.analyse(trusstopo.Problem(**both), 1e-3).result
    with pytest.raises(trusstopo.InputError, match="material.tension: missing, and bar 2"):
        trusstopo.analyse(trusstopo.Problem(**one), result)


def test_a_joint_between_the_nodes_of_a_wall_takes_none_of_their_loads():
    tables = {
        "nodes": {"grid": {"size": [4, 3], "divisions": [1, 1]}},
        "material": {"young": 210e9, "tension": 275e6},
        "supports": [{"where": {"x": 0}, "fix": "xy"}],
        "loads": [{"line": [[0, 0], [4, 0]], "per_length": [0, -1e3]}],
    }
    Path("nodes.csv").write_text("x,y\n0,0\n0,2\n4,0\n")
    Path("bars.csv").write_text("node1,node2,area\n1,3,0.01\n2,3,0.01\n")
    result = trusstopo.analyse(trusstopo.Problem(**tables), "bars.csv").result
    assert result.reactions[0].sum(axis=0) == pytest.approx([0, 4e3], abs=1e-6)
