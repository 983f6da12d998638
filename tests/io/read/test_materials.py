"""Named materials, on a bracket: bar 1 is a strut of 4 m with 40 kN, bar 2 a tie of 5 m with 50."""

import numpy as np
import pytest

import trusstopo
from trusstopo.errors import InputError
from trusstopo.problem import ground_of
from trusstopo.structure.symmetry import exact_mirrors

TIMBER = {"young": 11e9, "tension": 14e6, "compression": 20e6, "density": 420}
STEEL = {"young": 210e9, "tension": 250e6, "density": 7850}


def bracket(**changes):
    tables = {
        "units": {"length": "m", "force": "N"},
        "nodes": {"points": [[0, 0], [0, 3], [4, 0]]},
        "bars": {"pairs": [[1, 3], [2, 3]]},
        "supports": [{"nodes": [1, 2], "fix": "xy"}],
        "loads": [{"nodes": [3], "force": [0, -30e3]}],
        "material": TIMBER,
        "materials": {"Tie 8.8": STEEL},
        "groups": [{"bars": [2], "material": "tie 8.8"}],
        "buckling": {"rule": "none"},
        "design": {"keep": ["bars", "joints"]},
    }
    return trusstopo.Problem(**tables | changes)


def all_named(**changes):
    groups = [{"bars": [2], "material": "steel"}, {"bars": [1], "material": "timber"}]
    materials = {"timber": TIMBER, "steel": STEEL}
    return bracket(**{"material": None, "materials": materials, "groups": groups} | changes)


def tie_of(problem):
    properties = ground_of(problem).properties
    return properties.materials[properties.groups.material[1]]


@pytest.mark.parametrize("make", [bracket, all_named])
def test_each_bar_has_its_own_material(make):
    result = trusstopo.design(make())
    assert result.areas == pytest.approx([40e3 / 20e6, 50e3 / 250e6], 1e-5)
    assert result.mass == pytest.approx(420 * 4 * 2e-3 + 7850 * 5 * 2e-4, 1e-5)
    sag = 20e6 / 11e9 * 4 * 4 / 3 + 250e6 / 210e9 * 5 * 5 / 3
    assert result.displacements[0, 2, 1] == pytest.approx(-sag, 1e-5)
    assert trusstopo.solve(make(), "plastic").areas == pytest.approx(result.areas, 1e-5)


@pytest.mark.parametrize("make", [bracket, all_named])
def test_each_bar_has_its_own_weight(make):
    result = trusstopo.analyse(make().replace({"design.gravity": [0, -10]}), [1e-2, 1e-3])
    assert result.result.reactions[0, :, 1].sum() == pytest.approx(30e3 + 10 * (16.8 + 39.25))


@pytest.mark.parametrize(
    ("common", "own", "struts", "expected"),
    [
        (1.3, None, None, (1.3, 1.3)),
        (1.3, 1.1, None, (1.1, 1.1)),
        (None, 1.1, 1.2, (1.1, 1.2)),
        (None, 1.3, 1.2, (1.3, 1.3)),
    ],
)
def test_factors(common, own, struts, expected):
    keys = ("material.safety_factor", "materials.tie 8.8.safety_factor", "buckling.safety_factor")
    tie = tie_of(bracket().replace(dict(zip(keys, (common, own, struts)))))
    assert (tie.factor.value, tie.strut_factor.value) == expected


def test_a_group_overrides_its_material_and_takes_the_common_ends():
    tie = tie_of(bracket().replace({"groups[1].tension": 1e8, "buckling.length_factor": 0.9}))
    assert (tie.tension, tie.compression, tie.ends.length_factor) == (1e8, 1e8, 0.9)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"materials.Tie 8.8.young": None},
            r"materials.Tie 8.8.young: missing, though \[material\]",
        ),
        ({"materials.Tie 8.8.tension": None}, "materials.Tie 8.8.tension: missing"),
        ({"material.density": None}, r"material.density: missing, though \[materials.Tie 8.8\]"),
        ({"material": None}, "material.young: missing"),
        ({"groups[1].material": "tie 88"}, r"groups\[1\]: there is no material 'tie 88'; did you"),
        ({"materials.Tie 8.8": None}, r"add a table \[materials.tie 8.8\]"),
        ({"materials.Tie 8.8.yung": 1}, "materials.Tie 8.8.yung: unknown key"),
        ({"materials": {"a": STEEL, "A": STEEL}}, "materials.A: given twice"),
        ({"materials": STEEL}, "materials.young: .* is not a table"),
        ({"materials": [STEEL]}, "materials: .* is not a table"),
    ],
)
def test_faults(changes, message):
    with pytest.raises(InputError, match=message):
        bracket().replace(changes)


def test_an_unused_material_gets_a_warning_and_needs_nothing():
    problem = bracket().replace({"materials.No. 2": {"young": 9e9}})
    assert "[materials.No. 2] is not used" in str(problem)
    assert "not used" not in str(bracket())


def test_bars_of_other_materials_are_no_mirror_images():
    def mirrors(**other):
        problem = bracket(
            nodes={"points": [[0, 0], [8, 0], [4, 3]]},
            materials={"tie 8.8": TIMBER | other},
        )
        return len(exact_mirrors(ground_of(problem)))

    assert (mirrors(), mirrors(young=9e9), mirrors(density=500)) == (1, 0, 0)


def test_mirrored_bars_share_the_area_that_the_weaker_needs():
    problem = bracket(nodes={"points": [[0, 0], [8, 0], [4, 3]]})
    for weaker in (1, 2):
        changed = problem.replace({"design.symmetry": {"x": 4}, "groups[1].bars": [3 - weaker]})
        for result in (trusstopo.design(changed), trusstopo.solve(changed, "plastic")):
            assert np.allclose(result.areas, 25e3 / 20e6, 1e-5, 0)


def test_a_bar_that_is_not_listed_takes_no_named_material():
    pairs = {"pairs": [[1, 3], [2, 3], [1, 2]]}
    braced = trusstopo.analyse(bracket(bars=pairs), 1e-2).result
    with pytest.raises(InputError, match="material.tension: missing, and bar 3"):
        trusstopo.analyse(all_named(), braced)
