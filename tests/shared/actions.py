"""Small steel trusses with springs, temperature and settlement, whose forces have closed forms."""

import trusstopo

E, AREA, ALPHA = 210e9, 1e-3, 12e-6
STEEL = {"young": E, "tension": 355e6, "density": 7850, "expansion": ALPHA}


def line(supports, loads, **tables):
    """Two bars of 2 m in a row along x, held in y at their three nodes."""
    return {
        "units": {"length": "m", "force": "N"},
        "nodes": {"points": [[0, 0], [2, 0], [4, 0]]},
        "bars": {"pairs": [[1, 2], [2, 3]]},
        "material": STEEL,
        "section": {"shape": "tube", "diameter_to_thickness": 20},
        "supports": [{"nodes": [1, 2, 3], "fix": "y"}, *supports],
        "loads": loads,
    } | tables


def two_spans(**tables):
    """A Warren girder that is continuous over three supports."""
    lower = [[2 * k, 0] for k in range(5)]
    upper = [[2 * k + 1, 1.5] for k in range(4)]
    pairs = [[k, k + 1] for k in (1, 2, 3, 4, 6, 7, 8)]
    pairs += [[k + side, k + 5] for k in (1, 2, 3, 4) for side in (0, 1)]
    return {
        "units": {"length": "m", "force": "N"},
        "nodes": {"points": lower + upper},
        "bars": {"pairs": pairs},
        "material": STEEL,
        "section": {"shape": "tube", "diameter_to_thickness": 20, "least_area": 1e-4},
        "buckling": {"rule": "en1993"},
        "supports": [{"nodes": [1], "fix": "xy"}, {"nodes": [3, 5], "fix": "y"}],
        "loads": [{"case": "dead", "nodes": [2, 4], "force": [0, -1e5]}],
        "design": {"keep": ["bars", "joints"]},
    } | tables


def analysed(tables, areas=AREA):
    return trusstopo.analyse(trusstopo.Problem(**tables), areas).result
