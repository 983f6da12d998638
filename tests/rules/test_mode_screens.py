from dataclasses import replace

import numpy as np
import pytest
from shared.variants import girder, tower, variants

from trusstopo.rules.frequency import Frequency
from trusstopo.rules.stability import AMPLE, Stability


@pytest.mark.parametrize("make", [girder, tower])
@pytest.mark.parametrize("rule", [Stability(), Frequency()])
def test_a_local_screen_has_the_slopes_of_the_exact_one(make, rule):
    tables = make(buckling={"global": 400}, masses=[{"nodes": [4], "mass": 300}])
    tables["design"] |= {"min_frequency": [20, 45]}
    batch = variants(tables, spread=1e-6, alike=True)[0]
    exact, local = (rule.screen(replace(batch, is_local=each)) for each in (False, True))
    assert exact.max() > 0.1 and local[0] == pytest.approx(exact[0], 1e-6)
    changes = exact - exact[0]
    assert local - local[0] == pytest.approx(changes, abs=1e-3 * np.abs(changes).max())


def test_only_the_variants_near_buckling_get_a_utilisation():
    batch, trusses = variants(girder(), 6)
    factors = np.array([next(Stability().checks(truss)).capacity for truss in trusses])
    asked = np.median(factors) / AMPLE
    batch = replace(batch, allowance=batch.allowance._replace(buckling_factor=asked))
    expected = asked / factors * (factors < AMPLE * asked)
    assert Stability().screen(batch).max(axis=1) == pytest.approx(expected)
