import re

import numpy as np
import pytest
from helpers import girder, short_design
from shared.actions import two_spans
from shared.bracket import bracket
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


@pytest.mark.parametrize("units", [("m", "kN", "kg"), ("ft", "kip", None), ("in", "lbf", "lb")])
def test_right_grades_and_texts_get_no_warning(units):
    oak = {"young": "11 GPa", "tension": "0.4 MPa", "density": "7 kN/m3"}
    problem = bracket(*units, materials={"oak": oak}, groups={"bars": 1, "material": "oak"})
    for gravity in (True, [0, "-1 m/s2"]):
        assert "Warning" not in str(problem.replace({"design.gravity": gravity}))


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"materials.tie.young": 210e9}, "materials.tie.young = 2.1e+11 is read in kPa"),
        ({"materials.tie.density": 7850}, "materials.tie.density = 7850 is read as a mass"),
        ({"groups[1].tension": 355}, "groups[1].tension = 355 is read in kPa"),
        ({"materials.tie.young": "210 MPa"}, "materials.tie.young = '210 MPa' is not the modulus"),
        ({"material.ultimate": "490 GPa"}, "material.ultimate = '490 GPa' is above the strength"),
        ({"material.density": "7.85 kg/m3"}, "material.density = '7.85 kg/m3' is not the density"),
        ({"design.gravity": [0, "-9.81 mm/s2"]}, "is far from the Earth's"),
        ({"groups[1].area": "15 m2"}, "groups[1].area = '15 m2' is huge"),
    ],
)
def test_slips_in_named_materials_and_texts(changes, warning):
    problem = bracket(materials={"tie": {"grade": "S235"}}, groups={"bars": 2, "material": "tie"})
    assert warning in str(problem.replace(changes))


def test_a_plain_temperature_beside_text_in_the_other_degree():
    problem = bracket("ft", "kip", loads={"temperature": 40})
    per_kelvin = problem.replace({"material.expansion": "12e-6 /K"})
    assert "loads[1].temperature, which is read in °F" in str(per_kelvin)
    per_fahrenheit = problem.replace({"material.expansion": "6.5e-6 /degF"})
    for clear in (problem, per_fahrenheit, per_kelvin.replace({"units.temperature": "F"})):
        assert "Warning" not in str(clear)


def graded(material=None, **tables):
    steel = {"grade": "S275"} | (material or {})
    return trusstopo.Problem(**two_spans(material=steel, **tables))


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"material": {"tension": "2650 MPa"}}, "material.tension"),
        ({"groups": [{"bars": [1], "compression": 2650e6}]}, r"groups\[1\].compression"),
    ],
)
def test_a_limit_far_above_the_grades_strength_is_refused(changes, key):
    words = "it is read as 2650 MPa, which is above the tensile strength of 430 MPa"
    with pytest.raises(trusstopo.InputError, match=f"{key}: {words}"):
        graded(**changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"material": {"tension": 460e6}}, "above the tensile strength"),
        ({"material": {"expansion": 12}}, "expansion = 12 is huge"),
        ({"loads": [{"temperature": "308 K"}]}, "read as a change of 308"),
        ({"loads": [{"nodes": [3], "displacement": [0, -20]}]}, "a huge settlement"),
        (
            {
                "material": {"resistance_factor": 0.9},
                "materials": {"webs": {"grade": "A36", "safety_factor": 1.67}},
                "groups": [{"bars": [8], "material": "webs"}],
                "buckling": {"rule": "aisc360"},
            },
            "The loads can suit only one",
        ),
    ],
)
def test_slips_beside_a_grade_get_a_warning(changes, words):
    assert words in str(graded(**changes))
    assert "Warning" not in str(graded())
