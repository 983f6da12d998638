"""Random variants of a redundant truss, as one batch and each analysed by itself."""

from dataclasses import replace

import numpy as np
from shared.imposed_trusses import ALLOY, COMBINATIONS, STEEL

import trusstopo
from trusstopo.problem import ground_of
from trusstopo.rules.batch import Batch
from trusstopo.search.design.designer import verify
from trusstopo.structure.truss import Truss


def girder(**changes):
    """Three braced panels of two materials, with every kind of support and action."""
    pairs = [[k + i, k + j] for k in (1, 3, 5) for i, j in ((0, 2), (1, 3), (0, 3), (1, 2))]
    return {
        "units": {"length": "m", "force": "N"},
        "nodes": {"points": [[x, y] for x in (0, 3, 6, 9) for y in (0, 2)]},
        "bars": {"pairs": [*pairs, [1, 2], [3, 4], [5, 6], [7, 8]]},
        "material": STEEL,
        "materials": {"alloy": ALLOY},
        "section": {"catalogue": "SHS"},
        "groups": [{"bars": [3, 4, 6, 14], "material": "alloy", "linked": False}],
        "supports": [
            {"nodes": [1], "fix": "xy"},
            {"nodes": [3], "stiffness": [0, 4e7]},
            {"nodes": [5], "normal": [1, 3]},
            {"nodes": [7], "normal": [-1, 2], "stiffness": [2e7, 1e7]},
        ],
        "loads": [
            {"nodes": [4, 7], "force": [1e4, -5e4]},
            {"nodes": [2, 8], "force": [0, -8e4], "case": "snow"},
            {"temperature": 35, "bars": [2, 3, 6, 10], "case": "sun"},
            {"temperature": -20, "case": "frost"},
            {"nodes": [1, 5, 7], "displacement": [1e-3, -2e-3], "case": "sinking"},
            {"nodes": [3], "displacement": [0, -4e-3], "case": "sinking"},
        ],
        "combinations": COMBINATIONS,
        "service": {"winter": {"frost": 1, "sinking": 0.5, "snow": 1}},
        "design": {"gravity": [0, -9.81], "crossings": True},
    } | changes


def tower(**changes):
    """A braced prism in space, with the same actions."""
    feet = [[0, 0], [2, 0], [1, 2]]
    pairs = [[i, j] for i in (1, 2, 3) for j in (4, 5, 6)] + [[4, 5], [5, 6], [4, 6]]
    return girder(
        nodes={"points": [[*foot, z] for z in (0, 3) for foot in feet]},
        bars={"pairs": [*pairs, [1, 2], [2, 3], [1, 3]]},
        supports=[
            {"nodes": [1], "fix": "xyz"},
            {"nodes": [2], "normal": [1, 0, 3], "stiffness": [2e7, 1e7, 0]},
            {"nodes": [3], "stiffness": [1e7, 0, 4e7]},
        ],
        loads=[
            {"nodes": [4], "force": [1e4, 2e4, -5e4]},
            {"nodes": [5, 6], "force": [0, 0, -8e4], "case": "snow"},
            {"temperature": 35, "bars": [2, 3, 10], "case": "sun"},
            {"temperature": -20, "case": "frost"},
            {"nodes": [1, 2], "displacement": [1e-3, 0, -2e-3], "case": "sinking"},
        ],
        design={"gravity": [0, 0, -9.81], "crossings": True},
        **changes,
    )


def star(degrees, lengths=2.0, **changes):
    """One welded joint, whose bars leave it at these angles for supports."""
    tips = np.array(lengths) * np.exp(1j * np.radians(degrees))
    others = list(range(2, len(tips) + 2))
    return {
        "units": {"length": "m", "force": "N"},
        "nodes": {"points": [[0.0, 0.0], *np.c_[tips.real, tips.imag].tolist()]},
        "bars": {"pairs": [[1, k] for k in others]},
        "material": {"grade": "S355"},
        "section": {"catalogue": "SHS"},
        "supports": [{"nodes": others, "fix": "xy"}],
        "loads": [{"nodes": [1], "force": [1e3, -2e3]}],
        "joints": {"rule": "en1993"},
    } | changes


def _analysed(tables, nodes, picks):
    ground = ground_of(trusstopo.Problem(**tables | {"nodes": {"points": nodes}}))
    ids = ground.candidates.all()
    truss = Truss.of_candidates(ground, ids, ground.sections.combined.areas[picks])
    return verify(replace(truss, nodes=nodes, picks=picks), None).truss


def variants(tables, count=4, seed=0, spread=0.3, alike=False):
    """Return the batch and its trusses. Those that are `alike` differ only in their joints."""
    random = np.random.default_rng(seed)
    points = np.array(tables["nodes"]["points"], float)
    catalogue = ground_of(trusstopo.Problem(**tables)).sections.combined
    shape = (1 if alike else count, len(tables["bars"]["pairs"]))
    picks = random.integers(len(catalogue.areas) // 2, size=shape).repeat(count // shape[0], 0)
    nodes = points + random.uniform(-spread, spread, (count, *points.shape))
    trusses = [_analysed(tables, *each) for each in zip(nodes, picks)]
    layout = _analysed(tables, points, picks[0])
    return Batch(layout, catalogue, nodes, picks, np.zeros(nodes.shape[:2], bool)), trusses
