"""Exact derivatives are compared with finite differences."""

import numpy as np
import pytest
from helpers import cantilever

import trusstopo


def differences(x, function):
    steps = 2e-6 * np.eye(len(x))
    return np.array([(function(x + step) - function(x - step)) / 4e-6 for step in steps]).T


def ground(size):
    loads = [
        {"at": [2, *size[1:]], "force": np.arange(len(size)) + k, "case": str(k)} for k in (1, 2)
    ]
    design = {"gravity": np.arange(len(size)) - 0.5, "symmetry": [{"y": 0.5}], "joint_cost": 0.1}
    tables = cantilever(
        (2, 2, 1)[: len(size)], size, loads=loads, design=design, material={"density": 0.3}
    )
    return trusstopo.Problem(**tables)._ground


def assert_exact(program, x):
    y = np.random.default_rng(0).normal(size=len(program.lower) - len(x))
    assert program.gradient(x) == pytest.approx(differences(x, program.objective), abs=1e-5)
    assert np.abs(program.jacobian(x) - differences(x, program.constraints)).max() < 1e-5
    slopes = differences(x, lambda v: 0.7 * program.gradient(v) - program.jacobian(v).T @ y)
    assert np.abs(program.hessian(x, 0.7, y) - slopes).max() < 1e-4
