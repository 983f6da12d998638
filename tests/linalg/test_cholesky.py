"""One contract for every back end: factorise, solve, multiply back."""

from importlib import metadata
from importlib.util import find_spec

import numpy as np
import pytest
import scipy.sparse as sp
from helpers import needs
from scipy.linalg import LinAlgError
from shared.matrices import laplacian, random_system

from trusstopo.linalg import cholesky
from trusstopo.linalg.cholesky import BACK_ENDS, Cholesky


@pytest.fixture(params=BACK_ENDS)
def back_end(request):
    needs(request.param != "scikit-sparse" or find_spec("sksparse"), "scikit-sparse")
    return request.param


@pytest.mark.parametrize("width", [1, 2])
def test_one_analysis_serves_many_matrices(back_end, width):
    matrix = laplacian(40)
    lower = sp.tril(matrix, format="csc")
    factors = Cholesky(lower, np.arange(1600) // width, back_end)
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
    factors = Cholesky(lower, np.arange(36), back_end)
    for value in (np.nan, -1.0):
        with pytest.raises(LinAlgError):
            factors.factor(np.r_[lower.data[:-1], value])
    with pytest.raises(ValueError, match="pattern"):
        factors.factor(lower.data[:-1])
    factors.factor(lower.data)
    assert matrix @ factors.solve(np.ones(36)) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(12))
def test_any_pattern_is_factorised(back_end, seed):
    rng = np.random.default_rng(seed)
    count = int(rng.integers(1, 500))
    matrix, lower, blocks = random_system(rng, count, 1 + count * (seed % 4) ** 2 // 2, seed % 3)
    factors = Cholesky(lower, blocks, back_end)
    right = rng.normal(size=len(blocks))
    for precision, error in ((np.float32, 1e-3), (float, 1e-11)):
        factors.factor(lower.data.astype(precision))
        assert matrix @ factors.solve(right) == pytest.approx(right, abs=error)


@pytest.mark.parametrize(("version", "usable"), [("0.4.16", True), ("0.5.0", False)])
def test_scikit_sparse_is_picked_only_with_the_known_api(version, usable, monkeypatch):
    monkeypatch.setattr(cholesky, "find_spec", bool)
    monkeypatch.setattr(metadata, "version", lambda name: version)
    assert cholesky._has_sksparse.__wrapped__() == usable


@pytest.mark.parametrize(
    ("chosen", "used"),
    [("", "multifrontal"), ("cvxopt", "multifrontal"), ("scikit-sparse", "scikit-sparse")],
)
def test_scikit_sparse_is_used_only_on_request(chosen, used, monkeypatch):
    monkeypatch.setattr(cholesky, "_has_sksparse", lambda: True)
    monkeypatch.setenv("TRUSSTOPO_CHOLMOD", chosen)
    assert cholesky.sparse_back_end() == used
