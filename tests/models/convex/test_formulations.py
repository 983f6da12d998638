import numpy as np
import pytest
from helpers import cantilever
from shared.bridge import CONVEX, assert_optimal, bridge
from shared.newton_systems import TWO_CASES, formulation, interior

import trusstopo
from trusstopo.engine.conic.cones import Scaling
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.kinds import MODELS


@pytest.mark.parametrize("model", ["plastic", "compliance"])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"loads": TWO_CASES, "design": {"max_area": 2, "min_area": 1e-3, "symmetry": [{"y": 0.5}]}},
    ],
)
def test_normal_equations_multiply_back(model, changes):
    whole, ids = formulation(model, **changes)
    program, rng = whole.cone_program(whole.operators(ids)).program, np.random.default_rng(1)
    scaling = Scaling(program.cone, interior(program.cone, rng), interior(program.cone, rng))
    right = rng.normal(size=len(program.b))
    program.equations.factor(scaling, rough=False)
    dy, dx = program.equations.solve(right)
    change = scaling.apply(program.A.T @ dy)
    assert program.A @ change == pytest.approx(right, abs=1e-8)
    assert dx is None or dx == pytest.approx(change, abs=1e-8)


def mirrors(tables, model="plastic"):
    return Formulation(trusstopo.Problem(**tables)._ground, MODELS[model]).exact


@pytest.mark.parametrize("model", [*CONVEX, "implicit"])
@pytest.mark.parametrize("divisions", [(8, 2), (4, 3)])
def test_cases_that_mirror_each_other_halve_the_problem(model, divisions):
    tables = bridge([2, 4, 6], divisions, 0.3, material={"compression": 0.6})
    found = [mirror.partner.tolist() for mirror in mirrors(tables, model)]
    assert found == ([] if model == "implicit" else [[2, 1, 0]])
    assert_optimal(tables, model)


def test_a_case_without_its_image_leaves_the_problem_whole():
    assert not mirrors(bridge([2, 4, 5]))
    tables = bridge([2, 6], sideways=0.3)
    tables["loads"][1]["force"][1] *= 1 + 1e-9
    assert not mirrors(tables)


def test_mirrored_cases_carry_their_weight_and_may_repeat():
    tables = bridge([1, 7, 1, 7, 4], material={"density": 0.02}, design={"gravity": [0, -1]})
    assert len(mirrors(tables)) == 1
    assert_optimal(tables, "plastic")


@pytest.mark.parametrize("model", CONVEX)
@pytest.mark.parametrize(
    "forces",
    [
        [[1, 0, -1], [-1, 0, -1], [0, 1, -1], [0, -1, -1]],
        [[1, 2, -1], [-1, 2, -1], [1, -2, -1], [-1, -2, -1]],
        [[1, 2, 0], [1, -2, 0]],  # each plane swaps them, and one reverses them too
    ],
)
def test_two_planes_may_both_swap_cases(model, forces):
    loads = [{"case": f"{k}", "at": [1, 1, 3], "force": force} for k, force in enumerate(forces)]
    supports = [{"where": {"z": 0}, "fix": "xyz"}]
    tables = cantilever((2, 2, 2), (2, 2, 3), loads=loads, supports=supports)
    assert len(mirrors(tables)) == 2
    assert_optimal(tables, model)
