"""A bridge with several cases, and its optimum by another solver."""

import numpy as np
import pytest
from helpers import cantilever, solve
from verification import oracles

import trusstopo

CONVEX = ["plastic", "compliance"]


def bridge(places, divisions=(8, 2), sideways=0.0, **changes):
    """Pinned at both ends, with a case for an axle at each of these places."""
    loads = [
        {"case": f"{k}", "at": [x, 0], "force": [sideways * np.sign(4 - x), -1]}
        for k, x in enumerate(places)
    ]
    supports = [{"at": [x, 0], "fix": "xy"} for x in (0, 8)]
    return cantilever(divisions, (8, 2), loads=loads, supports=supports, **changes)


def reference(tables, model):
    """On all the candidates, with no symmetry, by HiGHS or Clarabel."""
    ground = trusstopo.Problem(**tables)._ground
    ids = ground.candidates.all()
    properties = ground.properties
    instance = oracles.Instance(
        ground.nodes, ground.candidates.ends(ids), ground.restraints.fixed, ground.loads,
        *properties.limits(ids), ground.loading.weights, properties.joint_cost,
        *properties.bounds(ids),
    )  # fmt: skip
    if properties.groups is not None:
        label = properties.groups.label
        instance.links = [(bar, np.argmax(label == label[bar])) for bar in ids[label >= 0]]
    return (oracles.plastic(instance) if model == "plastic" else oracles.compliance(instance, 1))[0]


def assert_optimal(tables, model):
    result = solve(tables, model)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(reference(tables, model), rel=1e-6)
    return result
