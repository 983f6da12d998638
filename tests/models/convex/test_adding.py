import numpy as np
import pytest
from helpers import cantilever, long, solve
from shared.bridge import CONVEX, assert_optimal, bridge
from verification.judge import judge
from verification.random_problems import GEOMETRIES, random_tables

import trusstopo
from trusstopo.models.convex import adding


@pytest.mark.parametrize(
    "geometry", [name if name in ("grid", "grid-3d", "hole") else long(name) for name in GEOMETRIES]
)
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


def test_member_adding_bridges_a_gap_that_its_first_bars_do_not():
    cluster = np.random.default_rng(0).random((130, 2))
    tables = cantilever(
        nodes={"points": np.r_[cluster, cluster + [9, 0]]},
        supports=[{"where": {"x": [0, 0.2]}, "fix": "xy"}],
        loads=[{"nodes": [260], "force": [0, -1]}],
    )
    assert adding.needs_rounds(trusstopo.Problem(**tables)._ground) and judge(tables)[0] == "solved"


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
