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
