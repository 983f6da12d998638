"""Grades and quantities with units give the same truss in any [units]."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from shared.bracket import bracket

import trusstopo
from trusstopo.errors import InputError
from trusstopo.problem import ground_of

SYSTEMS = [("m", "kN", None), ("m", "kN", "kg"), ("ft", "kip", "lb"), ("mm", "N", "kg")]
POUND = 0.45359237


@pytest.mark.parametrize("units", SYSTEMS)
def test_mass_weight_and_frequency_are_right_under_any_label(units):
    changes = {"design.gravity": True, "masses": {"nodes": 3, "mass": "2 tonne"}}
    problem = bracket(*units).replace(changes)
    names = ground_of(problem).units
    result = trusstopo.analyse(problem, 1e-3 / names.metres**2).result
    kilograms = {None: 1e3, "kg": 1, "lb": POUND}[units[2]]
    assert result.mass * kilograms == pytest.approx(7850 * 9e-3)
    assert result.reactions[0, :, 1].sum() * names.newtons == pytest.approx(30e3 + 70.65 * 9.80665)
    stiffness = 210e6 * (np.outer([1, 0], [1, 0]) / 4 + np.outer([0.8, -0.6], [0.8, -0.6]) / 5)
    circular = np.sqrt(np.linalg.eigvalsh(stiffness) / (2000 + 70.65 / 3))
    assert result.frequencies == pytest.approx(circular / (2 * np.pi))


def test_a_design_for_a_frequency_does_not_depend_on_the_label():
    changes = {"design.min_frequency": "12 Hz", "masses": {"nodes": 3, "mass": "2 t"}}
    tonnes, kilograms = (trusstopo.design(bracket(mass=m).replace(changes)) for m in (None, "kg"))
    assert kilograms.frequencies[0] == pytest.approx(12, 1e-4)
    assert kilograms.mass == pytest.approx(1e3 * tonnes.mass, 1e-4)


def test_a_grade_in_us_units():
    material = ground_of(bracket("ft", "kip", "lb", material={"grade": "A500 Gr. C"})).material
    values = (material.young, material.compression, material.ultimate, material.density)
    assert values == pytest.approx((4_176_000, 7200, 62 * 144, 490), 1e-12)
    assert (material.grade, material.expansion) == ("A500 C", pytest.approx(6.5e-6))


def test_a_grade_loses_strength_with_thickness_unless_a_limit_is_stated():
    def limits(changes):
        materials = ground_of(bracket("mm", "N").replace(changes)).properties.materials_of(
            np.zeros(3, int)
        )
        return (materials.limits[1] * materials.thick_shares(np.array([40, 41, 81]))[0]).tolist()

    assert limits({}) == pytest.approx([355, 335, 0])
    assert limits({"material.tension": "200 MPa"}) == [200] * 3
    assert limits({"groups": {"bars": 1, "tension": 200}}) == [200] * 3


def test_replacing_converts_anew():
    problem = bracket().replace({"units.length": "mm", "loads[1].force[1]": "2 kN"})
    assert problem.nodes.tolist() == [[0, 0], [0, 3000], [4000, 0]]
    assert problem.replace({"units.force": "N"}).loads[0, 2].tolist() == [2e3, -30e3]
    assert ground_of(problem.replace({"material.grade": "S235"})).material.tension == 0.235


@pytest.mark.parametrize("degree", [None, "C", "F"])
def test_a_rise_is_a_difference(degree):
    loads = [{"temperature": "72 degF"}]
    problem = bracket("ft", "kip", loads=loads).replace({"units.temperature": degree})
    moves = trusstopo.analyse(problem, 0.01).displacements
    assert moves[0, 2, 0] == pytest.approx(40 * 12e-6 * 4 / 0.3048)


def test_a_pressure_has_the_dimension_of_its_place():
    line = {"line": [[0, 0], ["4 m", 0]], "pressure": "2 N/mm"}
    assert bracket(loads=line).loads.sum() == pytest.approx(-8)
    with pytest.raises(InputError, match="pressure: '2 kPa' is not a force over a length"):
        bracket(loads=line | {"pressure": "2 kPa"})
    slab = trusstopo.Problem(
        units={"length": "m", "force": "N"},
        nodes={"grid": {"size": ["200 cm", "3 m", "1 m"], "divisions": [1, 1, 1]}},
        supports={"where": {"z": ["-1 mm", "1 mm"]}, "fix": "xyz"},
        loads={"polygon": [[0, 0, 1], [2, 0, 1], [2, 3, 1], [0, 3, 1]], "pressure": "2 kPa"},
    )
    assert slab.loads.sum() == pytest.approx(-12e3) and slab.fixed.sum() == 12


def test_paths_and_numbers_in_quotes_stay_what_they_are():
    Path("3 m.csv").write_text("x,y\n0,0\n0,3\n4,0\n")
    problem = bracket(nodes={"points": "3 m.csv"}, loads={"nodes": 3, "force": ["1e1", "2000 N"]})
    assert problem.loads[0, 2].tolist() == [10, 2]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"material.young": "210 kN"}, "material.young: '210 kN' is not a stress, such as"),
        ({"material.young": "-2 GPa"}, "material.young: '-2 GPa' must be greater than zero"),
        ({"material.young": "1e999 GPa"}, "material.young: '1e999 GPa' is not a finite"),
        ({"loads[1].force": "3 kN"}, r"loads\[1\].force: '3 kN' is not a vector"),
        ({"material.safety_factor": "2 m"}, "safety_factor: '2 m' is not a number"),
        ({"material.grade": "GL24h"}, "material.grade: 'GL24h' is unknown"),
        ({"units": None}, "nodes.points: '3 m' needs units.length"),
        ({"units.force": None}, "material.grade: S355 needs units.force"),
        ({"units.mass": "bags"}, "material.grade: S355 gives a mass, and units.mass = 'bags'"),
        ({"units.mass": "kg", "masses": {"nodes": 3, "mass": 5}}, r"masses\[1\].mass: beside"),
        ({"units.mass": "kg", "materials.oak.density": 700}, "materials.oak.density: beside"),
        ({"design.gravity": "9.81 m/s2"}, "design.gravity: '9.81 m/s2' is not a vector"),
    ],
)
def test_faults(changes, message):
    with pytest.raises(InputError, match=message):
        bracket().replace(changes)


def test_one_faulty_unit_is_one_fault():
    with pytest.raises(InputError) as error:
        bracket(force="stone")
    assert len(error.value.args) == 1


def test_plain_densities_keep_their_meaning_under_a_label():
    problem = bracket(mass="kg").replace({"material.density": 7.85, "design.gravity": [0, -10]})
    assert ground_of(problem).loading.weights.tolist() == [[0, -78.5]]


def test_gravity_as_a_flag():
    assert ground_of(bracket().replace({"design.gravity": False})).loading.weights is None
    with pytest.raises(InputError, match="gravity = true needs units.length"):
        trusstopo.load("B-10").replace({"design.gravity": True, "material.density": 1})


def test_pint_is_imported_only_for_text():
    code = """if True:
        import sys, trusstopo
        changes = {"units": {"length": "m", "force": "N"}, "material": {"grade": "A36"}}
        trusstopo.load("B-10").replace(changes)
        assert "pint" not in sys.modules"""
    subprocess.run([sys.executable, "-c", code], check=True)
