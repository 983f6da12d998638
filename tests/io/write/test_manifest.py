from pathlib import Path

import pytest
from helpers import solved

import trusstopo
from trusstopo.cli import main


def shown():
    return sorted(path.name for path in Path("d").iterdir() if path.name != ".trusstopo.json")


def test_a_second_truss_clears_the_firsts_outputs_and_nothing_else(capsys):
    assert main(["solve", "B-10", "--out", "d", "--write", "json,stl,table"]) == 0
    assert main(["export", "d", "--write", "vtk"]) == 0
    assert shown() == ["result.json", "truss.stl", "truss.vtk", "volumes.txt"]
    for name in ("volumes.txt", "truss.dxf", "notes.txt", ".deadbeef.truss.png", ".deadbeef.mine"):
        Path("d", name).write_text("the user's, or a draft")
    assert main(["solve", "Viga", "--out", "d", "--write", "json"]) == 0
    assert shown() == [".deadbeef.mine", "notes.txt", "result.json", "truss.dxf", "volumes.txt"]
    out, errors = capsys.readouterr()
    assert "another truss: truss.vtk, truss.stl" in out and "volumes.txt, truss.dxf" in errors


def test_a_result_file_stays_until_another_replaces_it():
    solved("B-10").save("d", "json")
    with pytest.warns(UserWarning, match="also holds result.json"):
        solved("Viga").save("d", "table")
    assert trusstopo.load_result("d").name == "B-10"
