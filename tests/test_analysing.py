import csv
import json
from pathlib import Path

import pytest
from helpers import cantilever, solve

import trusstopo
from trusstopo.cli import main

BRACKET = """
units = { length = "m", force = "N" }
nodes = { points = [[0, 0], [0, 3], [4, 0]] }
material = { young = 210e9, tension = 275e6, density = 7850 }
section = { catalogue = "CHS" }
supports = [{ where = { x = 0 }, fix = "xy" }]
loads = [{ at = [4, 0], force = [0, -30e3] }]
design = { keep = ["bars", "joints"] }
bars = { pairs = [[1, 3], [2, 3]] }
"""


def test_a_flat_truss_in_space_is_analysed():
    tables = cantilever(
        nodes={"points": [[0, 0, 0], [0, 3, 0], [4, 0, 0]]},
        supports=[{"where": {"x": 0}, "fix": "xyz"}],
        loads=[{"nodes": [3], "force": [0, -3, 0]}],
    )
    analysis = trusstopo.analyse(trusstopo.Problem(**tables), [2, 1])
    assert analysis.forces[:, 0] == pytest.approx([-4, 5])
    assert analysis.displacements[0, 2] == pytest.approx([-8, -157 / 3, 0])
    assert solve(tables, 1).objective == pytest.approx((16 + 25) ** 2)
    with pytest.raises(trusstopo.InfeasibleError, match="node 3"):
        trusstopo.analyse(trusstopo.Problem(**tables), [1, 0])


def test_a_design_is_edited_and_checked_again(capsys, monkeypatch):
    monkeypatch.setenv("TRUSSTOPO_CORES", "1")
    Path("b.toml").write_text(BRACKET)
    assert main(["design", "b.toml", "--out", "d", "--write", "json,csv"]) == 0
    saved = json.loads(Path("d/result.json").read_text())
    # The lightest with I = 40 kN × (4 m)² / π²E = 30.9 cm⁴, and with A = 50 kN / 275 MPa.
    assert [bar["section"] for bar in saved["bars"]] == ["CHS 76.1x2.6", "CHS 21.3x3.2"]
    assert main(["analyse", "b.toml", "d", "--write", "none"]) == 0
    table = Path("d/bars.csv")
    table.write_text(table.read_text().replace("CHS 76.1x2.6", "CHS 60.3x2.6"))
    assert main(["analyse", "b.toml", "d/bars.csv", "--write", "schedule", "--out", "c"]) == 5
    assert "FAILS" in capsys.readouterr().out
    with Path("c/schedule.csv").open() as file:
        assert next(csv.DictReader(file))["section"] == "CHS 60.3x2.6"
    saved["bars"][0]["section"] = "CHS 76.1x2.7"
    Path("d/result.json").write_text(json.dumps(saved))
    with pytest.raises(trusstopo.InputError, match="bar 1: the catalogue has no section"):
        trusstopo.analyse(trusstopo.load("b.toml"), "d/result.json")
