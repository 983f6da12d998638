import numpy as np
import scipy.sparse as sp

from trusstopo.linalg.cholesky import Cholesky


def test_a_long_band_is_cut_into_fronts_that_waste_little():
    size, width = 4000, 600
    lower = sp.diags_array(np.ones(width + 1), offsets=-np.arange(width + 1), shape=(size, size))
    factors = Cholesky(lower.tocsc(), np.arange(size), "multifrontal")
    assert factors.flops < 1.5 * size * width**2
