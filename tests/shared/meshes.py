"""Reading a mesh as the nodes of a problem."""

from pathlib import Path

import numpy as np
from helpers import DATA

import trusstopo

FRAME = "*Node\n10, 0, 0\n20, 0, 1\n5, 2, 0\n*Element, type=T2D2\n1, 10, 5\n2, 20, 5\n"
READERS = DATA / "readers"


def read(name, text=None, axes=2, **tables):
    if text is not None:
        Path(name).write_text(text)
    usual = {
        "nodes": {"mesh": name},
        "supports": [{"nodes": [1], "fix": "x"}],
        "loads": [{"where": {"x": [-1e9, 1e9]}, "force": [1, 1, 1][:axes]}],
    }
    return trusstopo.Problem(**usual | tables)


def loaded(problem):
    return np.flatnonzero(problem.loads.any(axis=(0, 2))).tolist()
