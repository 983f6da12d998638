"""Answers that are optimal and could still mislead."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import DATA, cantilever, solve

import trusstopo
from trusstopo.models import check, sizing
from trusstopo.models.counting import candidate_count
from trusstopo.models.kinds import COMPLIANCE
from trusstopo.models.monitor import Monitor
from trusstopo.structure.truss import Truss


def fault(name):
    return trusstopo.load(DATA / "faults" / f"{name}.toml")


def says(result, words):
    return any(words in text for text in result.warnings)


def passes_a_joint(result):
    for a, b in result.nodes[result.bars]:
        for point in result.nodes[np.unique(result.bars)]:
            share = (point - a) @ (b - a) / ((b - a) @ (b - a))
            if 1e-9 < share < 1 - 1e-9 and np.linalg.norm(a + share * (b - a) - point) < 1e-5:
                return True
    return False


def test_a_strut_with_a_free_head_falls_over():
    result = trusstopo.solve(fault("mechanism-silent"))
    assert (
        result.mechanisms == 4 and result.stability.tolist() == [0] and says(result, "push it over")
    )


def test_a_hanging_load_is_a_mechanism_but_stable():
    tables = cantilever(loads=[{"at": [2, 0], "force": [1, 0]}], material={"young": 1e3})
    result = solve(tables)
    assert result.mechanisms == 4 and result.stability.min() == np.inf
    assert says(result, "mechanism") and not says(result, "push it over")


def test_a_missing_mirror_image_is_named():
    problem = fault("mirror-not-carried")
    assert says(trusstopo.solve(problem), "mirror_loads") and "mirror_loads" in str(problem)
    both = trusstopo.solve(problem.replace({"design.mirror_loads": True}))
    assert len(both.cases) == 2 and not says(both, "mirror_loads")


def test_stacked_bars_are_named_and_refinement_merges_them():
    problem = fault("stacked-bars")
    result = trusstopo.solve(problem)
    assert result.objective == pytest.approx(0.0730905, 1e-6)
    assert passes_a_joint(result) and says(result, "on top of each other")
    refined = trusstopo.refine(problem, result)
    assert not passes_a_joint(refined) and refined.objective <= refined.start_objective
    assert says(refined, "Refinement lowered the buckling factor")


def test_no_simplified_truss_has_a_bar_through_a_joint():
    loads = [{"where": {"y": 0}, "force": [0, -1]}]
    supports = [{"at": [0, 0], "fix": "xy"}, {"at": [5, 0], "fix": "y"}]
    tables = cantilever((5, 1), (5, 0.7), loads=loads, supports=supports)
    curve = trusstopo.tradeoff(trusstopo.Problem(**tables))
    assert len(curve) > 1 and not any(map(passes_a_joint, curve))


def test_a_simplification_that_is_stopped_has_its_simplest_trusses_and_says_so():
    def stop(now):
        if now.stage == "refining":
            raise KeyboardInterrupt

    with pytest.raises(trusstopo.Interrupted) as caught:
        trusstopo.tradeoff(trusstopo.Problem(**cantilever((10, 5))), progress=stop)
    curve = caught.value.result
    assert len(curve[0].bars) <= 6 and all(says(result, "unfinished") for result in curve)


def test_a_grid_study_keeps_the_loads():
    problem = fault("stacked-bars")
    for row in trusstopo.study(problem, {"grid": [6, 16]}, "s").rows:
        result = trusstopo.load_result(f"s/{row['result']}")
        loaded = result.loads.any(axis=(0, 2))
        assert result.loads.sum() == pytest.approx(-700e3)
        assert (
            sorted(result.nodes[loaded].tolist())
            == problem.nodes[problem.loads.any(axis=(0, 2))].tolist()
        )


def test_a_vast_displacement_excuses_no_force():
    """Two bars in line share a load along them by their stiffness, and their joint is free."""
    tables = cantilever(
        nodes={"points": [[0, 0], [1, 0], [2, 0]]},
        supports=[{"nodes": [1, 3], "fix": "xy"}],
        loads=[{"nodes": [2], "force": [1, 0]}],
    )
    ground = trusstopo.Problem(**tables)._ground
    truss = sizing.elastic(
        Truss(ground, ground.candidates.all(), np.full(2, 0.5), np.zeros((1, 2)))
    )
    assert check.faults(truss, COMPLIANCE) == []
    moves = truss.displacements + np.array([[0, 0], [0, 1e15], [0, 0]])
    wrong = replace(truss, forces=truss.forces + 0.1, displacements=moves)
    assert "not those of an elastic truss" in check.faults(wrong, COMPLIANCE)[0]


def test_displacement_limits_give_a_bound():
    result = trusstopo.solve(fault("deflection-weak-bound"))
    assert result.status == "optimal" and result.lower_bound == pytest.approx(12.43194, 1e-6)


def test_the_bound_leaves_out_a_case_with_a_load_that_has_no_limit():
    """Pulled up at one joint and down at another, a beam can hold the first still."""
    problem = fault("deflection-weak-bound")
    loose = problem.replace({"loads[2].case": "c1", "displacement_limits[2].directions": "x"})
    plastic = trusstopo.solve(loose.replace({"displacement_limits": None}), "plastic")
    result = trusstopo.solve(loose.replace({"nodes.grid.divisions": [6, 1]}), time_limit=60)
    assert result.lower_bound < 2 * plastic.objective < result.objective


def test_with_no_time_left_the_candidates_are_estimated():
    points = np.random.default_rng(0).random((6000, 2))
    tables = {
        "supports": [{"nodes": [1, 2], "fix": "xy"}],
        "loads": [{"nodes": [3], "force": [0, 1]}],
    }
    problem = trusstopo.Problem(nodes={"points": points}, bars={"max_length": 2}, **tables)
    count, is_exact = candidate_count(problem._ground.candidates, Monitor(0))
    assert not is_exact and count == pytest.approx(6000 * 5999 / 2, 0.02)
