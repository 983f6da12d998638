"""The ways that save time on large problems reach the optimum of the plain way."""

import numpy as np
import pytest
from helpers import cantilever, elastic_stresses, solve
from verification import oracles

import trusstopo
from trusstopo.engine.conic import cells, steps
from trusstopo.linalg import coupled, gram
from trusstopo.models.convex import adding, solver, trimming
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.kinds import MODELS
from trusstopo.search.elastic import starts
from trusstopo.structure import overlap

CONVEX = ["plastic", "compliance"]


def bridge(places, divisions=(8, 2), sideways=0.0, **changes):
    """Pinned at both ends, with a case for an axle at each of these places."""
    loads = [
        {"case": f"{k}", "at": [x, 0], "force": [sideways * np.sign(4 - x), -1]}
        for k, x in enumerate(places)
    ]
    supports = [{"at": [x, 0], "fix": "xy"} for x in (0, 8)]
    return cantilever(divisions, (8, 2), loads=loads, supports=supports, **changes)


def reference(tables, model):
    """On all the candidates, with no symmetry, by HiGHS or Clarabel."""
    ground = trusstopo.Problem(**tables)._ground
    ids = ground.candidates.all()
    properties = ground.properties
    instance = oracles.Instance(
        ground.nodes, ground.candidates.ends(ids), ground.restraints.fixed, ground.loads,
        *properties.limits(ids), ground.loading.weights, properties.joint_cost,
        *properties.bounds(ids),
    )  # fmt: skip
    if properties.groups is not None:
        label = properties.groups.label
        instance.links = [(bar, np.argmax(label == label[bar])) for bar in ids[label >= 0]]
    return (oracles.plastic(instance) if model == "plastic" else oracles.compliance(instance, 1))[0]


def assert_optimal(tables, model):
    result = solve(tables, model)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(reference(tables, model), rel=1e-6)
    return result


def mirrors(tables, model="plastic"):
    return Formulation(trusstopo.Problem(**tables)._ground, MODELS[model]).exact


@pytest.mark.parametrize("model", [*CONVEX, "implicit"])
@pytest.mark.parametrize("divisions", [(8, 2), (4, 3)])
def test_cases_that_mirror_each_other_halve_the_problem(model, divisions):
    tables = bridge([2, 4, 6], divisions, 0.3, material={"compression": 0.6})
    found = [mirror.partner.tolist() for mirror in mirrors(tables, model)]
    assert found == ([] if model == "implicit" else [[2, 1, 0]])
    assert_optimal(tables, model)


def test_a_case_without_its_image_leaves_the_problem_whole():
    assert not mirrors(bridge([2, 4, 5]))
    tables = bridge([2, 6], sideways=0.3)
    tables["loads"][1]["force"][1] *= 1 + 1e-9
    assert not mirrors(tables)


def test_mirrored_cases_carry_their_weight_and_may_repeat():
    tables = bridge([1, 7, 1, 7, 4], material={"density": 0.02}, design={"gravity": [0, -1]})
    assert len(mirrors(tables)) == 1
    assert_optimal(tables, "plastic")


@pytest.mark.parametrize("model", CONVEX)
@pytest.mark.parametrize(
    "forces",
    [
        [[1, 0, -1], [-1, 0, -1], [0, 1, -1], [0, -1, -1]],
        [[1, 2, -1], [-1, 2, -1], [1, -2, -1], [-1, -2, -1]],
        [[1, 2, 0], [1, -2, 0]],  # each plane swaps them, and one reverses them too
    ],
)
def test_two_planes_may_both_swap_cases(model, forces):
    loads = [{"case": f"{k}", "at": [1, 1, 3], "force": force} for k, force in enumerate(forces)]
    supports = [{"where": {"z": 0}, "fix": "xyz"}]
    tables = cantilever((2, 2, 2), (2, 2, 3), loads=loads, supports=supports)
    assert len(mirrors(tables)) == 2
    assert_optimal(tables, model)


@pytest.mark.parametrize("model", CONVEX)
@pytest.mark.parametrize("seed", range(4))
def test_groups_are_priced_whole_in_member_adding(model, seed, monkeypatch):
    monkeypatch.setattr(adding, "ALL_AT_ONCE", 0)
    rng = np.random.default_rng(seed)
    tables = bridge([2, 5][: 1 + seed % 2], (8, 4))
    count = trusstopo.Problem(**tables)._ground.candidates.count
    chosen = (1 + rng.permutation(count)[:360]).reshape(-1, 3).tolist()
    tables["groups"] = [{"bars": bars, "tension": rng.uniform(1, 3)} for bars in chosen]
    tables["groups"][0] = {"bars": chosen[0], "area": 1e-3}
    if model == "plastic":
        tables["groups"][1] |= {"compression": 0, "linked": False}
    result = assert_optimal(tables, model)
    assert max(step.bars for step in result.history) < count


@pytest.mark.parametrize("falls_back", [False, True])
@pytest.mark.parametrize("model", CONVEX)
@pytest.mark.parametrize("places", [range(1, 8), [1, 2, 3, 5, 6]])
def test_cases_eliminated_one_by_one_give_the_optimum(model, places, falls_back, monkeypatch):
    monkeypatch.setattr(cells, "gram_of", lambda *given: coupled.Coupled(*given, falls_back))
    assert_optimal(bridge(places, design={"max_area": 1.2}), model)


def test_a_factor_that_is_too_rough_gives_way_to_an_exact_one(monkeypatch):
    monkeypatch.setattr(cells, "gram_of", lambda *given: coupled.Coupled(*given, True))
    monkeypatch.setattr(coupled, "SHIFT", 1.0)
    assert_optimal(bridge([1, 2, 3, 5]), "plastic")


def test_many_cases_are_eliminated_one_by_one_and_few_together():
    kinds = []
    for count in (2, 24):
        formulation = Formulation(
            trusstopo.Problem(**bridge(np.arange(1, count + 1) / 4, (32, 2)))._ground,
            MODELS["plastic"],
        )
        operators = formulation.operators(formulation.ground.candidates.short())
        kinds.append(type(formulation.cone_program(operators).program.equations.gram))
    assert kinds == [gram.Gram, coupled.Coupled]


def test_single_precision_serves_the_early_steps(monkeypatch):
    tables = cantilever((20, 10), material={"compression": 0.6})
    plain = solve(tables)
    monkeypatch.setattr(gram, "COSTLY", 0)
    rough = solve(tables)
    assert rough.history != plain.history
    assert rough.objective == pytest.approx(plain.objective, rel=1e-9)
    assert rough.lower_bound == pytest.approx(plain.objective, rel=1e-9)


def test_bold_steps_need_fewer_factors(monkeypatch):
    tables = cantilever((30, 15), material={"compression": 0.6})
    modest = solve(tables)
    monkeypatch.setattr(steps, "MODEST", steps.BOLD)
    bold = solve(tables)
    assert bold.objective == pytest.approx(modest.objective, rel=1e-9)
    assert len(bold.history) < len(modest.history)


@pytest.fixture
def trimming_only(monkeypatch):
    monkeypatch.setattr(gram, "COSTLY", 0)
    monkeypatch.setattr(trimming, "MANY_BARS", 0)
    monkeypatch.setattr(trimming, "VAST", 0)
    monkeypatch.delattr(solver, "prune")


@pytest.mark.parametrize("model", CONVEX)
@pytest.mark.parametrize("places", [[3], [1, 2, 5]])
def test_a_large_truss_is_clean_without_being_solved_again(model, places, trimming_only):
    result = assert_optimal(bridge(places, (8, 4), 0.3), model)
    assert result.areas.min() > 1e-6 * result.areas.max()


def test_a_vast_truss_keeps_more_bars_if_the_first_choice_fails(trimming_only, monkeypatch):
    monkeypatch.setattr(trimming, "with_missing_bars", lambda rough, ids, repairs: (ids[1:], None))
    assert_optimal(bridge([3], (8, 4), 0.3), "plastic")


@pytest.mark.parametrize("model", CONVEX)
def test_damped_steps_give_way_to_exact_ones_on_the_promising_bars(model, monkeypatch):
    monkeypatch.setattr(cells, "gram_of", lambda *given: coupled.Coupled(*given, True))
    monkeypatch.delattr(solver, "_final_path")
    assert_optimal(bridge([1, 2, 3, 5, 6]), model)


def test_the_last_steps_are_on_the_promising_bars_if_those_are_few(monkeypatch):
    monkeypatch.setattr(gram, "COSTLY", 0)
    monkeypatch.delattr(solver, "_final_path")
    assert_optimal(bridge([3], (8, 4), 0.3), "plastic")


def test_all_the_bars_take_the_last_steps_if_the_few_fall_short(monkeypatch):
    def on_the_short_bars(rounds):
        formulation = rounds.formulation
        sub = formulation.cone_program(formulation.operators(rounds.ground.candidates.short()))
        return sub, sub.solve(sub.start(rounds.volume), 1e-11, lambda now: False)

    monkeypatch.setattr(solver, "_narrowed", on_the_short_bars)
    assert_optimal(bridge([3], (8, 4), 0.3), "plastic")


def test_a_truss_that_was_solved_again_loses_its_idle_bars(monkeypatch):
    def with_every_bar(formulation, sub, path, target, monitor):
        rough = sub.truss(path[-1].point)
        return rough.resized(rough.areas * np.where(rough.areas > 1e-6, 1, 1e-9))

    monkeypatch.setattr(solver, "prune", with_every_bar)
    result = assert_optimal(bridge([3], (8, 4), 0.3), "plastic")
    assert result.areas.min() > 1e-6 * result.areas.max()


def test_model_2_nears_its_optimum_on_the_areas_alone(monkeypatch):
    tables = bridge([1, 2, 3, 5, 6], material={"compression": 0.6})
    monkeypatch.setattr(starts, "pays", lambda truss: False)
    slow = solve(tables, "stress")
    monkeypatch.setattr(starts, "pays", lambda truss: True)
    quick = solve(tables, "stress")
    assert quick.status == "locally_optimal"
    assert quick.objective <= (1 + 1e-7) * slow.objective
    stresses = elastic_stresses(quick)
    assert stresses.min() >= -0.6 - 1e-7 and stresses.max() <= 1 + 1e-7


@pytest.mark.parametrize("shape", [(12, 9), (5, 4, 6)])
def test_both_searches_find_every_node_that_a_bar_passes_through(shape, monkeypatch):
    monkeypatch.setattr(overlap, "BATCH", 500)
    lattice = np.indices(shape).reshape(len(shape), -1).T
    rng = np.random.default_rng(0)
    bars = rng.integers(len(lattice), size=(400, 2))
    bars = bars[bars[:, 0] != bars[:, 1]]
    nodes = lattice * rng.uniform(0.1, 3, len(shape)) + 1e-11 * rng.normal(size=lattice.shape)
    passed = np.gcd.reduce(lattice[bars[:, 0]] - lattice[bars[:, 1]], axis=1) - 1
    found = [
        sorted(zip(*search(nodes, bars, 1e-8)))
        for search in (overlap.through_nodes, overlap.through_joints)
    ]
    assert found[0] == found[1]
    assert (
        np.bincount([bar for bar, _ in found[0]], minlength=len(bars)).tolist() == passed.tolist()
    )


def test_nodes_in_tight_clusters_need_few_points_along_a_bar():
    """At the spacing within a cluster, this bar would need 1e12 points."""
    centres = np.repeat([[0.0, 0.0], [2.0, 0.0], [1.0, 0.0]], 10, axis=0)
    nodes = centres + 1e-12 * np.random.default_rng(0).normal(size=centres.shape)
    bars, passed = overlap.through_joints(nodes, np.array([[0, 10]]), 1e-9)
    assert set(passed) >= set(range(20, 30)) and not bars.any()
