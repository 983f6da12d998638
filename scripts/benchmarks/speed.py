"""Large problems: trusstopo beside a peer, whole process against whole process.

    scripts/bench speed [NAME ...] [--growths SHARE ...]       beside HiGHS or Clarabel
    scripts/bench speed --alone NAME ... [--beside CHECKOUT]   alone, or beside another version

A name is that of a grid such as corner-load-120x60, of axle-12, axle-16 or axle-30, or a file's
path. Ours is the command line on the plain install, writing result.json.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median_high
from threading import Timer
from typing import NamedTuple

import numpy as np
from large_problems import text_of

import trusstopo

SCRIPTS = Path(__file__).parents[1]
RUNS = [  # problem, model, and the growth for the peer
    ("corner-load-80x40", "plastic", 0.3),
    ("cantilever-80x40", "plastic", 0.3),
    ("two-loads-40x20", "plastic", 0.15),
    ("two-loads-40x20", "compliance", 0.6),
    ("axle-12", "plastic", 0.6),
    ("bracket-3d-large", "plastic", 0.15),
]
SAMPLE = 15  # seconds; a shorter solve is repeated, and its median counts
NOT_A_USERS = ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def measure(*arguments: object, root: Path = SCRIPTS.parent, limit: float = 1e6) -> Run:
    """A Python process; it is stopped at the limit, and then has no output."""
    environment = {key: value for key, value in os.environ.items() if key not in NOT_A_USERS}
    # This name stands for the plain install's factorisation in every version.
    environment |= {"TRUSSTOPO_CHOLMOD": "cvxopt", "PYTHONPATH": f"{SCRIPTS}{os.pathsep}{root}"}
    command = [sys.executable, *map(str, arguments)]
    started = time.perf_counter()
    process = subprocess.Popen(
        command, stdout=subprocess.PIPE, env=environment, text=True, cwd=root
    )
    timer = Timer(limit, process.kill)
    timer.start()
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    timer.cancel()
    seconds = time.perf_counter() - started
    if status and seconds < limit:
        sys.exit(f"failed: {arguments}")
    return Run(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), output)


def problem_file(name: str, folder: str) -> Path:
    if Path(name).is_file():
        return Path(name).resolve()
    path = Path(folder, f"{name}.toml")
    path.write_text(text_of(name))
    return path


def ours(path: Path, model: str, root: Path = SCRIPTS.parent) -> tuple[Run, float]:
    """Prints the start of a row, and returns the objective too."""
    with tempfile.TemporaryDirectory() as out:
        command = ("solve", path, "--model", model, "--out", out, "--write", "json")
        runs: list[Run] = []
        while sum(run.seconds for run in runs) < SAMPLE:
            runs.append(measure("-m", "trusstopo", *command, root=root))
        run = median_high(runs)
        result = json.loads(Path(out, "result.json").read_text())
    name = f"{path.stem}, {model}" if root == SCRIPTS.parent else f"    in {root}"
    gap = 1 - result["lower_bound"] / result["objective"]
    figures = f"{result['objective']:15.10g}{gap:8.0e}{run.seconds:8.1f}{run.megabytes:7.0f}"
    print(f"{name:30}{result['candidates']:14,}{figures}", end="", flush=True)
    return run, result["objective"]


def for_the_peer(path: Path) -> Path:
    """The problem as arrays, so that the peer need not import trusstopo."""
    ground = trusstopo.load(path)._ground
    arrays = path.with_suffix(".npz")
    np.savez(
        arrays,
        nodes=ground.nodes,
        shape=ground.candidates.lattice.max(axis=0) + 1,
        fixed=ground.restraints.fixed,
        loads=ground.loads,
        limits=[ground.material.tension, ground.material.compression],
    )
    return arrays


def beside_peer(path: Path, model: str, growths: list[float]) -> None:
    run, objective = ours(path, model)
    peer = (SCRIPTS / "benchmarks" / "adding_peer.py", for_the_peer(path), model)
    best = Run(1e6, 0.0, "")
    for growth in growths:
        other = measure(*peer, growth, limit=best.seconds)
        if other.output and other.seconds < best.seconds:
            best = other
            best_growth = growth
    print(
        f"{best.seconds:9.1f}{best.megabytes:7.0f}{best_growth:7}{best.seconds / run.seconds:7.1f}"
    )
    if not abs(float(best.output) / objective - 1) <= 1e-6:
        sys.exit(f"the objectives disagree: the peer has {best.output}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--growths", nargs="+", type=float, help="the peer's best of these counts")
    parser.add_argument("--alone", action="store_true")
    parser.add_argument("--model", default="plastic", help="with --alone")
    parser.add_argument("--beside", type=Path, help="with --alone: a checkout to run as well")
    options = parser.parse_args()
    helping = min(measure("-m", "trusstopo", "--help").seconds for _ in range(3))
    print(f"trusstopo --help: {helping:.2f} s")
    print(f"{'candidates':>44}{'objective':>15}{'gap':>8}{'s':>8}{'MB':>7}", end="")
    print("" if options.alone else f"{'peer s':>9}{'MB':>7}{'growth':>7}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as folder:
        for name in options.names * options.alone:
            path = problem_file(name, folder)
            run, _ = ours(path, options.model)
            print()
            if options.beside:
                other, _ = ours(path, options.model, options.beside)
                print(f"{other.seconds / run.seconds:7.1f} times as long")
        for name, model, growth in RUNS * (not options.alone):
            if name in options.names or not options.names:
                beside_peer(problem_file(name, folder), model, options.growths or [growth])


if __name__ == "__main__":
    main()
