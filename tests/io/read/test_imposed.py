import numpy as np
import pytest
from helpers import faults, girder
from shared.actions import STEEL, analysed, two_spans

import trusstopo

DEAD = two_spans()["loads"]
DOWN = [0, -0.01]


@pytest.mark.parametrize(
    ("load", "words"),
    [
        ({"temperature": 9, "nodes": [2]}, "temperature acts in bars, and nodes selects nodes"),
        ({"temperature": 9, "bars": [16]}, "bar 16"),
        ({"temperature": 9, "placement": "any"}, "temperature has no placement"),
        ({"temperature": 9, "force": [0, 1]}, "has force and temperature"),
        ({"force": [0, 1], "nodes": [2], "bars": [1]}, "bars goes with temperature"),
        ({"displacement": DOWN}, "needs one of nodes"),
        ({"displacement": DOWN, "nodes": [2]}, r"no support holds node 2 at \(2, 0\)"),
        ({"displacement": [0.01, 0], "nodes": [3]}, "no support holds node 3"),
        ({"displacement": [0, 0, 1], "nodes": [3]}, "displacement"),
        ({"displacement": DOWN, "nodes": [3], "placement": "any"}, 'cannot be placed "any"'),
    ],
)
def test_faults_name_their_entry(load, words):
    with pytest.raises(trusstopo.InputError, match=rf"loads\[2\]: .*{words}"):
        trusstopo.Problem(**two_spans(loads=[*DEAD, load]))


def test_a_temperature_needs_an_expansion():
    tables = two_spans(loads=[{"temperature": 9}], material=STEEL | {"expansion": None})
    with pytest.raises(trusstopo.InputError, match=r"material\.expansion: missing"):
        trusstopo.Problem(**tables)


@pytest.mark.parametrize(
    ("load", "words"),
    [({"temperature": 9}, "alone call for no bar"), ({"temperature": 9, "bars": 1}, "bars.pairs")],
)
def test_a_free_layout_needs_a_force_and_has_no_numbers(load, words):
    with pytest.raises(trusstopo.InputError, match=words):
        trusstopo.Problem(**girder(loads=[load], material=STEEL))


@pytest.mark.parametrize(
    ("load", "words"),
    [
        ({"nodes": [2, 3], "displacement": DOWN}, "No support holds node 2"),
        ({"nodes": [3], "displacement": [0.01, -0.01]}, "is held in x, so none settles along it"),
    ],
)
def test_a_part_that_cannot_settle_is_named(load, words):
    assert words in str(trusstopo.Problem(**two_spans(loads=[load])))


def test_supports_settle_each_in_turn():
    load = {"where": {"y": 0}, "displacement": DOWN, "placement": "each"}
    result = analysed(two_spans(loads=[load]))
    assert result.cases == ("main @ (0, 0)", "main @ (4, 0)", "main @ (8, 0)")
    assert result.displacements[:, [0, 2, 4], 1] == pytest.approx(-0.01 * np.eye(3))


def test_they_are_mirrored_with_their_case():
    loads = [{"nodes": [1], "displacement": DOWN}, {"temperature": 20, "bars": [1]}]
    result = analysed(two_spans(loads=loads, design={"symmetry": {"x": 4}, "mirror_loads": True}))
    assert result.temperatures[[0, 3]].tolist() == [[20, 0], [0, 20]]
    assert result.settlements[:, [0, 4], 1].tolist() == [[-0.01, 0], [0, -0.01]]


def test_a_heated_bar_cannot_be_swapped_for_another_in_silence():
    tables = two_spans(loads=[*DEAD, {"temperature": 20, "bars": [5]}], design={})
    other = two_spans()
    other["bars"]["pairs"][4] = [6, 3]
    assert any(
        "a temperature could not be placed" in fault
        for fault in faults(analysed(tables, analysed(other)))
    )
