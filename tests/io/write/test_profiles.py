import csv
from pathlib import Path

import ezdxf
import meshio
import pytest
from helpers import HOSTILE
from shared.checked_trusses import plane
from shared.imposed_trusses import girder


def test_the_schedule_the_dxf_and_the_mesh_agree_on_the_sections():
    result = plane()
    result.save(".", "schedule,dxf,vtu")
    with Path("schedule.csv").open() as file:
        rows = list(csv.DictReader(file))
    # A = π D² (r - 1) / r² for D / t = r, rounded up.
    assert [(row["section"], row["length"], row["count"]) for row in rows] == [
        ("tube 115.8x5.789", "4.0", "1"),
        ("tube 81.87x4.094", "2.5", "4"),
        ("tube 57.89x2.895", "4.0", "2"),
    ]
    assert sum(float(row["mass"]) for row in rows) == pytest.approx(result.mass)
    texts = {text.dxf.text for text in ezdxf.readfile("truss.dxf").modelspace().query("TEXT")}
    assert texts == {row[key] for row in rows for key in ("mark", "section")}
    assert meshio.read("truss.vtu").cell_data["radius"][0].max() == pytest.approx(0.05789, 1e-3)


def test_bars_of_one_section_and_length_in_two_materials_are_two_items():
    result = girder()
    result.save(".", "schedule")
    rows = list(csv.DictReader(Path("schedule.csv").read_text("utf-8-sig").splitlines()))
    # Bars 6 and 9 are chords of 3 m and 3000 mm², and only the first is of the light alloy.
    light, heavy = (next(row for row in rows if row["bars"] == bar) for bar in ("6", "9"))
    assert light["section"] == heavy["section"]
    assert (light["material"], heavy["material"]) == ("'" + HOSTILE, "")
    assert [float(light["mass"]), float(heavy["mass"])] == pytest.approx([24.3, 70.65])
    assert sum(float(row["mass"]) for row in rows) == pytest.approx(result.mass)
