"""The minimal surface over an obstacle (Canelas 2005, section 4.1), solved with the engine alone.

A membrane on the unit square is held along two parabolic arches and must clear a square block.

    scripts/python scripts/designs/obstacle.py [NODES_PER_SIDE] [OUT]
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.optimize import Bounds, minimize

import trusstopo


class Membrane:
    """The heights of the inner nodes of an n × n mesh of triangles are the variables."""

    def __init__(self, n: int) -> None:
        self.x, self.y = (axis.ravel() for axis in np.indices((n, n)) / (n - 1))
        node = np.arange(n * n).reshape(n, n)
        a, b, c, d = (
            part.ravel() for part in (node[:-1, :-1], node[1:, :-1], node[:-1, 1:], node[1:, 1:])
        )
        self.triangles = np.r_[np.c_[a, b, c], np.c_[d, c, b]]  # each with its right angle first
        self.inner, self.pitch = node[1:-1, 1:-1].ravel(), 1 / (n - 1)
        arch = 1 - (2 * self.x - 1) ** 2
        self.start = arch + 8 * self.x * (self.x - 1) * self.y * (self.y - 1)
        self.floor = 1.0 * (np.maximum(abs(self.x - 0.5), abs(self.y - 0.5)) <= 0.25)
        # Each triangle's two slopes are differences of its corners' heights.
        self.slopes = np.array([[-1, 1, 0], [-1, 0, 1]]) / self.pitch
        number = np.full(n * n, -1)
        number[self.inner] = np.arange(len(self.inner))
        rows, columns = np.broadcast_arrays(
            number[self.triangles][:, :, None], number[self.triangles][:, None]
        )
        self.free = (rows >= 0) & (columns >= 0)
        self.places = rows[self.free], columns[self.free]

    def heights(self, inner: NDArray) -> NDArray:
        heights = self.start.copy()
        heights[self.inner] = inner
        return heights

    def _stretch(self, inner: NDArray) -> tuple[NDArray, NDArray]:
        """Each triangle's area over its plan area, and the gradient of that by its corners."""
        slope = self.heights(inner)[self.triangles] @ self.slopes.T
        stretch = np.sqrt(1 + (slope**2).sum(axis=1))
        return stretch, slope @ self.slopes / stretch[:, None]

    def area(self, inner: NDArray) -> float:
        return float(self._stretch(inner)[0].sum() * self.pitch**2 / 2)

    def gradient(self, inner: NDArray) -> NDArray:
        pulls = self._stretch(inner)[1] * self.pitch**2 / 2
        return np.bincount(self.triangles.ravel(), pulls.ravel())[self.inner]

    def hessian(self, inner: NDArray) -> sp.csr_array:
        stretch, pulls = self._stretch(inner)
        blocks = self.slopes.T @ self.slopes - pulls[:, :, None] * pulls[:, None]
        blocks *= (self.pitch**2 / 2 / stretch)[:, None, None]
        return sp.csr_array((blocks[self.free], self.places))

    def problem(self) -> dict[str, Any]:
        """The arguments of scipy.optimize.minimize."""
        bounds = Bounds(self.floor[self.inner], np.inf)
        return {
            "fun": self.area,
            "x0": self.start[self.inner],
            "jac": self.gradient,
            "hess": self.hessian,
            "bounds": bounds,
        }


def save(membrane: Membrane, inner: NDArray, out: Path) -> None:
    import meshio
    from matplotlib.figure import Figure

    out.mkdir(parents=True, exist_ok=True)
    z = membrane.heights(inner)
    mesh = meshio.Mesh(np.c_[membrane.x, membrane.y, z], [("triangle", membrane.triangles)])
    mesh.point_data = {"height": z, "clearance": z - membrane.floor}
    mesh.write(out / "surface.vtu")
    figure = Figure(figsize=(6, 4.5), layout="constrained")
    axes = figure.add_subplot(projection="3d", xlabel="x", ylabel="y", zlabel="height")
    axes.plot_trisurf(membrane.x, membrane.y, z, triangles=membrane.triangles, cmap="viridis")
    axes.set_title(f"Minimal surface over an obstacle: area {membrane.area(inner):.6f}")
    figure.savefig(out / "surface.png", dpi=130)


def main(n: int = 52, out: str | Path = "results/obstacle") -> Any:
    membrane = Membrane(n)
    result = minimize(
        **membrane.problem(), method=trusstopo.engine.minimize, options={"method": "hnpa"}
    )
    print(result.history, result.message, sep="\n")
    save(membrane, result.x, Path(out))
    return result


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]), *sys.argv[2:3])
