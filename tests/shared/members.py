"""Problems and designs for the tests of the search over members."""

import numpy as np

import trusstopo
from trusstopo.problem import ground_of
from trusstopo.search.design import designer, topology
from trusstopo.search.design.effort import Effort
from trusstopo.search.design.settings import Settings
from trusstopo.search.members.screening import Design, Screens
from trusstopo.search.members.stock import Stock

DECK = {"line": [[0, 0], [12, 0]], "divisions": 4}


def welded(**changes):
    """The tables of a welded girder of four panels, which hangs below its purlins."""
    tables = {
        "units": {"length": "m", "force": "kN", "mass": "kg"},
        "nodes": {"grid": {"size": [12, 2], "divisions": [8, 2], "origin": [0, -2]}},
        "material": {"grade": "S355"},
        "section": {"catalogue": "SHS", "most_sections": 3},
        "buckling": {"rule": "en1993"},
        "joints": {"rule": "en1993"},
        "cost": {"member": 40, "paint": 10},
        "supports": [{"at": [0, 0], "fix": "xy"}, {"at": [12, 0], "fix": "y"}],
        "lateral_supports": [DECK, {"price": 60}],
        "loads": [{**DECK, "per_length": [0, -20]}],
        "design": {"symmetry": [{"x": 6}]},
    }
    return {key: value for key, value in (tables | changes).items() if value is not None}


def screens_of(tables):
    problem = designer._problem(ground_of(trusstopo.Problem(**tables)), Settings())
    return Screens(problem, Stock.of(problem), Effort(np.inf))


def warren(screens, depth=1.2, sections=("SHS 100x100x6.3", "SHS 70x70x4")):
    """A regular Warren girder for `welded`. Its joints 5 to 8 are the bottom chord's."""
    problem = screens.problem
    nodes = np.array([[3.0 * k, 0] for k in range(5)] + [[3 * k + 1.5, -depth] for k in range(4)])
    chords = [[k, k + 1] for k in (0, 1, 2, 3, 5, 6, 7)]
    bars = np.array(chords + [[k + side, k + 5] for k in range(4) for side in (0, 1)])
    source = np.r_[problem.sources(nodes[:5]), [-1] * 4]
    picks = np.repeat([screens.stock.sections.row(name) for name in sections], [7, 8])
    areas = screens.stock.sections.areas[picks]
    layout = topology.new_layout(problem.ground, nodes, source, bars, areas, problem.planes)
    return Design(layout, nodes, picks, np.isin(np.arange(9), [6, 7]))


def straight_lines(layout):
    """The number of straight lines of bars, from cross products alone."""
    count = len(layout.bars)
    for joint, point in enumerate(layout.nodes):
        arms = layout.nodes[topology.neighbours(layout, joint)] - point
        arms /= np.linalg.norm(arms, axis=1, keepdims=True)
        count -= (np.linalg.norm(arms[:, None] + arms, axis=2) < 1e-8).sum() // 2
    return count
