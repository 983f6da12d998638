import pytest
from helpers import cantilever, faults, faults_of_state
from shared.steel import bracket, gable


@pytest.mark.parametrize(
    ("bound", "broken", "kept", "bar"),
    [("max_area", 1.9e-3, 2e-3, 1), ("min_area", 1.1e-3, 1e-3, 2)],
)
def test_an_area_fails_outside_its_bounds(bound, broken, kept, bar):
    assert faults(bracket([2e-3, 1e-3], design={bound: broken})) == [
        f"an area lies outside its bounds, at bar {bar}"
    ]
    assert faults(bracket([2e-3, 1e-3], design={bound: kept})) == []


@pytest.mark.parametrize(
    "link", [{"groups": [{"bars": [3, 4]}]}, {"design": {"symmetry": [{"x": 4}]}}]
)
def test_linked_bars_fail_if_they_differ(link):
    assert faults(gable([1e-3, 1e-3, 2e-3, 2.1e-3, 1e-3], **link)) == ["linked bars differ in area"]
    assert faults(gable([1e-3, 1e-3, 2e-3, 2e-3, 1e-3], **link)) == []


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"design": {"min_area": 0.1}}, "a candidate is missing although all must be kept"),
        ({"design": {"symmetry": [{"x": 0}]}}, "a bar has no mirror image"),
        ({"groups": [{"bars": [1, 2]}]}, "a group lacks some of its bars"),
    ],
)
def test_a_truss_fails_without_a_bar_that_it_must_have(changes, fault):
    """Of two bars in line, the first alone can carry the load."""
    tables = cantilever(
        nodes={"points": [[-1, 0], [0, 0], [1, 0]]},
        bars={"pairs": [[1, 2], [2, 3]]},
        supports=[{"nodes": [1, 3], "fix": "xy"}],
        loads=[{"nodes": [2], "force": [1, 0]}],
        **changes,
    )
    assert faults_of_state(tables, "plastic", [1], [1]) == [fault]
    assert faults_of_state(tables, "plastic", [1, 1], [0.5, -0.5]) == []
