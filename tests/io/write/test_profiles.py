import csv
from pathlib import Path

import ezdxf
import meshio
import pytest
from shared.checked_trusses import plane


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
