"""Cases small enough to work out on paper."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import cantilever, elastic_stresses, solve, solved

import trusstopo
from trusstopo.models import check, warnings
from trusstopo.models.kinds import COMPLIANCE, STRESS
from trusstopo.models.monitor import Monitor
from trusstopo.search import solver
from trusstopo.structure.truss import Truss


def rod(force, pieces=1, **changes):
    """Hangs from a pin and is 4 long, with its foot guided; a downward force pulls it."""
    return cantilever(
        nodes={"points": [[0, -4 * k / pieces] for k in range(pieces + 1)]},
        supports=[{"nodes": [1], "fix": "xy"}, {"at": [0, -4], "fix": "x"}],
        loads=[{"at": [0, -4], "force": [0, force]}],
        material={"young": 1e3, "tension": 10, "compression": 2, "density": 0.05},
        **changes,
    )


@pytest.mark.parametrize("model", ["plastic", "stress"])
@pytest.mark.parametrize(("force", "area"), [(-20, 2), (20, 10)])
def test_a_tie_and_a_strut(model, force, area):
    result = solve(rod(force), model)
    assert (result.areas[0], result.forces[0, 0], result.mass) == pytest.approx(
        (area, -force, 0.2 * area)
    )
    assert result.reactions[0] == pytest.approx(np.array([[0, -force], [0, 0]]))
    assert result.displacements[0, 1, 1] == pytest.approx(force * 4 / (1e3 * area))
    assert result.utilisation == pytest.approx(1)


@pytest.mark.parametrize("model", ["plastic", "stress"])
@pytest.mark.parametrize(("force", "area"), [(-20, 20 / (10 - 1)), (20, 20 / (2 + 1))])
def test_self_weight_loads_a_tie_and_relieves_a_strut(model, force, area):
    result = solve(rod(force, design={"gravity": [0, -10]}), model)  # the foot gets 1 per unit area
    assert result.areas == pytest.approx([area])
    assert result.reactions[0, 0, 1] == pytest.approx(2 * area - force)


def test_a_displacement_limit_and_a_joint_cost():
    tables = rod(
        -20,
        displacement_limits=[{"nodes": [2], "directions": "y", "limit": 0.01}],
        design={"joint_cost": 1},
    )
    result = solve(tables, "stress")
    assert (result.areas[0], result.volume, result.objective, result.lower_bound) == pytest.approx(
        (8, 32, 40, 32)
    )


@pytest.mark.parametrize(
    ("section", "inertia"),
    [
        ({}, 100 / (4 * np.pi)),
        (
            {"shape": "tube", "diameter_to_thickness": 10},
            np.pi / 64 * (10**4 - 8**4) * (10 / (9 * np.pi)) ** 2,
        ),
    ],
)
def test_a_chain_buckles_over_its_whole_length(section, inertia):
    result = solve(rod(20, pieces=4, section=section))
    assert result.unbraced_lengths == pytest.approx([4] * 4)
    assert result.buckling == pytest.approx(20 / (np.pi**2 * 1e3 * inertia / 16))


def test_a_support_braces_a_chain_and_warnings_are_plain():
    tables = rod(20, pieces=4)
    tables["supports"].append({"at": [0, -1], "fix": "x"})
    result = solve(tables)
    assert result.unbraced_lengths == pytest.approx([1, 3, 3, 3])
    assert len(result.warnings) == 1 and "mechanism" in result.warnings[0]
    assert "would buckle" in solve(tables | {"material": {"young": 2, "tension": 2}}).warnings[1]
    assert "exceed the material's limits" in solve(tables, "compliance").warnings[-1]


def test_a_flat_truss_in_space_is_analysed():
    tables = cantilever(
        nodes={"points": [[0, 0, 0], [0, 3, 0], [4, 0, 0]]},
        supports=[{"where": {"x": 0}, "fix": "xyz"}],
        loads=[{"nodes": [3], "force": [0, -3, 0]}],
    )
    analysis = trusstopo.analyse(trusstopo.Problem(**tables), [2, 1])
    assert analysis.forces[:, 0] == pytest.approx([-4, 5])
    assert analysis.displacements[0, 2] == pytest.approx([-8, -157 / 3, 0])
    assert solve(tables, 1).objective == pytest.approx((16 + 25) ** 2)
    with pytest.raises(trusstopo.InfeasibleError, match="node 3"):
        trusstopo.analyse(trusstopo.Problem(**tables), [1, 0])


def test_unequal_limits_give_the_global_optimum_as_an_elastic_truss():
    for divisions, compression in (((8, 4), 0.1), ((6, 6), 0.5), ((4, 4), 3)):
        tables = cantilever(divisions, material={"compression": compression})
        tables["loads"] = [{"where": {"x": 2}, "force": [0, -1]}]
        result = solve(tables, "stress")
        assert result.status == "optimal" and result.objective == pytest.approx(
            solve(tables).objective, rel=1e-8
        )
        stresses = elastic_stresses(result)
        assert -compression * (1 + 1e-7) <= stresses.min() and stresses.max() <= 1 + 1e-7


def test_several_cases_on_a_real_grid_stay_elastic_and_near_the_bound():
    problem = trusstopo.load("two-loads-40x20").replace({"nodes.grid.divisions": [16, 8]})
    result = trusstopo.solve(problem, "stress")
    assert result.candidates > 5000 and result.status == "locally_optimal" and 0 < result.gap < 0.1
    assert np.abs(elastic_stresses(result)).max() <= 1 + 1e-7
    assert result.lower_bound == pytest.approx(trusstopo.solve(problem).objective, rel=1e-8)


def test_the_check_can_fail():
    ground = trusstopo.load("B-10")._ground
    truss = solver.solve(ground, STRESS, Monitor()).truss
    assert check.faults(truss, STRESS) == []
    spoilt = {
        "equilibrium": truss.part(np.arange(4)),
        "stress exceeds": replace(truss, areas=truss.areas * (1 - 1e-7)),
        "elastic": replace(truss, displacements=truss.displacements * (1 + 1e-6)),
        "bounds": replace(
            truss, ground=replace(ground, properties=replace(ground.properties, max_area=1.0))
        ),
        "usable": replace(truss, forces=truss.forces * np.nan),
    }
    for fault, other in spoilt.items():
        assert fault in " ".join(check.faults(other, STRESS))
    assert "budget" in " ".join(check.faults(truss, COMPLIANCE))
    assert solved("B-10", 2).gap == pytest.approx(0.05)


def test_a_limit_in_the_middle_of_a_chord_stiffens_the_truss():
    tables = cantilever(
        (6, 1),
        (12, 2),
        supports=[{"at": [0, 0], "fix": "xy"}, {"at": [12, 0], "fix": "y"}],
        loads=[{"at": [x, 0], "force": [0, -1]} for x in (4, 8)],
        displacement_limits=[{"at": [6, 0], "directions": "y", "limit": 10}],
    )
    result = solve(tables, "stress")
    sags = -result.displacements[0, [4, 6, 8], 1]
    assert result.status == "locally_optimal" and sags == pytest.approx(10, rel=1e-5)


def test_the_limits_of_a_vanished_bar_do_not_make_the_truss_heavy():
    tables = cantilever(
        nodes={"points": [[-1, 1], [0, 1], [1, 1], [0, 0]]},
        bars={"pairs": [[1, 4], [3, 4], [2, 4]]},
        supports=[{"where": {"y": 1}, "fix": "xy"}],
        loads=[{"nodes": [4], "force": f, "case": str(f)} for f in ([1, 0], [0, -1])],
        groups=[{"bars": [3], "tension": 0.1}],
        displacement_limits=[{"limit": 1}],
    )
    assert solve(tables, "stress").objective == pytest.approx(4)


def test_displacement_limits_beyond_the_thickest_bars():
    with pytest.raises(trusstopo.InfeasibleError, match="displacement limits"):
        trusstopo.solve(trusstopo.load("ten-bar").replace({"design.max_area": 10}))


def test_slips_get_a_warning_and_a_result_can_be_analysed_again():
    tables = rod(-20, combinations={"all": {"main": 1}})
    tables["loads"].append({"nodes": [2], "force": [0, 1], "case": "wind"})
    tables["material"]["young"] = 2
    result = solve(tables)
    assert "'wind' is in no combination" in result.warnings[0] and "units" in result.warnings[1]
    again = trusstopo.analyse(trusstopo.Problem(**rod(5)), result)
    assert again.displacements[0, 1, 1] == pytest.approx(5 * 4 / (1e3 * 2))


@pytest.mark.parametrize("model", ["plastic", "compliance"])
def test_a_load_within_the_error_of_the_check_moves_no_mechanism(model):
    """The rod has an area of 1 and a free foot, which is pushed aside by next to nothing."""
    tables = rod(-10, design={"volume": 4})
    tables["supports"].pop()
    tables["loads"][0]["force"][0] = 1e-10
    assert solve(tables, model).displacements[0, 1] == pytest.approx([0, -0.04], abs=1e-9)


@pytest.mark.parametrize(("hair", "overload"), [(1e-6, 2), (1e-10, 0)])
def test_yielding_is_told_only_where_forces_are_known_well_enough(hair, overload):
    ground = trusstopo.Problem(**rod(-10, pieces=2))._ground
    ids = ground.candidates.ids(np.array([[0, 1], [1, 2]]))
    truss = Truss(ground, ids, np.array([1, hair]), np.array([[10, 20 * hair]]))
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
    truss = Truss(ground, ids, np.array([idle_area, 1]), forces)
    assert warnings._overload(truss) == pytest.approx(2)


@pytest.mark.parametrize(("force", "is_told"), [(1e-2, True), (1e-6, False)])
def test_a_large_move_of_a_joint_on_hair_thin_bars_gets_no_warning(force, is_told):
    ground = trusstopo.Problem(**rod(-10, pieces=2))._ground
    ids = ground.candidates.ids(np.array([[0, 2], [0, 1], [1, 2]]))
    forces = np.array([[10, force, force]])
    moves = np.array([[[0, 0], [3, 0], [0, -0.04]]])
    truss = Truss(ground, ids, forces[0] / 10, forces, moves)
    assert any("A joint moves" in text for text in warnings._of_displacements(truss)) == is_told


def test_a_case_that_the_supports_take_whole_moves_nothing():
    tables = cantilever((6, 3), material={"compression": 0.6})
    tables["loads"] = [
        {"case": case, "at": at, "force": [0.3, -1]}
        for case, at in [("tip", [2, 0]), ("top", [1, 1]), ("wall", [0, 0])]
    ]
    assert not solve(tables, "plastic").displacements[2].any()
