import pickle
from dataclasses import replace

import numpy as np
import pytest
from helpers import girder

import trusstopo
from trusstopo.analysis.modes import modes_of
from trusstopo.structure.truss import Truss


def on_own_joints():
    """A triangle under the girder's middle load, whose apex is no node of the problem."""
    ground = trusstopo.Problem(**girder(loads=[{"at": [4, 0], "force": [0, -1e3]}]))._ground
    nodes = np.array([[0, 0], [4, 0], [8, 0], [4, 1.2]])
    bars = np.array([[0, 1], [1, 2], [0, 3], [2, 3], [1, 3]])
    source = np.array([0, 6, 12, -1])
    return Truss(
        ground,
        nodes,
        source,
        bars,
        np.full(5, -1),
        np.full(5, 1e-3),
        np.zeros((0, 5)),
        planes=((0, 4.0),),
    )


def test_joints_take_the_supports_and_loads_of_their_sources():
    truss = on_own_joints()
    assert truss.restraints.held.tolist() == [[1, 1], [0, 0], [0, 1], [0, 0]]
    assert truss.applied_loads[0].tolist() == [[0, 0], [0, -1e3], [0, 0], [0, 0]]
    assert truss.loads.sum() == pytest.approx(-1e3 - 7850 * 9.81 * truss.volume)


def test_mirror_images_share_an_orbit():
    assert np.unique(on_own_joints().orbits, return_inverse=True)[1].tolist() == [0, 0, 1, 1, 2]


def test_an_analysis_is_kept_for_the_same_truss_alone():
    truss = on_own_joints()
    assert modes_of(truss) is modes_of(truss) and modes_of(truss).mechanisms == 0
    assert modes_of(replace(truss, areas=2 * truss.areas)) is not modes_of(truss)
    assert modes_of(pickle.loads(pickle.dumps(truss)).part(np.arange(4))).mechanisms == 1
