import clarabel
import numpy as np
import pytest
import scipy.sparse as sp

from trusstopo.engine.conic.penalty import penalised


def value(x, c, rho, a, b, w):
    return c @ x + rho * x @ x / 2 + w @ (a @ x + b).clip(min=0)


def by_clarabel(c, rho, a, b, w):
    """Each row has an excess s, with s ≥ 0 and s ≥ A x + b."""
    rows, size = a.shape
    squares = sp.csc_matrix(np.diag(np.r_[np.full(size, rho), np.zeros(rows)]))
    matrix = sp.csc_matrix(np.block([[a, -np.eye(rows)], [0 * a, -np.eye(rows)]]))
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    cones = [clarabel.NonnegativeConeT(2 * rows)]
    solver = clarabel.DefaultSolver(squares, np.r_[c, w], matrix, np.r_[-b, 0 * b], cones, settings)
    return np.array(solver.solve().x[:size])


@pytest.mark.parametrize("seed", range(12))
def test_each_program_comes_within_its_gap_of_clarabel(seed):
    random = np.random.default_rng(seed)
    size, rows, count = random.integers(1, 20), random.integers(1, 60), (1, 4)[seed % 2]
    c, rho = random.normal(size=size), 10 ** random.uniform(-2, 1)
    a = random.normal(size=(rows, size)) * (random.random((rows, size)) < 0.6)
    a[-1] = -a[0]  # as for two members that are to stay equally long
    b, w = random.normal(-0.2, 0.3, (count, rows)), 10 ** random.uniform(-1, 1, rows)
    for x, own in zip(penalised(c, rho, a, b, w, 1e-6), b):
        program = c, rho, a, own, w
        assert value(x, *program) <= value(by_clarabel(*program), *program) + 1e-6


def test_without_rows_it_steps_down_the_slope():
    found = penalised(np.array([1.0, -2]), 4.0, np.zeros((0, 2)), np.zeros((3, 0)), np.zeros(0), 1)
    assert found.tolist() == [[-0.25, 0.5]] * 3
