"""Whole designs by the search over members, each held against the independent judge."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT, long, short_design
from shared.members import DECK, welded
from verification.design_judge import design_faults, read_tables
from verification.random_designs import short_settings
from verification.welded_designs import cause_of, welded_design

import trusstopo
from trusstopo.solving import design_with


def judged(tables, work=1200, **options):
    result = short_design(tables, work, **options)
    assert design_faults(tables, result) == [] and result.warnings == ()
    return result


def bundled(name):
    return read_tables(ROOT / "ground_structures" / f"{name}.toml")


def test_a_welded_girder_has_a_straight_top_chord_and_one_stay_or_two():
    result = judged(welded())
    assert result.status == "locally_optimal" and result.objective == result.cost["total"]
    assert max(member.length for member in result.members) == pytest.approx(12)
    assert sum(hold.kind == "bought" for hold in result.lateral_supports) in (1, 2)
    again = trusstopo.analyse(trusstopo.Problem(**welded()), result).result
    assert again.status == "passes" and again.cost == pytest.approx(result.cost)


def test_two_bars_of_a_family_cost_what_their_stresses_need():
    tables = {
        "nodes": {"points": [[0, 0], [0, 2], [2, 1]]},
        "material": {"young": 210e9, "tension": 200e6, "density": 7850},
        "buckling": {"rule": "none"},
        "supports": [{"nodes": [1, 2], "fix": "xy"}],
        "loads": [{"nodes": [3], "force": [0, -1e5]}],
        "cost": {"steel": 2, "member": 1},
    }
    steel = 2 * 7850 * (1e5 * 5**0.5 / 2 / 200e6) * 2 * 5**0.5
    assert judged(tables).cost["steel"] == pytest.approx(steel, rel=1e-3)


@pytest.mark.long
def test_the_truss_does_not_depend_on_the_cores_and_does_on_the_seed():
    one, two = (short_design(welded(design=None), cores=cores) for cores in (1, 2))
    assert np.array_equal(one.nodes, two.nodes) and one.sections == two.sections
    settings = replace(short_settings(1200), seed=1)
    other = design_with(trusstopo.Problem(**welded(design=None)), settings)
    assert not np.array_equal(one.nodes, other.nodes)


@pytest.mark.long
def test_dear_members_are_fewer_and_dear_holds_are_not_bought():
    plain = {"joints": None, "section": {"catalogue": "SHS"}}
    counts = [len(judged(welded(**plain, cost={"member": m}), 3000).members) for m in (4, 400)]
    assert counts[0] > counts[1]
    framed = welded(lateral_supports=[DECK | {"twist": 2000}, {"price": 1e4}])
    assert judged(framed).cost["lateral_supports"] == 0


@pytest.mark.long
def test_joints_go_to_holds_that_call_for_none():
    result = judged(welded(lateral_supports=[DECK, {"at": [4, -1.5]}, {"at": [8, -1.5]}]), 3000)
    assert np.isclose(result.nodes, [4, -1.5]).all(axis=1).any()


@pytest.mark.long
def test_a_low_triangular_roof_gets_more_braces_near_its_heels():
    rafters = {"line": [[0, 0], [8, 2], [16, 0]], "divisions": 4}
    tables = welded(
        nodes={"grid": {"size": [16, 2], "divisions": [8, 2]}},
        domain={"outline": rafters["line"]},
        supports=[{"at": [0, 0], "fix": "xy"}, {"at": [16, 0], "fix": "y"}],
        lateral_supports=[rafters, {"price": 60}],
        loads=[{**rafters, "per_length": [0, -9]}],
        design={"symmetry": [{"x": 8}]},
    )
    assert (judged(tables, 4000).nodes[:, 1] > 0.1).sum() > 7


@pytest.mark.long
def test_a_girder_with_a_ceiling_has_loads_on_both_chords():
    ceiling = {"line": [[0, -1.6], [12, -1.6]], "divisions": 3}
    tables = welded(
        section={"catalogue": "CHS"},
        lateral_supports=[DECK, ceiling],
        supports=[{"at": [0, -1.6], "fix": "xy"}, {"at": [12, -1.6], "fix": "y"}],
        loads=[{**DECK, "per_length": [0, -10]}, {**ceiling, "per_length": [0, -1]}],
    )
    assert sum(member.length > 11.9 for member in judged(tables, 4000).members) == 2


@pytest.mark.long
def test_with_free_members_the_cheapest_truss_is_the_lightest_known():
    result = judged(bundled("10bar-discrete") | {"cost": {}}, 6000)
    assert result.cost["total"] == pytest.approx(5490.738, abs=1e-3)


@pytest.mark.long
def test_a_mast_with_a_price_on_members_has_straight_legs():
    section = {"catalogue": "CHS", "most_sections": 4}
    result = judged(bundled("mast-20") | {"section": section, "cost": {"member": 20}}, 4000)
    assert sum(member.length > 12 for member in result.members) >= 3


@pytest.mark.parametrize("seed", [3, *map(long, (0, 1, 2, 4, 5, 6, 7, 12))])
def test_a_random_welded_problem_ends_valid_or_is_refused_with_its_cause(seed):
    tables = welded_design(seed)
    if not cause_of(seed):
        assert design_faults(tables, short_design(tables, 2000)) == []
        return
    with pytest.raises(trusstopo.SolveError, match="turn"):
        short_design(tables)


@pytest.mark.long
def test_a_time_limit_gives_a_valid_truss_that_is_marked_as_stopped():
    result = trusstopo.design(trusstopo.load("girder-36"), time_limit=6)
    assert result.status == "stopped" and design_faults(bundled("girder-36"), result) == []


@pytest.mark.long
def test_a_half_through_bridge_in_space_is_framed_round_its_walkway():
    """The search over bars finds none, since it takes some 180 of them."""
    tables = read_tables(ROOT / "tests" / "data" / "faults" / "half-through-3d.toml")
    result = short_design(tables, 4000)
    assert design_faults(tables, result) == [] and result.frequencies[0] >= 5 * (1 - 1e-8)
