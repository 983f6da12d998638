import numpy as np
import pytest
from shared.bridge import CONVEX, assert_optimal, bridge

import trusstopo
from trusstopo.engine.conic import cells
from trusstopo.linalg import coupled, gram
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.kinds import MODELS


@pytest.mark.parametrize("falls_back", [False, True])
@pytest.mark.parametrize("model", CONVEX)
@pytest.mark.parametrize("places", [range(1, 8), [1, 2, 3, 5, 6]])
def test_cases_eliminated_one_by_one_give_the_optimum(model, places, falls_back, monkeypatch):
    monkeypatch.setattr(cells, "gram_of", lambda *given: coupled.Coupled(*given, falls_back))
    assert_optimal(bridge(places, design={"max_area": 1.2}), model)


def test_a_factor_that_is_too_rough_gives_way_to_an_exact_one(monkeypatch):
    monkeypatch.setattr(cells, "gram_of", lambda *given: coupled.Coupled(*given, True))
    monkeypatch.setattr(coupled, "SHIFT", 1.0)
    assert_optimal(bridge([1, 2, 3, 5]), "plastic")


def test_many_cases_are_eliminated_one_by_one_and_few_together():
    kinds = []
    for count in (2, 24):
        formulation = Formulation(
            trusstopo.Problem(**bridge(np.arange(1, count + 1) / 4, (32, 2)))._ground,
            MODELS["plastic"],
        )
        operators = formulation.operators(formulation.ground.candidates.short())
        kinds.append(type(formulation.cone_program(operators).program.equations.gram))
    assert kinds == [gram.Gram, coupled.Coupled]
