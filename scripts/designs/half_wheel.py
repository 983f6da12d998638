"""A central load between two supports, on ever finer grids.

With all the half-plane to build in, the lightest truss is a half wheel of volume πPL/σ, where L is
half the span (Michell 1904).
"""

import math

import trusstopo

LOAD, HALF_SPAN, STRESS = 100e3, 5.0, 250e6
EXACT = math.pi * LOAD * HALF_SPAN / STRESS


def half_wheel(divisions: int) -> trusstopo.Problem:
    return trusstopo.Problem(
        name="half wheel",
        nodes={
            "grid": {"size": [2 * HALF_SPAN, HALF_SPAN], "divisions": [2 * divisions, divisions]}
        },
        material={"young": 210e9, "tension": STRESS},
        supports=[{"at": [0, 0], "fix": "xy"}, {"at": [2 * HALF_SPAN, 0], "fix": "y"}],
        loads=[{"at": [HALF_SPAN, 0], "force": [0, -LOAD]}],
    )


def main() -> list[float]:
    volumes = []
    for divisions in (2, 4, 8, 16):
        volumes.append(trusstopo.solve(half_wheel(divisions), "plastic").volume)
        print(
            f"{divisions:3} divisions: {volumes[-1]:.6f} m³, "
            f"{volumes[-1] / EXACT - 1:.2%} above the wheel"
        )
    return volumes


if __name__ == "__main__":
    main()
