import numpy as np
import pytest
import scipy.sparse as sp
from helpers import cantilever, solve

from trusstopo.linalg import gram
from trusstopo.linalg.gram import Gram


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


def test_single_precision_serves_the_early_steps(monkeypatch):
    tables = cantilever((20, 10), material={"compression": 0.6})
    plain = solve(tables)
    monkeypatch.setattr(gram, "COSTLY", 0)
    rough = solve(tables)
    assert rough.history != plain.history
    assert rough.objective == pytest.approx(plain.objective, rel=1e-9)
    assert rough.lower_bound == pytest.approx(plain.objective, rel=1e-9)
