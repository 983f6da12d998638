import meshio
import numpy as np
import pytest
from helpers import cantilever
from scipy.spatial import Delaunay
from verification.random_problems import GEOMETRIES, random_tables

import trusstopo
from trusstopo.models.convex.prices import PlasticPrices
from trusstopo.models.convex.scan import Wanted, scan
from trusstopo.models.kinds import PLASTIC
from trusstopo.models.scales import Scales


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_the_scan_finds_the_worst_of_all_candidates(geometry):
    tables = random_tables(3, "plastic", geometry, {"cases", "weight", "unequal", "symmetry"}, 2)
    ground = Scales(trusstopo.Problem(**tables)._ground, PLASTIC).scaled
    prices = PlasticPrices(ground, np.random.default_rng(0).normal(size=ground.loads.shape))
    active, every = ground.candidates.short(), ground.candidates.all()
    worst = prices.ratios(np.setdiff1d(every, active)).max()
    for wanted in (Wanted(1, 0.0), Wanted(6, 2e-3, reach=0.5)):
        assert scan(prices, active, wanted).worst == worst


def test_a_bound_from_a_scan_that_was_cut_short_still_holds(monkeypatch):
    points = np.indices((9, 4, 7)).reshape(3, -1).T.astype(float)
    cells = Delaunay(points).simplices
    centres = points[cells].mean(axis=1)
    meshio.write(
        "m.vtu", meshio.Mesh(points, [("tetra", cells[(centres[:, 0] < 7) | (centres[:, 2] < 4)])])
    )
    problem = trusstopo.Problem(**cantilever(size=(8, 3, 6), nodes={"mesh": "m.vtu"}))
    monkeypatch.setattr("trusstopo.models.monitor.GRACE", 0.0)
    monkeypatch.setattr("trusstopo.models.assessment.QUICK_BARS", 0)
    stopped = trusstopo.solve(problem, time_limit=0)
    assert stopped.status == "stopped" and "no time to test the truss" in " ".join(stopped.warnings)
    assert (
        0
        < stopped.lower_bound
        < trusstopo.solve(problem, tolerance=1e-3).objective
        < stopped.objective
    )
