import numpy as np
import pytest
from shared.bridge import CONVEX, assert_optimal, bridge

from trusstopo.engine.conic import cells
from trusstopo.linalg import coupled, gram
from trusstopo.models.convex import solver


@pytest.mark.parametrize("model", CONVEX)
def test_damped_steps_give_way_to_exact_ones_on_the_promising_bars(model, monkeypatch):
    monkeypatch.setattr(cells, "gram_of", lambda *given: coupled.Coupled(*given, True))
    monkeypatch.delattr(solver, "_final_path")
    assert_optimal(bridge([1, 2, 3, 5, 6]), model)


def test_the_last_steps_are_on_the_promising_bars_if_those_are_few(monkeypatch):
    monkeypatch.setattr(gram, "COSTLY", 0)
    monkeypatch.delattr(solver, "_final_path")
    assert_optimal(bridge([3], (8, 4), 0.3), "plastic")


def test_all_the_bars_take_the_last_steps_if_the_few_fall_short(monkeypatch):
    def on_the_short_bars(rounds):
        formulation = rounds.formulation
        sub = formulation.cone_program(formulation.operators(rounds.ground.candidates.short()))
        return sub, sub.solve(sub.start(rounds.volume), 1e-11, lambda now: False)

    monkeypatch.setattr(solver, "_narrowed", on_the_short_bars)
    assert_optimal(bridge([3], (8, 4), 0.3), "plastic")


def test_a_truss_that_was_solved_again_loses_its_idle_bars(monkeypatch):
    def with_every_bar(formulation, sub, path, target, monitor):
        rough = sub.truss(path[-1].point)
        return rough.resized(rough.areas * np.where(rough.areas > 1e-6, 1, 1e-9))

    monkeypatch.setattr(solver, "prune", with_every_bar)
    result = assert_optimal(bridge([3], (8, 4), 0.3), "plastic")
    assert result.areas.min() > 1e-6 * result.areas.max()
