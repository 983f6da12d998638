from dataclasses import replace

import numpy as np
import pytest
from helpers import cantilever, solve

import trusstopo
from trusstopo.models.convex import formulations
from trusstopo.structure.symmetry import exact_mirrors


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
