from pathlib import Path

import numpy as np
from shared.bracket import bracket
from shared.loads import roof

import trusstopo
from trusstopo.cli import main


def test_check_gives_each_resultant_and_draws_the_line(capsys):
    assert main(["check", "roof-24"]) == 0
    rows = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "load snow left (0, -60000) N in all, on 7 of the nodes, centred at (6, 2)" in rows
    assert any(row.startswith("service characteristic (0, -192993.2) N") for row in rows)
    assert Path("results/roof-24/problem.png").exists()
    lines = [c.get_segments() for c in trusstopo.Problem(**roof()).plot().axes[0].collections[:-1]]
    assert any(
        np.allclose(np.diff(s[0], axis=0)[:2], [[4, 3], [4, -3]]) for s in lines if len(s[0]) == 3
    )


def test_check_says_what_a_grade_came_to():
    problem = bracket("ft", "kip", material={"grade": "ASTM A992", "safety_factor": 1.67})
    assert (
        "material A992, young 29000 ksi, tension 50 ksi, compression 50 ksi, ultimate 65 ksi, "
        "density 490 lb/ft³, expansion 6.5e-6/°F, safety factor 1.67"
    ) in " ".join(str(problem).split())


def test_prices_the_joint_rule_and_lateral_supports_are_told():
    problem = trusstopo.load("girder-36")
    beam = {"where": {"x": [6, 12], "y": -4}, "stiffness": 5e5, "twist": 2e3}
    changes = {"lateral_supports[1]": beam, "cost.stock_length": 12}
    text = " ".join(str(problem.replace(changes)).split())
    assert "prices steel 1 per kg, member 40 each, paint 10 per m², stock length 12 m" in text
    assert "joints welded, to EN 1993-1-8" in text
    assert "where x = 6 to 12 and y = -4: stiffness 500,000 N/m, twist 2000 N·m per radian" in text
    assert "lateral support 2 any joint: rigid, on offer at 60 each" in text
