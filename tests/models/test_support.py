from functools import partial

import pytest
from helpers import DATA, solve
from shared.frames import braced_bay

import trusstopo


@pytest.mark.parametrize("model", ["stress", "compliance", "implicit"])
def test_an_elastic_model_refuses_cables(model):
    with pytest.raises(trusstopo.InputError, match="cables .* use model 'plastic'"):
        solve(braced_bay(), model)


def test_loaded_points_that_no_listed_bar_reaches_are_named():
    problem = trusstopo.load(DATA / "checking" / "line-unattached.toml")
    for run in (
        trusstopo.design,
        partial(trusstopo.solve, model="plastic"),
        partial(trusstopo.analyse, areas=1e-3),
    ):
        with pytest.raises(
            trusstopo.InputError, match=r"loaded points \(5, 0\), \(10, 0\), \(15, 0\)"
        ):
            run(problem)
