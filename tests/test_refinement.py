"""Moved joints and simpler trusses."""

import numpy as np
import pytest
from helpers import cantilever, elastic_stresses, solve, solved
from test_domains import in_l, l_mesh
from verification.random_problems import random_tables

import trusstopo


def assert_sound(refined, start, gain=0.0):
    assert refined.status == "locally_optimal" and refined.lower_bound is None
    assert refined.objective <= (
        1 + 1e-9 - gain
    ) * start.objective and refined.start_objective == pytest.approx(start.objective)
    loaded = [
        {
            (*node, *load.ravel())
            for node, load in zip(r.nodes, r.loads.swapaxes(0, 1))
            if load.any()
        }
        for r in (refined, start)
    ]
    assert loaded[0] == loaded[1] and refined.equilibrium_error < 1e-8
    assert (refined.nodes >= start.nodes.min(axis=0) - 1e-9).all() and (
        refined.nodes <= start.nodes.max(axis=0) + 1e-9
    ).all()


def along_bars(result):
    a, b = result.nodes[result.bars.T]
    return (a + np.linspace(0, 1, 501)[:, None, None] * (b - a)).reshape(-1, a.shape[1])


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
    [("l-shape", 0.004), ("half-wheel", 0.003), ("bracket-3d", 0.01), ("davit", 0.001)],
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


@pytest.mark.parametrize("size", [(2, 1), (2, 1, 1)])
def test_bars_stay_out_of_a_keep_out(size):
    centre = np.array([1.2, 0.3, 0.4][: len(size)])
    tables = cantilever(
        (6, 3, 2)[: len(size)], size, domain={"keep_out": [{"center": centre, "radius": 0.45}]}
    )
    refined = solve(tables, refine=True)
    assert_sound(refined, solve(tables), 1e-3)
    assert np.linalg.norm(along_bars(refined) - centre, axis=1).min() >= 0.45 - 2e-6


def test_bars_stay_in_a_concave_solid():
    l_mesh("hexahedron").write("shape.vtu")
    tables = cantilever(
        (1, 1, 1),
        (2, 1, 1),
        nodes={"mesh": "shape.vtu"},
        loads=[{"at": [2, 0.5, 0.5], "force": [0, -1, -0.4]}],
    )
    refined = solve(tables, refine=True)
    assert_sound(refined, solve(tables), 1e-3)
    assert in_l(along_bars(refined) - 2e-6).all()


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


def test_simplification_beats_a_joint_cost_alone():
    curve = trusstopo.tradeoff(trusstopo.load("cantilever-20x10"))
    assert len(curve.within(0.0048).bars) < 26 and len(curve.within(0.02).bars) <= 8
    assert (np.diff([len(r.bars) for r in curve]) > 0).all() and (
        np.diff([r.objective for r in curve]) < 0
    ).all()
    assert all(np.abs(elastic_stresses(r)).max() <= 1 + 1e-6 for r in curve)
    assert list(curve.plot().axes[0].lines[0].get_xdata()) == [len(r.bars) for r in curve]
