"""A bracket whose bar 1 is a strut of 4 m with 40 kN, and bar 2 a tie of 5 m with 50 kN."""

import trusstopo


def bracket(length="m", force="kN", mass=None, **changes):
    """All its quantities have units, so it is the same bracket whatever its [units] are."""
    tables = {
        "units": {"length": length, "force": force, "mass": mass},
        "nodes": {"points": [[0, 0], [0, "3 m"], ["4 m", 0]]},
        "bars": {"pairs": [[1, 3], [2, 3]]},
        "material": {"grade": "S355"},
        "supports": [{"nodes": [1, 2], "fix": "xy"}],
        "loads": [{"nodes": [3], "force": [0, "-30 kN"]}],
        "buckling": {"rule": "none"},
        "design": {"keep": ["bars", "joints"]},
    }
    return trusstopo.Problem(**tables | changes)
