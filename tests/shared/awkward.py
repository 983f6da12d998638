"""A result whose names are hard to write in most formats."""

from functools import cache

import numpy as np
from helpers import HOSTILE, cantilever, solve


@cache
def awkward(axes=2):
    size = (2, 1, 1)[:axes]
    loads = [
        {"at": size, "force": np.eye(axes)[k] * sign, "case": case}
        for k, sign, case in ((1, 1, HOSTILE), (1, -0.5, "_b"), (0, 1, "_b"))
    ]
    return solve(
        cantilever((3, 2, 1)[:axes], size, name=HOSTILE, loads=loads, material={"density": 2})
    )
