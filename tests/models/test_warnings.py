import numpy as np
import pytest
from helpers import cantilever, solve
from shared.columns import A992, AMERICAN, column, existing
from shared.frames import braced_bay
from shared.misleading import fault, passes_a_joint, says
from shared.rod import rod

import trusstopo
from trusstopo.models import warnings
from trusstopo.structure.truss import Truss


def test_slips_get_a_warning_and_a_result_can_be_analysed_again():
    tables = rod(-20, combinations={"all": {"main": 1}})
    tables["loads"].append({"nodes": [2], "force": [0, 1], "case": "wind"})
    tables["material"]["young"] = 2
    result = solve(tables)
    assert "'wind' is in no combination" in result.warnings[0] and "units" in result.warnings[1]
    again = trusstopo.analyse(trusstopo.Problem(**rod(5)), result)
    assert again.displacements[0, 1, 1] == pytest.approx(5 * 4 / (1e3 * 2))


@pytest.mark.parametrize(("hair", "overload"), [(1e-6, 2), (1e-10, 0)])
def test_yielding_is_told_only_where_forces_are_known_well_enough(hair, overload):
    ground = trusstopo.Problem(**rod(-10, pieces=2))._ground
    ids = ground.candidates.ids(np.array([[0, 1], [1, 2]]))
    truss = Truss.of_candidates(ground, ids, np.array([1, hair]), np.array([[10, 20 * hair]]))
    assert warnings._overload(truss) == pytest.approx(overload)


@pytest.mark.parametrize("idle_area", [1, 1e12])
def test_yielding_is_told_beside_a_huge_bar_and_a_far_heavier_case(idle_area):
    loads = [
        {"case": case, "at": [0, -4], "force": [0, force]}
        for case, force in [("heavy", -1e12), ("light", -10)]
    ]
    ground = trusstopo.Problem(**rod(-10, pieces=2) | {"loads": loads})._ground
    ids = ground.candidates.ids(np.array([[0, 1], [1, 2]]))
    forces = np.array([[10 * idle_area, 0], [0, 20]])
    truss = Truss.of_candidates(ground, ids, np.array([idle_area, 1]), forces)
    assert warnings._overload(truss) == pytest.approx(2)


@pytest.mark.parametrize(("force", "is_told"), [(1e-2, True), (1e-6, False)])
def test_a_large_move_of_a_joint_on_hair_thin_bars_gets_no_warning(force, is_told):
    ground = trusstopo.Problem(**rod(-10, pieces=2))._ground
    ids = ground.candidates.ids(np.array([[0, 2], [0, 1], [1, 2]]))
    forces = np.array([[10, force, force]])
    moves = np.array([[[0, 0], [3, 0], [0, -0.04]]])
    truss = Truss.of_candidates(ground, ids, forces[0] / 10, forces, moves)
    assert any("A joint moves" in text for text in warnings._of_displacements(truss)) == is_told


def test_a_missing_mirror_image_is_named():
    problem = fault("mirror-not-carried")
    assert says(trusstopo.solve(problem), "mirror_loads") and "mirror_loads" in str(problem)
    both = trusstopo.solve(problem.replace({"design.mirror_loads": True}))
    assert len(both.cases) == 2 and not says(both, "mirror_loads")


def test_stacked_bars_are_named_and_refinement_merges_them():
    problem = fault("stacked-bars")
    result = trusstopo.solve(problem)
    assert result.objective == pytest.approx(0.0730905, 1e-6)
    assert passes_a_joint(result) and says(result, "on top of each other")
    refined = trusstopo.refine(problem, result)
    assert not passes_a_joint(refined) and refined.objective <= refined.start_objective
    assert says(refined, "Refinement lowered the buckling factor")


def test_no_advice_on_units_or_steel_where_none_is_due():
    assert not any("buckle" in text for text in solve(cantilever()).warnings)
    nylon = solve(cantilever(size=(8, 1), material={"young": 2.5e9, "tension": 6e7}))
    assert any("A joint moves" in text for text in nylon.warnings)
    assert not any("units" in text for text in nylon.warnings)


def test_a_tiny_compression_limit_leads_to_cables_and_not_to_the_stress_model():
    warnings = " ".join(solve(braced_bay(compression=1e-3), "plastic").warnings)
    assert "compression = 0" in warnings and "stress model" not in warnings


def test_aisc_without_a_factor_warns():
    result = existing(column(100, 1, A992, **AMERICAN), section="HSS 4.000x0.250")
    assert "resistance_factor = 0.9" in result.warnings[0]
