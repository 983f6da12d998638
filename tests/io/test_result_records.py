import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from shared.fabricated import analysed_girder, welded_girder

import trusstopo
from trusstopo.solution import Joint


def saved(result):
    text = result.save(".", "json")[0].read_text("utf-8")
    return json.loads(text, parse_constant=pytest.fail)


def opened(document):
    Path("result.json").write_text(json.dumps(document))
    return trusstopo.load_result(".")


def test_nodes_count_from_1_and_bars_go_by_their_numbers():
    result = replace(welded_girder(), numbers=100 + np.arange(23))
    document = saved(result)
    assert [*range(100, 106)] in [sorted(member["bars"]) for member in document["members"]]
    assert document["cost"]["total"] == document["objective"]
    hold, joint = document["lateral_supports"][-1], document["joints"][1]
    assert (hold["node"], hold["force"], hold["kind"]) == (10, 2500, "bought")
    assert (joint["node"], joint["type"], joint["gap"], joint["chord"]) == (
        2,
        "K",
        0.02,
        [100, 101],
    )
    np.testing.assert_equal(vars(opened(document)), vars(result) | {"_sources": ()})


def test_what_is_infinite_loads_back_and_a_failed_joint_reads_as_failed():
    joints = (Joint(1, "K", utilisation=np.inf),)
    document = saved(replace(welded_girder(), joints=joints, lateral_stability=np.full(1, np.inf)))
    assert document["joints"][0]["utilisation"] > 1 and document["lateral_stability"] == [None]
    again = opened(document)
    assert again.joints == joints and again.lateral_stability[0] == np.inf


@pytest.mark.parametrize(
    ("key", "field", "value", "words"),
    [
        ("members", "bars", [99], r"members\[1\].bars: there is no bar 99"),
        ("members", "bars", [], "each bar once"),
        ("members", "bars", [[1]], r"members\[1\].bars"),
        ("members", "length", None, r"members\[1\].length: None is not a number"),
        ("lateral_supports", "node", 14, "there is no node 14"),
        ("lateral_supports", "force", np.nan, "force: nan is not a number"),
        ("joints", "utilisation", "low", r"joints\[1\].utilisation: 'low' is not a number"),
        ("joints", None, {"node": 1}, "joints is not a list"),
        ("joints", None, [{"node": 1}], "type: it is missing"),
        ("cost", None, {"steel": 1}, "no total"),
        ("cost", None, {"total": "much"}, "cost: 'much'"),
        ("lateral_stability", None, [1, 2], "one factor for each strength case"),
    ],
)
def test_damage_is_named(key, field, value, words):
    document = saved(welded_girder())
    (document[key][0] if field else document)[field or key] = value
    with pytest.raises(trusstopo.InputError, match=words):
        opened(document)


@pytest.mark.parametrize("key", ["bars", "lateral_supports"])
def test_a_file_with_a_bar_or_a_hold_taken_out_opens_and_claims_nothing(key):
    document = saved(welded_girder())
    document[key].pop()
    result = opened(document)
    assert (result.status, result.joints, result.lateral_stability) == ("edited", None, None)
    assert "edited" in str(result) and result.save("again", "json,schedule,csv")


def test_what_the_rules_find_loads_back_whole():
    result = analysed_girder()
    assert result.joints and result.lateral_supports and result.secondary_stresses.any()
    np.testing.assert_equal(vars(opened(saved(result))), vars(result) | {"_sources": ()})
