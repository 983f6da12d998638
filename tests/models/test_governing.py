import csv
from pathlib import Path

import numpy as np
import pytest
from helpers import DATA, check
from shared.second_order import propped

import trusstopo


def test_the_cases_and_the_envelope_show_every_reversal():
    problem = trusstopo.load(DATA / "checking" / "reversal.toml").replace({"design.gravity": None})
    result = trusstopo.analyse(problem.replace({"section": {"shape": "round"}}), 0.05).result
    assert result.envelope[[29, 36], 0] == pytest.approx(-46.7, abs=0.05)
    assert result.envelope == pytest.approx(
        np.c_[result.forces.min(axis=1), result.forces.max(axis=1)], abs=1e-6
    )
    result.save("d", "json,csv")
    with Path("d/bars.csv").open() as file:
        assert float(list(csv.DictReader(file))[29]["min_force"]) == result.envelope[29, 0]
    assert (trusstopo.load_result("d").envelope == result.envelope).all()


@pytest.mark.parametrize("count", [2, 8])
def test_the_worst_pattern_on_the_deformed_truss_is_found(count):
    """It has the loads that push down, and of the sideways ones only those to one side."""
    loads = [{"nodes": [2], "force": [0, 0, -1e5 / count], "placement": "any"}] * count
    loads += [
        {"nodes": [2], "force": [side * 800, side * -600, 2e3], "placement": "any"}
        for side in (1, -0.5)
    ]
    result = propped(2, loads=loads)
    alone = propped(2, loads=[{"nodes": [2], "force": [800, -600, -98e3]}])
    found, expected = (check(truss, "second-order stress").demand for truss in (result, alone))
    assert found == pytest.approx(expected, 1e-6)
