import numpy as np
import pytest
import scipy.sparse as sp
from shared.matrices import laplacian

from trusstopo.linalg.indefinite import Symmetric


@pytest.mark.parametrize("side", [8, 22])
def test_a_saddle_point_matrix_gives_its_inertia(side):
    size, rng = side * side, np.random.default_rng(2)
    rows = sp.csc_array(
        sp.eye_array(size // 2, size) + sp.eye_array(size // 2, size, k=size // 2 - 1)
    )
    hessian = laplacian(side) - 1.5 * sp.eye_array(size)
    matrix = sp.block_array(
        [[hessian, rows.T], [rows, -1e-12 * sp.eye_array(size // 2)]], format="csc"
    )
    factors, right = Symmetric(), rng.normal(size=matrix.shape[0])
    assert factors.factor(matrix) == (np.linalg.eigvalsh(matrix.toarray()) < 0).sum()
    assert matrix @ factors.solve(right) == pytest.approx(right, abs=1e-9)


@pytest.mark.parametrize("definite", [False, True])
def test_an_entry_that_vanishes_costs_no_new_analysis(definite):
    size = 400
    right = np.arange(size, dtype=float)
    diagonal = np.where(definite | (right % 2 == 0), 5.0, -5.0)
    factors = Symmetric()
    analyses = []
    for offsets in ([1, 7], [7], [1], [3]):
        band = sum(sp.eye_array(size, k=k) for k in offsets)
        matrix = sp.csc_array(band + band.T + sp.diags_array(diagonal))
        assert factors.factor(matrix, definite) == (diagonal < 0).sum()
        assert matrix @ factors.solve(right) == pytest.approx(right, abs=1e-10)
        analyses.append(factors._analysis)
    assert [analysis is analyses[0] for analysis in analyses] == [True, True, True, False]
