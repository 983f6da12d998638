import numpy as np
import pytest

from trusstopo.structure import overlap


@pytest.mark.parametrize("shape", [(12, 9), (5, 4, 6)])
def test_both_searches_find_every_node_that_a_bar_passes_through(shape, monkeypatch):
    monkeypatch.setattr(overlap, "BATCH", 500)
    lattice = np.indices(shape).reshape(len(shape), -1).T
    rng = np.random.default_rng(0)
    bars = rng.integers(len(lattice), size=(400, 2))
    bars = bars[bars[:, 0] != bars[:, 1]]
    nodes = lattice * rng.uniform(0.1, 3, len(shape)) + 1e-11 * rng.normal(size=lattice.shape)
    passed = np.gcd.reduce(lattice[bars[:, 0]] - lattice[bars[:, 1]], axis=1) - 1
    found = [
        sorted(zip(*search(nodes, bars, 1e-8)))
        for search in (overlap.through_nodes, overlap.through_joints)
    ]
    assert found[0] == found[1]
    assert (
        np.bincount([bar for bar, _ in found[0]], minlength=len(bars)).tolist() == passed.tolist()
    )


def test_nodes_in_tight_clusters_need_few_points_along_a_bar():
    """At the spacing within a cluster, this bar would need 1e12 points."""
    centres = np.repeat([[0.0, 0.0], [2.0, 0.0], [1.0, 0.0]], 10, axis=0)
    nodes = centres + 1e-12 * np.random.default_rng(0).normal(size=centres.shape)
    bars, passed = overlap.through_joints(nodes, np.array([[0, 10]]), 1e-9)
    assert set(passed) >= set(range(20, 30)) and not bars.any()
