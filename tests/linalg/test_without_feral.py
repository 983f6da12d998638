import numpy as np
import pytest
import scipy.sparse as sp
from helpers import REFERENCES
from shared.matrices import laplacian, random_system

import trusstopo
from trusstopo.linalg.cholesky import Cholesky
from trusstopo.linalg.indefinite import Symmetric


@pytest.fixture
def no_feral(monkeypatch):
    monkeypatch.setattr("trusstopo.linalg.without_feral.feral", lambda: None)


@pytest.mark.parametrize("seed", range(6))
def test_scipy_orders_the_factor_where_feral_is_missing(seed, no_feral):
    rng = np.random.default_rng(seed)
    matrix, lower, blocks = random_system(rng, 300, rng.choice([10, 300, 900]), seed % 3)
    factors = Cholesky(lower, blocks, "multifrontal")
    factors.factor(lower.data)
    right = rng.normal(size=len(blocks))
    assert matrix @ factors.solve(right) == pytest.approx(right, abs=1e-8)


@pytest.mark.parametrize("shift", [0.0, 1.3, 4.0])
def test_scipy_finds_the_inertia_where_feral_is_missing(shift, no_feral):
    rng = np.random.default_rng(0)
    rows = sp.vstack(
        [sp.eye_array(200, 400) - sp.eye_array(200, 400, k=137), rng.normal(size=(1, 400))]
    )
    zeros = sp.diags_array(np.zeros(201))
    matrix = sp.block_array(
        [[laplacian(20) - shift * sp.eye_array(400), rows.T], [rows, zeros]], format="csc"
    )
    factors = Symmetric()
    assert factors.factor(matrix) == (np.linalg.eigvalsh(matrix.toarray()) < 0).sum()
    assert matrix @ factors.solve(np.ones(601)) == pytest.approx(1)


def test_a_truss_is_solved_where_feral_is_missing(no_feral):
    result = trusstopo.solve(trusstopo.load("cantilever-20x10"), "plastic")
    assert result.objective == pytest.approx(REFERENCES["cantilever-20x10", "plastic"], 1e-7)
