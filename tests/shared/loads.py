"""A roof and a hanger with loads as engineers state them."""

from helpers import cantilever

RAFTERS = [[0, 1], [4, 4], [8, 1]]
PIN_AND_ROLLER = [{"at": [0, 0], "fix": "xy"}, {"at": [8, 0], "fix": "y"}]


def roof(cells=(4, 2), **load):
    load = {"line": RAFTERS, "divisions": 2, "per_length": [0, -2]} | load
    return cantilever(cells, (8, 4), supports=PIN_AND_ROLLER, loads=[load])


def loaded(problem, case=0):
    """The last component of each load, by its place."""
    pairs = zip(problem.nodes.tolist(), problem.loads[case].tolist())
    return {tuple(point): force[-1] for point, force in pairs if any(force)}


def hanger(**changes):
    """A rod 4 long with EA = 1000 A, a limit of 10, and 1 of weight for each unit of volume."""
    return {
        "nodes": {"points": [[0, 4], [0, 0]]},
        "material": {"young": 1000, "tension": 10, "density": 1},
        "supports": [{"nodes": [1], "fix": "xy"}],
        "loads": [{"nodes": [2], "force": [0, -20], "case": "live"}],
        "design": {"gravity": [0, -1]},
    } | changes
