"""What every refined truss must satisfy."""

import numpy as np
import pytest


def assert_sound(refined, start, gain=0.0):
    assert refined.status == "locally_optimal" and refined.lower_bound is None
    assert refined.objective <= (
        1 + 1e-9 - gain
    ) * start.objective and refined.start_objective == pytest.approx(start.objective)
    loaded = [
        {
            (*node, *load.ravel())
            for node, load in zip(r.nodes, r.loads.swapaxes(0, 1))
            if load.any()
        }
        for r in (refined, start)
    ]
    assert loaded[0] == loaded[1] and refined.equilibrium_error < 1e-8
    assert (refined.nodes >= start.nodes.min(axis=0) - 1e-9).all() and (
        refined.nodes <= start.nodes.max(axis=0) + 1e-9
    ).all()


def along_bars(result):
    a, b = result.nodes[result.bars.T]
    return (a + np.linspace(0, 1, 501)[:, None, None] * (b - a)).reshape(-1, a.shape[1])
