"""A shallow arch and a propped column, which have closed forms."""

import numpy as np
from helpers import given

E = 210e9


def limit_load(area, rise):
    """Of two bars over a span of 2, from the equilibrium at each height of the crown."""
    heights = np.linspace(0, rise, 20_001)
    lengths = np.hypot(1, heights)
    return (2 * E * area * (1 - lengths / lengths[-1]) * heights / lengths).max()


def arch(load, rise=0.04, **tables):
    return {
        "units": {"length": "m", "force": "N"},
        "nodes": {"points": [[-1, 0], [1, 0], [0, rise]]},
        "bars": {"pairs": [[1, 3], [2, 3]]},
        "material": {"young": E, "tension": 355e6},
        "section": {"shape": "tube", "diameter_to_thickness": 20},
        "supports": [{"nodes": [1, 2], "fix": "xy"}],
        "loads": [{"nodes": [3], "force": [0, -load]}],
        "design": {"keep": ["bars", "joints"]},
    } | tables


def propped(factor, props=([2, 0, 3], [0, 2, 3]), **tables):
    """A rigid column of 3 m under 100 kN, whose props give it this buckling factor."""
    turned = np.array([[0.8, -0.6, 0], [0.6, 0.8, 0], [0, 0, 1]])
    area = factor * 1e5 / 3 * 2 / E
    usual = {
        "supports": [{"nodes": [1, 3, 4], "fix": "xyz"}],
        "loads": [{"nodes": [2], "force": [0, 0, -1e5]}],
        "buckling": {"rule": "en1993"},
    }
    points = np.array([[0, 0, 0], [0, 0, 3], *props]) @ turned
    return given(points, [[1, 2], [2, 3], [2, 4]], [0.1, area, area], **usual | tables)
