"""One contract for every back end: factorise, solve, multiply back."""

from importlib.util import find_spec

import numpy as np
import pytest
import scipy.sparse as sp
from helpers import needs
from scipy.linalg import LinAlgError

from trusstopo.linalg.cholesky import BACK_ENDS, Cholesky, dissect
from trusstopo.linalg.gram import Gram
from trusstopo.linalg.indefinite import Symmetric


@pytest.fixture(params=BACK_ENDS)
def back_end(request):
    needs(request.param != "scikit-sparse" or find_spec("sksparse"), "scikit-sparse")
    return request.param


def laplacian(side):
    line = sp.diags_array([-1.0, 2.1, -1.0], offsets=[-1, 0, 1], shape=(side, side))
    return sp.csc_array(sp.kronsum(line, line))


@pytest.mark.parametrize("ordered", [False, True])
def test_one_analysis_serves_many_matrices(back_end, ordered):
    matrix = laplacian(40)
    lower = sp.tril(matrix, format="csc")
    factors = Cholesky(lower, dissect(lower, np.arange(1600) // 2) if ordered else None, back_end)
    right = np.random.default_rng(0).normal(size=1600)
    diagonal = sp.tril(matrix, format="csc")
    diagonal.data[diagonal.data < 0] = 0  # entries that cancel keep their place
    for values, whole in (
        (lower.data, matrix),
        (3 * lower.data, 3 * matrix),
        (diagonal.data, diagonal),
    ):
        factors.factor(values)
        assert whole @ factors.solve(right) == pytest.approx(right, abs=1e-11)


def test_bad_values_are_refused_and_do_no_lasting_harm(back_end):
    matrix = laplacian(6)
    lower = sp.tril(matrix, format="csc")
    factors = Cholesky(lower, None, back_end)
    for value in (np.nan, -1.0):
        with pytest.raises(LinAlgError):
            factors.factor(np.r_[lower.data[:-1], value])
    with pytest.raises(ValueError, match="pattern"):
        factors.factor(lower.data[:-1])
    factors.factor(lower.data)
    assert matrix @ factors.solve(np.ones(36)) == pytest.approx(1)


@pytest.mark.parametrize("rows", [30, 400])
def test_a_singular_but_consistent_gram_system_is_solved(rows):
    rng = np.random.default_rng(1)
    columns = sp.csc_array(
        rng.normal(size=(rows, rows // 2)) * (rng.random((rows, rows // 2)) < 5 / rows)
    )
    weights, gram = rng.uniform(1, 2, rows // 2), Gram(columns, np.arange(rows))
    right = columns @ rng.normal(size=rows // 2)
    gram.factor(weights)
    assert columns @ (weights * (columns.T @ gram.solve(right))) == pytest.approx(right, abs=1e-7)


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
