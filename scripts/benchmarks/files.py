"""Reading and writing at a usual size and at ten times that: the seconds should grow tenfold.

scripts/bench files
"""

import json
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import trusstopo

OUTPUTS = ("json", "table", "csv", "vtu", "vtk", "png", "dxf", "stl", "html")


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def write_problem(folder: Path, side: int) -> None:
    """A square lattice with listed bars, all of which are in the result."""
    node = np.arange(side * side).reshape(side, side) + 1
    ends = [(node[1:], node[:-1]), (node[:, 1:], node[:, :-1]), (node[1:, 1:], node[:-1, :-1])]
    pairs = np.concatenate([np.c_[a.ravel(), b.ravel()] for a, b in ends])
    points = np.indices(node.shape).reshape(2, -1).T
    np.savetxt(folder / "points.csv", points, "%.1f", ",", header="x,y", comments="")
    np.savetxt(folder / "pairs.csv", pairs, "%d", ",", header="node1,node2", comments="")
    rest = (
        '[material]\nyoung = 1\ntension = 1\n[[supports]]\nwhere = { x = 0 }\nfix = "xy"\n'
        f"[[loads]]\nat = [{side - 1}, 0]\nforce = [0, -1]\n"
        '[design]\nmodel = "plastic"\nmin_area = 0.01\n'
    )
    for name, nodes, bars in (
        ("tables", "points.csv", "pairs.csv"),
        ("inline", points.tolist(), pairs.tolist()),
    ):
        (folder / f"{name}.toml").write_text(
            f"[nodes]\npoints = {json.dumps(nodes)}\n[bars]\npairs = {json.dumps(bars)}\n{rest}"
        )


def measure(side: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_problem(folder, side)
        times = {
            f"read {kind}": seconds(partial(trusstopo.load, folder / f"{kind}.toml"))
            for kind in ("tables", "inline")
        }
        result = trusstopo.solve(trusstopo.load(folder / "tables.toml"), tolerance=1e-2)
        times |= {f"write {word}": seconds(partial(result.save, folder, word)) for word in OUTPUTS}
        return {
            "bars": len(result.bars),
            **times,
            "read result": seconds(partial(trusstopo.load_result, folder)),
        }


measure(5)  # so that no import is timed
usual, large = measure(58), measure(183)
for key, value in usual.items():
    print(f"{key:14}{value:12.2f}{large[key]:12.2f}{large[key] / value:8.1f} times")
