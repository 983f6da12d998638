import numpy as np
import pytest
import scipy.sparse as sp

from trusstopo.analysis.assembly import Assembly, LowerTriangle
from trusstopo.structure.restraints import Restraints
from trusstopo.structure.truss import lengths_and_directions

RNG = np.random.default_rng(0)
BARS = np.argwhere(np.triu(np.ones((5, 5)), 1))
DIRECTIONS = lengths_and_directions(RNG.normal(size=(5, 3)), BARS)[1]
SPRINGS, STRINGS, MASSES = RNG.uniform(1, 2, (3, len(BARS)))
FIXED = np.arange(15).reshape(5, 3) < 4
RESTRAINTS = Restraints(FIXED, np.array([2]), np.array([[0.6, 0.0, 0.8]]))
ALONG = DIRECTIONS[:, :, None] * DIRECTIONS[:, None]
BLOCKS = SPRINGS[:, None, None] * ALONG + STRINGS[:, None, None] * (np.eye(3) - ALONG)


def by_elements(assembly, masses):
    """Sum the textbook matrices of the elements, and then apply the supports."""
    matrix = np.zeros((15, 15))
    for bar, block, mass in zip(BARS, BLOCKS, masses):
        rows = (3 * bar[:, None] + np.arange(3)).ravel()
        matrix[np.ix_(rows, rows)] += np.kron([[1, -1], [-1, 1]], block)
        matrix[np.ix_(rows, rows)] += np.kron([[2, 1], [1, 2]], mass / 6 * np.eye(3))
    motions = assembly.expanded(np.eye(assembly.count)).reshape(assembly.count, -1)
    return motions @ matrix @ motions.T


@pytest.mark.parametrize("dense", [False, True])
def test_the_matrix_is_the_sum_of_its_elements(dense):
    assembly = Assembly(RESTRAINTS, BARS, dense=dense)
    matrix = assembly.matrix(assembly.equilibrium(DIRECTIONS), SPRINGS, STRINGS, MASSES)
    assert assembly.count == 10
    assert sp.csc_array(matrix).toarray() == pytest.approx(by_elements(assembly, MASSES))


def test_so_is_the_lower_triangle():
    assembly = Assembly(RESTRAINTS, BARS)
    lower = LowerTriangle(assembly)
    lower.pattern.data = lower.values(BLOCKS)
    assert lower.pattern.toarray() == pytest.approx(np.tril(by_elements(assembly, 0 * MASSES)))
