"""A torque carried along a tube, whose curved mesh is the domain.

The lightest truss on a cylinder of radius R and length L is a net of helices at 45°, of volume
2TL/(Rσ). A polygon inside the circle has a shorter lever arm, so the mesh approaches it from above.
"""

import tempfile
from pathlib import Path

import meshio
import numpy as np

import trusstopo

TORQUE, RADIUS, LENGTH, STRESS = 1.0, 1.0, np.pi, 1.0
EXACT = 2 * TORQUE * LENGTH / (RADIUS * STRESS)


def tube(sides: int, folder: Path) -> trusstopo.Problem:
    rings = sides // 2 + 1
    ring, side = np.indices((rings, sides)).reshape(2, -1)
    angle = 2 * np.pi * side / sides
    points = np.c_[LENGTH * ring / (rings - 1), RADIUS * np.cos(angle), RADIUS * np.sin(angle)]
    here, beside = np.arange(len(points)), ring * sides + (side + 1) % sides
    quads = np.c_[here, beside, beside + sides, here + sides][:-sides]
    meshio.Mesh(points, [("quad", quads)]).write(folder / "tube.vtu")
    forces = TORQUE / (sides * RADIUS) * np.c_[0 * angle, -np.sin(angle), np.cos(angle)]
    return trusstopo.Problem(
        name="torsion tube",
        nodes={"mesh": folder / "tube.vtu"},
        material={"tension": STRESS},
        supports=[{"where": {"x": 0}, "fix": "xyz"}],
        loads=[
            {"at": point, "force": force} for point, force in zip(points[-sides:], forces[-sides:])
        ],
    )


def main() -> list[float]:
    volumes = []
    for sides in (6, 12, 24):
        with tempfile.TemporaryDirectory() as folder:
            volumes.append(trusstopo.solve(tube(sides, Path(folder)), "plastic").volume)
        print(
            f"{sides:3} sides: {volumes[-1]:.6f}, {volumes[-1] / EXACT - 1:.2%} above the helices"
        )
    return volumes


if __name__ == "__main__":
    main()
