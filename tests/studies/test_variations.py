import pytest
from helpers import cantilever, solve
from shared.bracket import bracket
from shared.misleading import fault

import trusstopo
from trusstopo.studies.variations import require_known, varied


def test_each_quantity_means_what_it_says(problem):
    values = {
        "depth": 3,
        "span": 4,
        "grid": 8,
        "load": 2,
        "limit": 10,
        "joint_cost": 0.1,
        "material.young": 7,
    }
    by_hand = cantilever(
        (8, 4), (4, 3), loads=[{"at": [4, 3], "force": [0, -2]}], design={"joint_cost": 0.1},
        material={"tension": 10, "compression": 5, "young": 7},
    )  # fmt: skip
    assert trusstopo.solve(varied(problem, values)).displacements == pytest.approx(
        solve(by_hand).displacements
    )


def test_a_grid_study_keeps_the_loads():
    problem = fault("stacked-bars")
    for row in trusstopo.study(problem, {"grid": [6, 16]}, "s").rows:
        result = trusstopo.load_result(f"s/{row['result']}")
        loaded = result.loads.any(axis=(0, 2))
        assert result.loads.sum() == pytest.approx(-700e3)
        assert (
            sorted(result.nodes[loaded].tolist())
            == problem.nodes[problem.loads.any(axis=(0, 2))].tolist()
        )


def test_quantities_with_units_are_varied():
    values = {"loads[1].force[1]": "1 kN", "span": "8 m", "depth": 9e3, "load": 2}
    problem = varied(bracket(mass="kg"), values | {"units.length": "mm"})
    assert problem.nodes.tolist() == [[0, 0], [0, 9000], [8000, 0]]
    assert problem.loads[0, 2].tolist() == [2, -60]


def test_a_varied_problem_keeps_the_scale_of_its_masses():
    changes = {"material.density": "8 t/m3", "design.gravity": [0, -10]}
    problem = varied(bracket(mass="kg").replace(changes), {"load": 2})
    assert problem._ground.loading.weights[0] == pytest.approx([0, -80])


@pytest.mark.parametrize(
    ("values", "limits"),
    [
        ({"limit": "177.5 MPa"}, [177.5, 250]),
        ({"material.grade": "S235", "limit": 470e3}, [470, 1000]),
        ({"materials.m12 8.8.tension": "640 MPa"}, [355, 640]),
    ],
)
def test_the_limits_of_grades_and_named_materials_are_varied(values, limits):
    problem = bracket(
        materials={"M12 8.8": {"grade": "S460", "tension": "500 MPa"}},
        groups={"bars": 2, "material": "M12 8.8"},
    )
    for key in values:
        require_known(key)
    areas = trusstopo.solve(varied(problem, values), "plastic").areas
    assert [40e-3, 50e-3] / areas == pytest.approx(limits, 1e-6)


def test_lateral_supports_stretch_and_prices_and_the_joint_rule_vary():
    values = {"span": 18, "cost.member": 5, "joints.rule": "aisc360", "cost.stock_length": "600 cm"}
    values["lateral_supports[2].price"] = 9
    for key in values:
        require_known(key)
    stated = varied(trusstopo.load("girder-36"), values)._ground.stated
    purlins, stays = stated["lateral_supports"]
    assert purlins.points[:, 0] == pytest.approx(range(0, 19, 3)) and stays.price == 9
    assert (stated["cost.member"], stated["joints.rule"]) == (5, "aisc360")
    assert stated["cost.stock_length"] == pytest.approx(6)


@pytest.mark.parametrize("nodes", [[7], [7, 9]])
def test_lateral_supports_keep_their_places_on_another_grid_and_add_no_node(nodes):
    free = trusstopo.load("girder-36").replace({"lateral_supports": None})
    problem = free.replace({"lateral_supports": [{"nodes": nodes, "stiffness": 1e6}]})
    finer = varied(problem, {"grid": 18})
    (support,) = finer._ground.stated["lateral_supports"]
    assert support.points == pytest.approx(problem.nodes[[node - 1 for node in nodes]])
    assert len(finer.nodes) == len(varied(free, {"grid": 18}).nodes)
