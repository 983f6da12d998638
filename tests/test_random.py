"""Seeded random problems: against the oracles, and against themselves transformed."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import cantilever, solve
from scipy.stats import special_ortho_group
from verification.judge import judge
from verification.random_problems import GEOMETRIES, OPTIONS, STATEMENTS, draw, random_tables

import trusstopo
from trusstopo.models.convex import adding, formulations
from trusstopo.models.convex.prices import PlasticPrices
from trusstopo.models.convex.scan import Wanted, scan
from trusstopo.models.kinds import PLASTIC
from trusstopo.models.scales import Scales
from trusstopo.structure.symmetry import exact_mirrors

EACH_OPTION = [(model, option) for model, options in OPTIONS.items() for option in options]
EACH_OPTION += [(model, option) for model, options in STATEMENTS.items() for option in options]
# Campaign seeds, one for each kind of failure that it has found.
ONCE_FAILED = (42, 62, 65, 122, 169, 337, 510)


@pytest.mark.parametrize(("model", "option"), EACH_OPTION)
@pytest.mark.parametrize("geometry", ["grid", "grid-3d"])
def test_each_option_alone(model, option, geometry):
    assert (
        judge(random_tables(EACH_OPTION.index((model, option)), model, geometry, {option}))[0]
        == "solved"
    )


@pytest.mark.parametrize("seed", [*range(14), *ONCE_FAILED])
def test_options_in_combination(seed):
    verdict = judge(random_tables(seed, *draw(seed)))
    assert verdict[0] == "solved", verdict


@pytest.mark.parametrize("geometry", GEOMETRIES)
@pytest.mark.parametrize(
    ("model", "options"),
    [
        ("plastic", {"unequal", "joint-cost"}),
        ("plastic", {"cases", "weight", "symmetry"}),
        ("plastic", {"max-area"}),
        ("compliance", {"cases", "symmetry"}),
        ("implicit", set()),
        ("stress", {"unequal"}),
    ],
)
def test_member_adding_gives_the_full_optimum(model, options, geometry, monkeypatch):
    tables = random_tables(7, model, geometry, options, 2 if "3d" not in geometry else 1)
    monkeypatch.setattr(adding, "ALL_AT_ONCE", np.inf)
    full = solve(tables)
    monkeypatch.setattr(adding, "ALL_AT_ONCE", 0)
    monkeypatch.setattr("trusstopo.models.convex.coarse.SMALLEST", 20)
    added = solve(tables)
    assert added.status == "optimal" and added.objective == pytest.approx(full.objective, rel=2e-8)
    assert added.lower_bound <= full.objective * (1 + 1e-10)
    assert added.history[0].bars < full.candidates


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_the_scan_finds_the_worst_of_all_candidates(geometry):
    tables = random_tables(3, "plastic", geometry, {"cases", "weight", "unequal", "symmetry"}, 2)
    ground = Scales(trusstopo.Problem(**tables)._ground, PLASTIC).scaled
    prices = PlasticPrices(ground, np.random.default_rng(0).normal(size=ground.loads.shape))
    active, every = ground.candidates.short(), ground.candidates.all()
    worst = prices.ratios(np.setdiff1d(every, active)).max()
    for wanted in (Wanted(1, 0.0), Wanted(6, 2e-3, reach=0.5)):
        assert scan(prices, active, wanted).worst == worst


def test_member_adding_bridges_a_gap_that_its_first_bars_do_not():
    cluster = np.random.default_rng(0).random((130, 2))
    tables = cantilever(
        nodes={"points": np.r_[cluster, cluster + [9, 0]]},
        supports=[{"where": {"x": [0, 0.2]}, "fix": "xy"}],
        loads=[{"nodes": [260], "force": [0, -1]}],
    )
    assert adding.needs_rounds(trusstopo.Problem(**tables)._ground) and judge(tables)[0] == "solved"


def mirrored_loads(signs, size):
    """For each case, a load and its mirror images, with this parity in every plane."""
    rng, loads = np.random.default_rng(5), []
    for case, sign in enumerate(signs):
        images = [(np.r_[2.0, np.zeros(len(size) - 1)], rng.normal(size=len(size)))]
        for axis in range(1, len(size)):
            flip = np.where(np.arange(len(size)) == axis, -1, 1)
            images += [(at + (flip < 0), sign * flip * force) for at, force in images]
        loads += [{"at": at, "force": force, "case": str(case)} for at, force in images]
    return loads


@pytest.mark.parametrize("model", ["plastic", "compliance", "implicit"])
@pytest.mark.parametrize("divisions", [(5, 4), (4, 3), (2, 2, 3)])
@pytest.mark.parametrize(
    ("signs", "design"),
    [((1,), {}), ((-1,), {}), ((1, -1), {}), ((-1,), {"max_area": 0.9, "min_area": 1e-4})],
)
def test_automatic_symmetry_gives_the_unreduced_optimum(
    model, divisions, signs, design, monkeypatch
):
    size = (2, 1, 1)[: len(divisions)]
    tables = cantilever(
        divisions, size, loads=mirrored_loads(signs, size), design=design, material={"tension": 9}
    )
    assert len(exact_mirrors(trusstopo.Problem(**tables)._ground)) == len(size) - 1
    reduced = solve(tables, model)
    monkeypatch.setattr(formulations, "exact_mirrors", lambda ground, swaps: ())
    assert reduced.status == "optimal" and reduced.objective == pytest.approx(
        solve(tables, model).objective, rel=2e-8
    )


@pytest.mark.parametrize(
    "change",
    [
        {"loads[1].force": [1e-9, -1]},
        {"material.compression": 1 + 1e-9},
        {"supports[1].where.y": [0, 0.9]},
        {"domain.keep_out": [{"center": [0.95, 0.25], "radius": 0.01}]},
        {"material.density": 1e-6, "design.gravity": [1, 0]},
    ],
)
def test_nearly_symmetric_is_not_symmetric(change):
    problem = trusstopo.load("cantilever-20x10")
    ground = problem._ground
    assert len(exact_mirrors(ground)) == 1 and exact_mirrors(problem.replace(change)._ground) == ()
    nodes = ground.nodes + 1e-9 * (np.arange(len(ground.nodes)) == 50)[:, None]
    assert exact_mirrors(replace(ground, candidates=replace(ground.candidates, nodes=nodes))) == ()


def transformed(problem, model, order, turn, shift=0.0, length=1.0, force=1.0, modulus=1.0):
    nodes, loads, axes = problem.nodes[order], problem.loads[:, order], problem.nodes.shape[1]
    return trusstopo.solve(
        trusstopo.Problem(
            nodes={"points": length * (nodes @ turn + shift)},
            material={"young": modulus, "tension": modulus, "compression": modulus / 2},
            supports=[{"nodes": np.flatnonzero(problem.fixed[order, 0]) + 1, "fix": "xyz"[:axes]}],
            loads=[
                {"case": str(k), "nodes": [n + 1], "force": force * loads[k, n] @ turn}
                for k, n in np.argwhere(loads.any(axis=2))
            ],
            design={"volume": length**3},
        ),
        model,
    )


@pytest.mark.parametrize("model", OPTIONS)
@pytest.mark.parametrize("geometry", ["grid", "scattered-3d"])
def test_the_optimum_ignores_numbering_placement_and_units(model, geometry):
    problem = trusstopo.Problem(
        **random_tables(11, model, geometry, set() if model == "stress" else {"cases"})
    )
    rng, (count, axes) = np.random.default_rng(4), problem.nodes.shape
    plain = transformed(problem, model, np.arange(count), np.eye(axes)).objective
    for length, force, modulus in [(1, 1, 1), (1e-6, 1e9, 1), (1e9, 1, 1e-6), (1e3, 1e-6, 1e9)]:
        turn = (
            special_ortho_group.rvs(axes, random_state=rng)
            * np.r_[rng.choice([-1, 1]), np.ones(axes - 1)]
        )
        result = transformed(
            problem,
            model,
            rng.permutation(count),
            turn,
            100 * rng.normal(size=axes),
            length,
            force,
            modulus,
        )
        unit = (
            force**2 / (modulus * length)
            if model in ("compliance", "implicit")
            else force * length / modulus
        )
        assert result.status == "optimal" and result.objective / unit == pytest.approx(
            plain, rel=2e-8
        )


@pytest.mark.parametrize("model", ["plastic", "compliance"])
def test_more_candidates_are_never_worse(model):
    tables = random_tables(2, model, "grid", {"cases"}, 2)
    optima = np.array(
        [solve(tables | {"bars": {"max_length": reach}}).objective for reach in (0.45, 0.7, 1.2, 9)]
    )
    assert (np.diff(optima) <= 1e-8 * optima[0]).all() and optima[-1] < optima[0]


@pytest.mark.parametrize("name", ["steel-bridge", "ten-bar"])
def test_the_same_input_gives_the_same_output(name):
    first, second = (trusstopo.solve(trusstopo.load(name)) for _ in range(2))
    assert np.array_equal(first.bars, second.bars) and np.array_equal(first.forces, second.forces)


def test_a_chain_that_is_singular_to_rounding_still_gives_a_valid_truss():
    result = solve(random_tables(397, *draw(397)))
    assert result.equilibrium_error < 1e-8 and result.gap < 1e-4
