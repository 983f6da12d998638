"""Plane trusses with lateral supports, and an analysis of them that shares no code with ours."""

import numpy as np
import scipy.linalg
from helpers import ROOT

import trusstopo
from trusstopo.io.read.given.truss import given_truss
from trusstopo.io.read.given.written import read_written
from trusstopo.problem import ground_of
from trusstopo.search.design.designer import verify

WELDED = ("girder-36", "pony-bridge-24", "warehouse-30", "welded-canopy-12")
YOUNG = 210e9
AREA = 1e-3
INERTIA = (20**2 + 18**2) / (16 * np.pi * 19) * AREA**2  # of a tube with D / t = 20
BENDING = YOUNG * INERTIA
STEEL = {
    "units": {"length": "m", "force": "N"},
    "material": {"young": YOUNG, "tension": 355e6, "density": 7850},
    "section": {"shape": "tube", "diameter_to_thickness": 20},
}


def reference_file(name):
    return ROOT / "scripts" / "benchmarks" / "welded" / name / "bars.csv"


def reference(name):
    """Return the analysed yardstick of a bundled problem."""
    ground = ground_of(trusstopo.load(name))
    given = given_truss(read_written(reference_file(name), ground), ground)[0]
    return verify(given, None).truss


def analysed(tables, areas=AREA):
    tables = {key: value for key, value in tables.items() if value is not None}
    return trusstopo.analyse(trusstopo.Problem(**tables), areas).result


def column(lateral_supports, bays=1, length=4.0, push=1e4, **changes):
    """A straight strut along x. Any joint of it is a support, so it has one bay or is given to a
    `Grillage` directly."""
    return STEEL | {
        "nodes": {"points": [[length * k / bays, 0] for k in range(bays + 1)]},
        "bars": {"pairs": [[k + 1, k + 2] for k in range(bays)]},
        "supports": [{"nodes": [1], "fix": "xy"}, {"nodes": [bays + 1], "fix": "y"}],
        "loads": [{"nodes": [bays + 1], "force": [-push, 0]}],
        "lateral_supports": lateral_supports,
        **changes,
    }


def warren(lateral_supports, panels=4, depth=1.0, load=1e4, **changes):
    """Panels of 2 m, loaded on the chord at y = 0. The other chord's joints are numbered last."""
    first, second = np.arange(1, panels + 2), np.arange(panels + 2, 2 * panels + 2)
    pairs = [*zip(first, first[1:]), *zip(second, second[1:])]
    pairs += [*zip(first, second), *zip(first[1:], second)]
    points = [[2 * k, 0] for k in range(panels + 1)] + [[2 * k + 1, depth] for k in range(panels)]
    return STEEL | {
        "nodes": {"points": points},
        "bars": {"pairs": np.array(pairs).tolist()},
        "supports": [{"nodes": [1], "fix": "xy"}, {"nodes": [panels + 1], "fix": "y"}],
        "loads": [{"nodes": first[1:-1].tolist(), "force": [0, -load]}],
        "lateral_supports": lateral_supports,
        **changes,
    }


def cubic_factor(result, bending, torsion, case=0, parts=8):
    """Return the buckling factor by cubic elements, with the freedoms w, θx and θy."""
    count = len(result.nodes) + len(result.bars) * (parts - 1)
    elastic, geometric = np.zeros((2, 3 * count, 3 * count))
    flexure = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    string = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / 30
    bending, torsion, forces = np.broadcast_arrays(bending, torsion, result.forces[:, case])
    for k, (first, last) in enumerate(result.bars):
        h = result.lengths[k] / parts
        c, s = (result.nodes[last] - result.nodes[first]) / result.lengths[k]
        bent = np.kron(np.eye(2), [[1, 0, 0], [0, h * s, -h * c]])
        twisted = np.array([0, -c, -s, 0, c, s])
        chain = [first, *(len(result.nodes) + k * (parts - 1) + np.arange(parts - 1)), last]
        for ends in zip(chain, chain[1:]):
            own = np.ix_(*[[3 * end + axis for end in ends for axis in range(3)]] * 2)
            elastic[own] += bending[k] / h**3 * bent.T @ flexure @ bent
            elastic[own] += torsion[k] / h * np.outer(twisted, twisted)
            geometric[own] -= forces[k] / h * bent.T @ string @ bent
    is_free = np.ones(3 * count, bool)
    for hold in result.lateral_supports:
        is_free[3 * hold.node] = hold.stiffness is not None
        elastic[3 * hold.node, 3 * hold.node] += hold.stiffness or 0
        elastic[3 * hold.node + 1, 3 * hold.node + 1] += hold.twist
    free = np.ix_(is_free, is_free)
    return 1 / scipy.linalg.eigvalsh(geometric[free], elastic[free])[-1]
