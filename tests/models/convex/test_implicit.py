import numpy as np
import pytest
from shared.newton_systems import TWO_CASES, formulation

from trusstopo.models.convex.implicit import Implicit


def test_model_3_steps_in_the_volumes_with_the_exact_hessian():
    whole, ids = formulation("implicit", loads=TWO_CASES, design={"max_area": 2})
    sub = Implicit(whole.operators(ids))
    now = sub.evaluate(point := sub.start(1.0))
    assert len(point.x) == 2 * len(ids) + 4  # the areas and slacks, and no displacement
    sub.factor(now)
    step = sub.direction(now.primal_residual, now.dual_residual, -point.x / 2)
    ahead, behind = (sub.evaluate(point.moved(step, h, h)) for h in (1e-5, -1e-5))
    for residual in ("primal_residual", "dual_residual"):
        slope = (getattr(ahead, residual) - getattr(behind, residual)) / 2e-5
        assert slope == pytest.approx(
            -getattr(now, residual), abs=1e-5 * np.abs(now.dual_residual).max()
        )
