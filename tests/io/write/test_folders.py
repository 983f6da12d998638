import json
from pathlib import Path

import pytest
from helpers import HOSTILE, cantilever, solve, solved
from shared.awkward import awkward

import trusstopo
from trusstopo.cli import main
from trusstopo.io.write import folders, tables

NODES = "x,y\n0,0\n0,3\n4,0\n"


def bracket(points):
    tables = cantilever(loads=[{"nodes": [3], "force": [0, -1]}], nodes=points)
    Path("p.json").write_text(json.dumps(tables))


@pytest.mark.parametrize("recorded", [True, False])
def test_export_keeps_the_problems_own_table(recorded, capsys):
    Path("nodes.csv").write_text(NODES)
    bracket({"points": "nodes.csv"})
    assert main(["solve", "p.json", "--out", ".", "--write", "json"]) == 0
    if not recorded:
        Path(".trusstopo.json").unlink()
    assert main(["export", "result.json"]) == 2
    assert "overwritten" in capsys.readouterr().err and Path("nodes.csv").read_text() == NODES


def test_export_keeps_a_mesh_that_was_an_output_once():
    solved("B-10").save(".", "vtu")
    before = Path("truss.vtu").read_bytes()
    bracket({"mesh": "truss.vtu"})
    assert main(["solve", "p.json", "--out", ".", "--write", "json"]) == 0
    assert main(["export", ".", "--write", "vtu"]) == 2
    assert Path("truss.vtu").read_bytes() == before


def test_a_failing_exporter_loses_nothing(monkeypatch):
    def full_disk(solution, path):
        path.write_text("half a fi")
        raise OSError(28, "No space left on device")

    Path("volumes.txt").write_text("the good one")
    monkeypatch.setattr(tables, "write_volumes", full_disk)
    with pytest.raises(trusstopo.OutputError, match="volumes.txt was not written: No space"):
        awkward().save(".", "json,table,vtu")
    assert Path("volumes.txt").read_text() == "the good one"
    assert sorted(path.name for path in Path().iterdir()) == [
        ".trusstopo.json",
        "result.json",
        "truss.vtu",
        "volumes.txt",
    ]


def test_an_input_is_never_overwritten():
    Path("nodes.csv").write_text("x,y\n0,0\n0,1\n2,0\n")
    with pytest.raises(trusstopo.InputError, match="nodes.csv is an input"):
        solve(cantilever(nodes={"points": "nodes.csv"})).save(".")
    assert [path.read_text() for path in Path().iterdir()] == ["x,y\n0,0\n0,1\n2,0\n"]


@pytest.mark.parametrize("name", [HOSTILE, "../../up", "..", "CON", "x" * 999])
def test_a_name_makes_one_folder(name):
    folder = Path(folders.folder_name(name))
    folder.mkdir()
    assert list(Path().iterdir()) == [folder] and folder.name != "CON"
