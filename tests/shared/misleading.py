"""Problems whose optima could mislead, and ways to question a result."""

import numpy as np
from helpers import DATA

import trusstopo


def fault(name):
    return trusstopo.load(DATA / "faults" / f"{name}.toml")


def says(result, words):
    return any(words in text for text in result.warnings)


def passes_a_joint(result):
    for a, b in result.nodes[result.bars]:
        for point in result.nodes[np.unique(result.bars)]:
            share = (point - a) @ (b - a) / ((b - a) @ (b - a))
            if 1e-9 < share < 1 - 1e-9 and np.linalg.norm(a + share * (b - a) - point) < 1e-5:
                return True
    return False
