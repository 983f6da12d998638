import json
from pathlib import Path

import pytest
from helpers import cantilever
from shared.csv_project import at

import trusstopo


def test_all_faults_come_in_one_go():
    tables = cantilever(
        material={"young": -2, "densty": 1},
        loads=at([2, 0], [1, 2, 3]) + at([7, 7]),
        combinations={"c": {"wind": 1}},
    )
    tables["supports"].append({"nodes": [0], "fix": "x"})
    Path("p.json").write_text(json.dumps(tables))
    with pytest.raises(trusstopo.InputError) as caught:
        trusstopo.load("p.json")
    keys = sorted(
        line.split(": ")[1]
        for line in str(caught.value).splitlines()
        if line.startswith("p.json: ")
    )
    assert keys == [
        "combinations.c",
        "loads[1]",
        "loads[2]",
        "material.densty",
        "material.young",
        "supports[2]",
    ]
