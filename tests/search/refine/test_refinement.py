import numpy as np
import pytest
from helpers import cantilever, elastic_stresses, long, solve, solved
from shared.refinement import along_bars, assert_sound
from verification.random_problems import random_tables

import trusstopo


def test_refinement_leaves_the_joints_of_an_existing_bar():
    tables = cantilever((2, 2), (2, 1), loads=[{"at": [2, 0.5], "force": [0, -1]}])
    number = trusstopo.Problem(**tables).candidates().tolist().index([2, 5]) + 1
    refined = solve(tables | {"groups": [{"bars": [number], "area": 0.1}]}, refine=True)
    ends = refined.nodes[refined.bars[refined.areas == 0.1]]
    assert ends.tolist() == [[[0, 1], [1, 1]]]


def test_refinement_keeps_to_min_length():
    refined = solve(cantilever((8, 4), bars={"min_length": 0.4}), refine=True)
    assert refined.objective < refined.start_objective and refined.lengths.min() > 0.4 - 1e-6


@pytest.mark.long
def test_the_cantilever_beats_a_grid_of_14_times_the_candidates():
    start = solved("cantilever-20x10")
    refined = trusstopo.refine(trusstopo.load("cantilever-20x10"), start)
    assert_sound(refined, start)
    assert (
        7.0247 < refined.objective <= 7.0454
        and (refined.nodes[refined.fixed.any(axis=1), 0] == 0).all()
    )
    assert np.abs(elastic_stresses(refined)).max() <= 1 + 1e-6


@pytest.mark.parametrize(
    ("name", "gain"),
    [("l-shape", 0.004), ("half-wheel", 0.003), ("bracket-3d", 0.01), long("davit", 0.001)],
)
def test_the_gain_on_other_shapes(name, gain):
    refined = solved(name, refine=True)
    assert_sound(refined, solved(name), gain)
    if name == "l-shape":
        assert along_bars(refined).min(axis=1).max() <= 0.5 + 2e-6
    if name == "half-wheel":
        assert (
            refined.nodes[refined.fixed.any(axis=1)].tolist() == [[0, 0], [20, 0]]
            and refined.objective > 10 * np.pi
        )


@pytest.mark.parametrize("model", [1, 2, 3])
def test_models_with_one_case(model):
    refined = (
        solved("unequal-limits", model, refine=True)
        if model == 2
        else solved("B-9x9", model, refine=True)
    )
    assert_sound(
        refined, solved("unequal-limits", 2) if model == 2 else solved("B-9x9", model), 0.005
    )
    assert elastic_stresses(refined) == pytest.approx(
        refined.stresses, abs=1e-5 * np.abs(refined.stresses).max()
    )
    with pytest.raises(trusstopo.InputError, match="use model 'plastic'"):
        solved("B-10", model, refine=True)


@pytest.mark.parametrize(
    "options",
    [
        {"cases", "symmetry"},
        {"cases", "weight", "unequal"},
        {"cases", "joint-cost", "max-area"},
        {"groups"},
    ],
)
def test_options_hold(options):
    tables = random_tables(1, "plastic", "grid", options)
    refined = solve(tables, refine=True)
    assert_sound(refined, solve(tables), 1e-4)
    assert refined.utilisation.max() <= 1 + 1e-8
    if "symmetry" in options:
        middles = np.c_[refined.nodes[refined.bars].mean(axis=1), refined.areas]
        images = middles * [1, -1, 1] + [0, 1, 0]
        assert np.abs(middles - images[:, None]).max(axis=2).min(axis=1).max() < 1e-7


def test_a_chain_becomes_one_bar():
    refined = solve(cantilever(loads=[{"at": [2, 0], "force": [1, 0]}]), refine=True)
    assert refined.nodes == pytest.approx(np.array([[0, 0], [2, 0]]), abs=1e-9)
    assert (len(refined.bars), refined.objective) == (1, pytest.approx(2))


def test_another_problems_result_is_refused():
    with pytest.raises(trusstopo.InputError, match="not a truss of this problem"):
        trusstopo.refine(trusstopo.load("half-wheel"), solved("l-shape"))
