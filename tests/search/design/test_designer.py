"""The search for a design, cut short. Each truss is judged by code that shares none with it."""

import tomllib

import pytest
from helpers import DATA, ROOT, girder, long, short_design
from verification.design_judge import design_faults
from verification.random_designs import random_design

import trusstopo


@pytest.mark.parametrize(
    "changes",
    [
        {"section": {"catalogue": "SHS", "most_sections": 2}, "design": {"symmetry": [{"x": 4}]}},
        {"chords": [{"line": [[0, 0], [8, 0]]}], "design": {"keep": ["joints"]}},
        long({"design": {"min_frequency": 60}, "buckling": {"global": 30, "max_slenderness": 120}}),
    ],
    ids=["catalogue", "chord", "eigenvalues"],
)
def test_a_girder_meets_its_rules(changes):
    tables = girder(**changes)
    result = short_design(tables)
    assert design_faults(tables, result) == [] and result.warnings == ()
    assert result.status == "locally_optimal" and result.mechanisms == 0
    assert result.ideal_volume < result.volume
    assert max(check.utilisation for check in result.checks) <= 1 + 1e-8


@pytest.mark.long
@pytest.mark.parametrize("seed", range(100, 108))
def test_a_random_problem_ends_valid(seed):
    tables = random_design(seed)
    assert design_faults(tables, short_design(tables)) == []


def test_the_judge_can_fail():
    result = short_design(girder(), 600)
    assert design_faults(girder(material={"tension": 260e6}), result) != []
    assert design_faults(girder(design={"min_angle": 61}), result) != []


@pytest.mark.parametrize(
    ("name", "mass"), [("18bar-euler", 6430.529), ("10bar-frequency", 524.451)]
)
def test_sizing_reaches_the_published_optimum(name, mass):
    tables = tomllib.loads((ROOT / "ground_structures" / f"{name}.toml").read_text("utf-8"))
    assert short_design(tables).mass == pytest.approx(mass, abs=6e-4)


def test_ties_alone_are_proved_optimal():
    result = short_design(
        {
            "nodes": {"points": [[-1, 1], [1, 1], [0, 0]]},
            "material": {"young": 1000, "tension": 1},
            "supports": [{"nodes": [1, 2], "fix": "xy"}],
            "loads": [{"nodes": [3], "force": [0, -1]}],
            "design": {"keep": ["joints"]},
        }
    )
    assert result.status == "optimal" and result.volume == pytest.approx(2)


@pytest.mark.long
def test_a_failure_names_the_rule_and_the_excess():
    with pytest.raises(trusstopo.InfeasibleError, match="most_bars.*fewer than 6"):
        short_design(girder(design={"most_bars": 5}))
    tables = girder(section={"areas": [1e-4, 2e-4]}, buckling={"rule": "none", "global": 0})
    with pytest.raises(trusstopo.SolveError, match=r"no truss was found.*stress.*\d"):
        short_design(tables, 500)


def test_a_search_that_ran_out_of_time_does_not_say_that_there_may_be_none():
    problem = trusstopo.load(DATA / "checking" / "sixteen-patterns.json")
    with pytest.raises(
        trusstopo.SolveError, match="within the time limit.*allow more time"
    ) as error:
        trusstopo.design(problem, time_limit=0)
    assert "may be none" not in str(error.value)


def test_a_truss_with_no_freedom_is_refused():
    tables = girder(
        nodes={"points": [[0, 0], [8, 0]]},
        bars={"pairs": [[1, 2]]},
        supports=[{"nodes": [1, 2], "fix": "xy"}],
        loads=[],
        design={"keep": ["bars", "joints"]},
    )
    with pytest.raises(trusstopo.InputError, match="nothing to design"):
        short_design(tables)
