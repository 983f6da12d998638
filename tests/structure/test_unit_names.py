import csv
from pathlib import Path

import ezdxf
import meshio
from helpers import solve
from shared.frames import arch

import trusstopo


def test_units_label_every_output():
    tables = arch(units={"length": "mm", "force": "N"})
    tables["material"]["density"] = 2
    result = solve(tables, "plastic")
    result.save("out", "all")
    words = " ".join(str(result).split())
    assert "volume 4 mm³" in words and "mass 8 t" in words and "largest stress (MPa)" in words
    assert trusstopo.load_result("out").units == {"length": "mm", "force": "N"}
    for name in ("volumes.txt", "truss.vtu", "truss.vtk", "solid.vtu", "truss.stl"):
        assert b"Units: mm, N" in Path("out", name).read_bytes()
    assert all(len(meshio.read(f"out/truss.{kind}").points) for kind in ("vtu", "vtk", "stl"))
    with open("out/bars.csv") as file:
        assert next(csv.DictReader(file))["length_unit"] == "mm"
    assert ezdxf.readfile("out/truss.dxf").units == ezdxf.units.MM
    assert "8 t" in result.plot().get_suptitle() and "MPa" in Path("out/report.html").read_text(
        "utf-8"
    )
