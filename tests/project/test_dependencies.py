"""One use of each dependency. CI also runs this on their lowest declared versions."""

import sys

import pytest
from helpers import REFERENCES, girder, short_design, solved
from shared.bracket import bracket
from threadpoolctl import threadpool_info

from trusstopo.linalg.threads import quiet_blas


@pytest.mark.parametrize(
    ("name", "model"),
    [("cantilever-40x20", "plastic"), ("l-shape", "plastic"), ("B-200", "stress")],
)
def test_an_optimum(name, model):
    assert solved(name, model).objective == pytest.approx(REFERENCES[name, model], 1e-6)


def test_a_design_on_two_cores_writes_every_output():
    paths = short_design(girder(), 400, cores=2).save(".", "all")
    assert len(paths) >= 20 and all(path.stat().st_size for path in paths)


def test_a_unit_is_converted():
    assert bracket("ft", "kip").loads.sum() == pytest.approx(-6.744268)


def test_a_space_truss_is_drawn():
    assert solved("tower-25").save(".", "png,html")[0].stat().st_size


@pytest.mark.skipif(sys.platform == "darwin", reason="SciPy uses Accelerate there, not OpenBLAS")
def test_the_blas_is_found():
    with quiet_blas():
        pools = [pool for pool in threadpool_info() if pool["prefix"] == "libscipy_openblas"]
        assert pools and all(pool["num_threads"] == 1 for pool in pools)
