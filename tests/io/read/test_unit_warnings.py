import re

import numpy as np
import pytest
from helpers import girder, short_design
from shared.section_tables import CHECKING

import trusstopo
from trusstopo.cli import main


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("pascals", "material.young = 2.1e+11 is read in kPa"),
        ("kg-with-kN", "If it is in kg/m³, write 7.85"),
        ("g-in-mm", "If it is in m/s², write 9807"),
        ("weight-as-mass", "If it is a weight, write 7.356e-07, with a gravity of 386.1"),
    ],
)
def test_a_wrong_unit_is_named_before_the_search(name, warning, capsys, monkeypatch):
    def stop(*_):
        raise trusstopo.SolveError("no truss")

    monkeypatch.setattr("trusstopo.search.design.designer.design", stop)
    assert main(["design", str(CHECKING / "units" / f"{name}.toml"), "--quiet"]) == 4
    before, after = capsys.readouterr().err.split("error: no truss")
    assert warning in before and warning in after


def test_a_unit_warning_stays_with_the_result():
    result = short_design(girder(units={"length": "m", "force": "kN"}), 200)
    assert "material.young" in result.warnings[0]


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"material": {"young": 210e3}}, "young.* in MPa"),
        ({"material": {"tension": 275}}, "tension.* in MPa"),
        ({"material": {"density": 77e3}}, "density.* a weight"),
        ({"material": {"young": 11e9, "tension": 20e6, "density": 5000}}, "density.* a weight"),
        ({"material": {"young": 1.4e9, "density": 7850}}, "material.young"),
        ({"design": {"gravity": [0, -32.2]}}, "gravity.* in ft"),
        ({"displacement_limits": [{"limit": 20}]}, r"displacement_limits\[1\].limit"),
        ({"section": {"least_area": 100}}, "least_area"),
    ],
)
def test_other_wrong_units(changes, key):
    assert re.search(key, str(trusstopo.Problem(**girder(**changes))))


@pytest.mark.parametrize(
    ("young", "tension", "density", "gravity"),
    [
        (2e9, 45e6, 1140, 9.81),
        (11e9, 14e6, 420, 9.81),
        (70e9, 240e6, 2700, 1.62),
        (400e9, 2e9, 1600, 3.71),
    ],
    ids=["nylon", "timber", "moon", "mars"],
)
@pytest.mark.parametrize(
    ("length", "force", "metres", "newtons"),
    [("m", "N", 1, 1), ("mm", "N", 1e-3, 1), ("ft", "kip", 0.3048, 4448.2)],
)
def test_real_materials_and_planets_get_no_warning(
    young, tension, density, gravity, length, force, metres, newtons
):
    pascals = newtons / metres**2
    material = {
        "young": young / pascals,
        "tension": tension / pascals,
        "density": density * metres**2 / pascals,
    }
    tables = girder(units={"length": length, "force": force}, material=material)
    tables["design"]["gravity"] = -np.array([0, gravity / metres])
    assert "Warning" not in str(trusstopo.Problem(**tables))


@pytest.mark.parametrize("name", trusstopo.examples())
def test_no_bundled_problem_has_a_unit_warning(name):
    assert trusstopo.load(name)._ground.safety_warnings == ()
