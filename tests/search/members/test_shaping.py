import numpy as np
import pytest
from scipy.optimize import minimize
from shared.members import screens_of, warren, welded

from trusstopo.search.members.shaping import Shaper
from trusstopo.structure.members import members_of

PLAIN = {"joints": None, "lateral_supports": None, "buckling": {"rule": "none"}}


def exact(tables, reach=0.0, **how):
    screens = screens_of(tables)
    design = warren(screens, **how)
    shaper = Shaper(screens, design)
    model = shaper.tied(design, reach) if reach else shaper.shaped(shaper.model(design))
    return screens, shaper.exact(model.design)


@pytest.mark.parametrize("depth", [0.35, 1.8])
def test_shaping_reaches_the_optimum_that_slsqp_finds(depth):
    screens = screens_of(welded(**PLAIN))
    design = warren(screens, depth=depth)

    def screened(x):
        nodes = design.nodes.copy()
        nodes[5:] = np.c_[[x[1], x[2], 12 - x[2], 12 - x[1]], [-x[0]] * 4]
        return screens.whole(screens.batch(design, nodes=nodes[None]))

    rules = {"type": "ineq", "fun": lambda x: 1 - screened(x).rows[0]}
    bounds = [(0.2, 2), (0.5, 3.5), (3.6, 5.9)]
    best = minimize(
        lambda x: screened(x).costs[0] / 100, [1, 1.5, 4.5], bounds=bounds, constraints=rules
    )
    shaper = Shaper(screens, design)
    model = shaper.model(design)
    for _ in range(4):
        model = shaper.shaped(shaper.model(model.design))
    found = shaper.exact(model.design)
    assert best.success and found.violation == 0
    assert found.cost == pytest.approx(100 * best.fun, rel=2e-3)


def test_the_joints_stay_in_the_design_space_whatever_it_would_save():
    sections = ("SHS 40x40x2.6", "SHS 100x100x5")
    _, design = exact(welded(**PLAIN), depth=1.5, sections=sections)
    assert design.violation > 0 and design.nodes[:, 1].min() == pytest.approx(-2, abs=1e-5)


def test_a_price_on_marks_keeps_the_braces_equally_long():
    counts = []
    for mark in (0, 100):
        screens, design = exact(welded(**PLAIN, cost={"mark": mark}))
        counts.append(len(np.unique(members_of(design.truss(screens.stock)).marks)))
    assert counts[0] > counts[1] == 3


def test_a_member_just_over_the_stock_length_is_shortened():
    tables = welded(**PLAIN, cost={"member": 200, "stock_length": 6})
    screens, design = exact(tables, reach=0.6)
    assert design.violation == 0 and design.nodes[8, 0] - design.nodes[5, 0] <= 6 + 1e-5
