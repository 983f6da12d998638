import numpy as np
import pytest
import scipy.sparse as sp

from trusstopo.linalg.coupled import Coupled


@pytest.mark.parametrize("rough", [True, False])
@pytest.mark.parametrize("shared", [0, 3])
@pytest.mark.parametrize("stack", [1, 60, 1000])
def test_parts_are_eliminated_one_by_one(stack, shared, rough, monkeypatch):
    monkeypatch.setattr("trusstopo.linalg.coupled.STACK", stack)
    rng = np.random.default_rng(3)
    parts = np.r_[rng.integers(0, 4, 60), np.full(shared, -1)]
    touches = np.c_[np.ones((len(parts), 70), bool), parts[:, None] == np.arange(200) % 4]
    touches[parts < 0] = True
    entries = rng.normal(size=touches.shape) * touches * (rng.random(touches.shape) < 0.3)
    columns = sp.csc_array(entries)
    factors = Coupled(columns, np.arange(len(parts)), 70, parts, falls_back=True)
    weights = rng.uniform(0.1, 10, 270)
    right = rng.normal(size=len(parts))
    factors.set_entries(2 * columns.data)
    assert factors.factor(weights, rough) == rough
    assert 4 * (entries * weights) @ entries.T @ factors.solve(right) == pytest.approx(
        right, abs=1e-8
    )
