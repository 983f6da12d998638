import pytest
from matplotlib.quiver import Quiver
from shared.imposed_trusses import STEEL

import trusstopo
from trusstopo.io.write.problem_picture import draw_problem
from trusstopo.problem import ground_of


def picture(*loads):
    problem = trusstopo.Problem(
        units={"length": "m", "force": "N"},
        nodes={"points": [[0, 0], [4, 0], [2, 2]]},
        bars={"pairs": [[1, 2], [1, 3], [2, 3]]},
        material=STEEL,
        supports=[{"nodes": [1], "fix": "xy"}, {"nodes": [2], "stiffness": [0, 1e6]}],
        loads=list(loads),
    )
    return draw_problem(ground_of(problem))


def test_a_temperature_and_a_settlement_are_named():
    figure = picture(
        {"temperature": 30, "bars": [2], "case": "sun"},
        {"nodes": [2], "displacement": [0, -0.01], "case": "mine"},
    )
    labels = {text.get_text() for text in figure.legends[0].get_texts()}
    assert {"spring", "temperature +30 °C: sun", "settlement (0, -0.01) m: mine"} <= labels


def test_a_pressure_on_a_gable_leans_with_each_slope():
    figure = picture({"line": [[0, 0], [2, 2], [4, 0]], "pressure": 1e3})
    (arrows,) = figure.findobj(Quiver)
    assert sorted(arrows.U / arrows.V) == pytest.approx([-1, 0, 1])


def test_lateral_supports_prices_and_the_joint_rule_are_shown():
    triangle = [[6, -1], [12, -1], [9, -3]]
    supports = [
        {"at": [3, 0]},
        {"polygon": triangle, "price": 5},
        {"where": {"y": -4}},
        {"price": 9},
    ]
    figure = trusstopo.load("girder-36").replace({"lateral_supports": supports}).plot()
    legend = {text.get_text() for text in figure.legends[0].texts}
    assert {"held sideways", "hold on offer at 9, at any joint"} <= legend
    assert "member 40 each" in figure.get_suptitle() and "EN 1993-1-8" in figure.get_suptitle()
    shaded = (each for each in figure.axes[0].collections if each.get_alpha() == 0.3)
    polygon, line = (set(map(tuple, each.get_segments()[0].round(9))) for each in shaded)
    assert polygon == set(map(tuple, triangle)) and line == {(0, -4), (36, -4)}
