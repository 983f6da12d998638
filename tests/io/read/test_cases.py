import numpy as np
import pytest
from helpers import solve
from shared.loads import RAFTERS, hanger, loaded, roof

import trusstopo


@pytest.mark.parametrize("model", ["plastic", "stress"])
def test_a_factor_on_self_weight(model):
    combinations = {"heavy": {"live": 1.5, "self_weight": 2}, "light": {"live": 1.6}}
    result = solve(hanger(combinations=combinations), model)
    assert result.areas == pytest.approx(30 / (10 - 2 * 2))
    assert result.forces[0] == pytest.approx([50, 32 + 2 * 5])


def test_a_load_case_named_self_weight_keeps_its_meaning():
    tables = hanger(combinations={"all": {"self_weight": 2}})
    tables["loads"][0]["case"] = "self_weight"
    assert solve(tables, "plastic").areas == pytest.approx(40 / (10 - 2))


@pytest.mark.parametrize("model", ["plastic", "stress"])
def test_self_weight_as_the_only_load(model):
    tables = {
        "nodes": {"points": [[0, 0], [2, 2], [4, 0], [6, 2], [8, 0]]},
        "bars": {"pairs": [[1, 2], [2, 3], [3, 4], [4, 5], [2, 4], [1, 3], [3, 5]]},
        "material": {"young": 1000, "tension": 100, "density": 1},
        "supports": [{"nodes": [1, 5], "fix": "xy"}],
        "design": {"gravity": [0, -1], "min_area": 1},
    }
    result = solve(tables, model)
    assert result.status == "optimal" and result.volume == pytest.approx(12 + 8 * 2**0.5)
    assert result.reactions.sum(axis=(0, 1)) == pytest.approx([0, result.volume])
    with pytest.raises(trusstopo.InputError, match="only with design.min_area"):
        solve(tables | {"design": {"gravity": [0, -1]}}, model)


def test_a_moving_load_on_two_rods():
    tables = hanger(nodes={"points": [[0, 4], [0, 0], [3, 2]]}, design={})
    tables["nodes"]["points"].append([3, 4])
    tables["supports"] = [{"where": {"y": 4}, "fix": "xy"}]
    tables["loads"] = [{"nodes": [2, 3], "force": [0, -20], "placement": "each"}]
    result = solve(tables | {"bars": {"pairs": [[1, 2], [3, 4]]}}, "plastic")
    assert result.cases == ("main @ (0, 0)", "main @ (3, 2)")
    assert result.forces == pytest.approx(20 * np.eye(2)) and result.volume == pytest.approx(12)


def test_mirror_loads_adds_the_images_that_are_missing():
    tables = roof(line=RAFTERS[:2], per_length=[1, -2], case="wind")
    tables["loads"].append({"at": [4, 4], "force": [0, -1], "case": "lamp"})
    tables["design"] |= {"symmetry": [{"x": 4}], "mirror_loads": True}
    problem = trusstopo.Problem(**tables)
    assert problem.cases == ("wind", "lamp", "wind, mirrored in x")
    assert loaded(problem, 2) == pytest.approx({(8, 1): -2.5, (6, 2.5): -5, (4, 4): -2.5})
    assert trusstopo.solve(problem).reactions[:, :, 0].sum(axis=1) == pytest.approx([-5, 0, 5])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"service": {"live": {"live": 1}}}, "service.live: a strength case has this name"),
        ({"displacement_limits": [{"limit": 1, "cases": ["lvie"]}]}, "did you mean 'live'"),
        ({"design": {"mirror_loads": True}}, "add design.symmetry"),
        ({"units": {"force": "mN"}}, "units.force: 'mN' is unknown"),
        ({"material": {"poisson": 1}}, "poisson: unknown key; choose from grade, young,"),
        ({"design": {"min_length": 1}}, r"it belongs in \[bars\]"),
        ({"design": {"max_angle": 1}}, "max_angle: unknown key; choose from"),
    ],
)
def test_other_slips_are_named(changes, words):
    with pytest.raises(trusstopo.InputError, match=words):
        trusstopo.Problem(**hanger(**changes))
