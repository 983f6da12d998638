from pathlib import Path

import meshio
from helpers import cantilever, short_design, solve
from shared.meshes import FRAME, loaded

import trusstopo


def test_outputs_carry_the_labels():
    Path("m.inp").write_text(FRAME)
    tables = cantilever(nodes={"mesh": "m.inp"}, loads=[{"labels": [5], "force": [0, -1]}])
    solve(tables).save(".", "json,csv,vtu")
    assert trusstopo.load_result(".").labels == ("10", "20", "5")
    assert meshio.read("truss.vtu").point_data["label"].tolist() == [10, 20, 5]
    assert Path("bars.csv").read_text().splitlines()[1].endswith(",10,5")
    assert Path("nodes.csv").read_text().splitlines()[3].endswith(",5")
    design = short_design(tables | {"material": {"young": 1e4, "tension": 1}}, 300)
    assert design.labels[loaded(design)[0]] == "5"
