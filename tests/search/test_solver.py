"""Seeded random problems: against the oracles, and against themselves transformed."""

import numpy as np
import pytest
from helpers import long, long_where, solve
from scipy.stats import special_ortho_group
from verification.judge import judge
from verification.random_problems import OPTIONS, STATEMENTS, draw, random_tables

import trusstopo

EACH_OPTION = [(model, option) for model, options in OPTIONS.items() for option in options]
EACH_OPTION += [(model, option) for model, options in STATEMENTS.items() for option in options]
# Campaign seeds, one for each kind of failure that it has found.
ONCE_FAILED = (42, 62, 65, 122, 169, 337, 510)


@pytest.mark.parametrize(("model", "option"), long_where(EACH_OPTION, "implicit"))
@pytest.mark.parametrize("geometry", ["grid", long("grid-3d")])
def test_each_option_alone(model, option, geometry):
    assert (
        judge(random_tables(EACH_OPTION.index((model, option)), model, geometry, {option}))[0]
        == "solved"
    )


@pytest.mark.parametrize("seed", [*range(3), *map(long, (*range(3, 14), *ONCE_FAILED))])
def test_options_in_combination(seed):
    verdict = judge(random_tables(seed, *draw(seed)))
    assert verdict[0] == "solved", verdict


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


@pytest.mark.parametrize("model", long_where(OPTIONS, "implicit"))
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
