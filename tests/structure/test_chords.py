"""A member passes through a welded joint only as the chord that was checked there."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from helpers import ROOT
from shared.variants import girder, star, variants
from verification.design_judge import read_tables
from verification.disturbed_welds import analysed
from verification.given_truss import GivenTruss, read_truss

from trusstopo.objectives import Cost

THIN, THICK, WIDE = "SHS 60x60x4", "SHS 60x60x5", "SHS 80x80x4"
SLIM, BROAD = "RHS 100x50x4", "RHS 120x60x4"


def passing(result):
    """Return the pairs of bars that pass through checked joints, each of which is the chord."""
    joints = {joint.node: joint for joint in result.joints}
    found = []
    for pair in (sorted(pair) for member in result.members for pair in pairwise(member.bars)):
        (node,) = np.intersect1d(*result.bars[pair])
        if joints[node].type != "support":
            assert tuple(pair) == joints[node].chord
            found.append(pair)
    return found


def given(tables, sections):
    nodes, bars = np.array(tables["nodes"]["points"]), np.array(tables["bars"]["pairs"]) - 1
    return analysed(GivenTruss(tables, nodes, bars, tuple(sections))).result


@pytest.mark.parametrize(
    ("degrees", "lengths", "sections", "through"),
    [
        ([0, 180, 60], 2, [THIN, THIN, WIDE], []),
        ([0, 180, 60], 2, [THIN, THIN, THICK], [[0, 1]]),
        ([0, 180, 80, 280], 2, [THIN, THIN, THICK, THICK], []),
        ([0, 180, 80, 280], 2, [THIN] * 4, [[0, 1]]),
        ([0, 180, 90, 270], 2, [THIN, THIN, THICK, "SHS 60x60x6.3"], []),
        ([0, 180, 90, 270], [2, 2, 3, 3], [THIN] * 4, [[2, 3]]),
        ([0, 180, 90, 270], [3, 3, 2, 2], [THIN] * 4, [[0, 1]]),
    ],
)
def test_only_the_chord_passes(degrees, lengths, sections, through):
    result = given(star(degrees, lengths, cost={"member": 1}), sections)
    assert passing(result) == through
    assert result.cost["members"] == len(result.members) == len(degrees) - len(through)


@pytest.mark.parametrize(("turned", "through"), [(False, []), (True, [[0, 1]])])
def test_the_width_that_counts_is_across_the_plane(turned, through):
    groups = [{"bars": [1, 2], "turned": turned}, {"bars": [3], "turned": False}]
    tables = star([0, 180, 60], section={"catalogue": "RHS"}, groups=groups)
    assert passing(given(tables, [SLIM, SLIM, BROAD])) == through


def test_a_support_or_a_joint_that_is_not_welded_cuts_nothing():
    held = star([0, 180, 60])
    held["supports"].append({"nodes": [1], "fix": "x"})
    plain = {key: value for key, value in star([0, 180, 60]).items() if key != "joints"}
    assert [len(given(each, [THIN, THIN, WIDE]).members) for each in (held, plain)] == [2, 2]


def test_a_canopy_whose_diagonals_are_wider_than_a_line_that_they_meet():
    folder = ROOT / "tests" / "data" / "cut_canopy"
    result = analysed(read_truss(read_tables(folder / "canopy.toml"), folder)).result
    assert passing(result)
    assert result.cost["members"] == 40 * len(result.members) > 40 * 21


@pytest.mark.parametrize("prices", [{"member": 1}, {"member": 1, "mark": 3, "stock_length": 4}])
def test_random_variants_are_priced_and_listed_as_they_are_checked(prices):
    """Each panel's diagonals cross at a joint, and two of the three sections are equally wide."""
    panels = [(2 * k + corner, 9 + k) for k in range(3) for corner in (1, 2, 3, 4)]
    tables = star([0], cost=prices)
    tables["nodes"]["points"] = girder()["nodes"]["points"] + [[x, 1] for x in (1.5, 4.5, 7.5)]
    tables["bars"]["pairs"] = [[1, 2], [7, 8], *([k, k + 2] for k in range(1, 7)), *panels]
    tables["supports"] = [{"nodes": [1, 5], "fix": "xy"}]
    tables["loads"] = [{"nodes": [8], "force": [0, -1e4]}]
    batch = variants(tables, 1, spread=0)[0]
    rows = [batch.catalogue.row(name) for name in (THIN, THICK, WIDE)]
    picks = np.random.default_rng(0).choice(rows, (12, 20), p=[0.6, 0.25, 0.15])
    results = [given(tables, batch.catalogue.names[own]) for own in picks]
    assert sum(len(passing(result)) for result in results) > 12
    batch = replace(batch.part(np.zeros(12, int)), picks=picks)
    assert Cost().of_batch(batch) == pytest.approx([result.cost["total"] for result in results])


def test_a_nudge_does_not_swap_the_members_of_a_tie():
    tables = star([0, 180, 90, 270], cost={"member": 1, "stock_length": 5})
    batch = variants(tables, 1, spread=0)[0].part(np.zeros(3, int))
    nodes = batch.nodes.copy()
    nodes[1, 0, 0] = nodes[2, 0, 1] = 1e-5
    batch = replace(batch, nodes=nodes, picks=0 * batch.picks, is_local=True)
    assert np.ptp(Cost().steps(batch, 0), axis=0).max() < 1e-5
