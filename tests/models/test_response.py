import numpy as np
import pytest
from helpers import cantilever, solve
from shared.loads import hanger
from shared.rod import rod


@pytest.mark.parametrize("model", ["plastic", "compliance"])
def test_a_load_within_the_error_of_the_check_moves_no_mechanism(model):
    """The rod has an area of 1 and a free foot, which is pushed aside by next to nothing."""
    tables = rod(-10, design={"volume": 4})
    tables["supports"].pop()
    tables["loads"][0]["force"][0] = 1e-10
    assert solve(tables, model).displacements[0, 1] == pytest.approx([0, -0.04], abs=1e-9)


def test_a_case_that_the_supports_take_whole_moves_nothing():
    tables = cantilever((6, 3), material={"compression": 0.6})
    tables["loads"] = [
        {"case": case, "at": at, "force": [0.3, -1]}
        for case, at in [("tip", [2, 0]), ("top", [1, 1]), ("wall", [0, 0])]
    ]
    assert not solve(tables, "plastic").displacements[2].any()


def test_a_service_combination_limits_displacements_but_not_strength():
    service = {"rare": {"live": 3, "self_weight": 0}, "usual": {"live": 0.5, "self_weight": 0}}
    tables = hanger(service=service, displacement_limits=[{"limit": 0.008, "cases": "Usual"}])
    result = solve(tables, "stress")
    assert result.cases[0] == "live" and set(result.service) == {"rare", "usual"}
    assert result.areas == pytest.approx(10 * 4 / (1000 * 0.008))
    assert result.stresses[0, result.cases.index("rare")] == pytest.approx(12)
    assert result.utilisation.max() == pytest.approx(0.6) and result.governing_cases == [0]
    tables["displacement_limits"] = [{"limit": 0.008}]
    assert solve(tables, "stress").areas == pytest.approx(30)
    plastic = solve(tables, "plastic")
    assert plastic.areas == pytest.approx(2.5) and plastic.cases == ("live", "rare", "usual")
    assert "leaves out displacement_limits" in plastic.warnings[0]
    assert plastic.displacements[1:, 1, 1] == pytest.approx([-0.096, -0.016])


def test_a_service_case_that_the_optimum_cannot_carry():
    loads = [{"at": [2, 0], "force": [1, 0]}, {"at": [2, 0], "force": [0, 1], "case": "sway"}]
    tables = cantilever((2, 1), loads=loads, combinations={"pull": {"main": 1}})
    tables |= {
        "service": {"windy": {"sway": 1}},
        "displacement_limits": [{"at": [2, 0], "limit": 50}],
    }
    plastic = solve(tables)
    assert (
        plastic.cases == ("pull",)
        and "under the service combination 'windy'" in plastic.warnings[1]
    )
    stress = solve(tables, "stress")
    assert stress.cases == ("pull", "windy")
    assert np.abs(stress.displacements[1, 4]).max() == pytest.approx(50, rel=1e-6)
