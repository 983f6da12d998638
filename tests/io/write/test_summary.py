import csv
import re

import pytest
from shared.bracket import bracket
from shared.checked_trusses import plane
from shared.pratt import again, pratt

import trusstopo
from trusstopo.io.write.summary import summary


def test_figures_say_what_they_leave_out():
    result = again(
        pratt(
            material={"young": 210e6, "tension": 235e3, "density": 7.85},
            design={"gravity": [0, -9.81]},
        )
    )
    text = " ".join(str(result).split())
    assert "of the bare truss" in text and "buckles as a whole, in its plane," in text


def test_the_summary_is_an_engineers():
    lines = str(plane()).splitlines()
    assert lines[1].split() == ["mass", "172.7", "kg"]
    assert re.search(r"strut buckling +0\.\d\d +[\d,]+ N +[\d,]+ N +bar \d", "\n".join(lines))
    assert any("node 5 (8, 0)" in line for line in lines)


def test_results_in_feet_and_kips_read_as_a_handbook_does():
    changes = {"displacement_limits": {"limit": "3/8 in", "directions": "y"}}
    result = trusstopo.analyse(bracket("ft", "kip").replace(changes), 1e-3 / 0.3048**2).result
    text = " ".join(str(result).split())
    assert "mass 155.8 lb material S355 " in text  # 70.65 kg
    assert "7.252 ksi 51.49 ksi" in text and "0.1181 in 0.375 in" in text  # 50 MPa, and 3 mm
    assert "largest stress (ksi) largest displacement (in)" in text and "7.252 0.1219" in text
    assert result.mass == pytest.approx(155.757 / 32174.05, 1e-5)
    rows = csv.DictReader(result.save(".", "schedule")[0].read_text("utf-8-sig").splitlines())
    assert sum(float(row["mass_lb"]) for row in rows) == pytest.approx(155.757, 1e-5)


def test_each_material_has_its_mass():
    oak = {"young": "11 GPa", "tension": "20 MPa", "density": "700 kg/m3"}
    problem = bracket(mass="kg", materials={"oak": oak}, groups={"bars": 1, "material": "oak"})
    text = " ".join(summary(trusstopo.analyse(problem, [1e-2, 1e-3]).result, full=True).split())
    assert "mass 67.25 kg volume 0.045 m³ materials oak: 1 bar, 28 kg S355: 1 bar, 39.25 kg" in text
