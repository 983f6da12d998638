"""Large problems: trusstopo beside a peer, whole process against whole process.

    scripts/bench speed [--growth] [NAME ...]

Ours is the command line on the plain install's CHOLMOD, writing result.json. With --growth, it
runs ours alone on ever finer grids.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SCRIPTS = Path(__file__).parents[1]
PROBLEMS = SCRIPTS.parent / "ground_structures"
RUNS = [  # problem, model, and the ratio aimed for; the last is beyond the peer
    ("corner-load-80x40", "plastic", 10),
    ("cantilever-80x40", "plastic", 20),
    ("two-loads-40x20", "plastic", 10),
    ("two-loads-40x20", "compliance", 10),
    ("bracket-3d-large", "plastic", 5),
    ("cantilever-200x100", "plastic", None),
]


def measure(*arguments: object) -> tuple[float, float, str]:
    """The seconds, peak megabytes and output of a Python process."""
    environment = os.environ | {
        "TRUSSTOPO_CHOLMOD": "cvxopt",
        "PYTHONPATH": f"{SCRIPTS}{os.pathsep}{SCRIPTS.parent}",
    }
    started = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.PIPE, env=environment, text=True
    )
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {arguments}")
    return (
        time.perf_counter() - started,
        usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3),
        output,
    )


def ours(path: Path, model: str) -> tuple[float, float, dict]:
    with tempfile.TemporaryDirectory() as out:
        seconds, memory, _ = measure(
            "-m", "trusstopo", "solve", path, "--model", model, "--out", out, "--write", "json"
        )
        return seconds, memory, json.loads(Path(out, "result.json").read_text())


def row(name: str, seconds: float, memory: float, result: dict) -> str:
    gap = 1 - result["lower_bound"] / result["objective"]
    return (
        f"{name:30}{result['candidates']:13,}"
        f"{result['objective']:13.8g}{gap:8.0e}{seconds:8.1f}{memory:7.0f}"
    )


def growth() -> None:
    text = (PROBLEMS / "corner-load-80x40.toml").read_text()
    for divisions in (20, 40, 80, 120):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "grid.toml")
            path.write_text(text.replace("[80, 40]", f"[{divisions}, {divisions // 2}]"))
            print(
                row(f"corner load, {divisions}x{divisions // 2}", *ours(path, "plastic")),
                flush=True,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--growth", action="store_true")
    options = parser.parse_args()
    print(
        f"trusstopo --help: {min(measure('-m', 'trusstopo', '--help')[0] for _ in range(3)):.2f} s"
    )
    print(
        f"{'':30}{'candidates':>13}{'objective':>13}{'gap':>8}{'s':>8}"
        f"{'MB':>7}{'peer s':>9}{'MB':>7}{'ratio':>7}{'aim':>5}"
    )
    if options.growth:
        return growth()
    for name, model, aim in RUNS:
        if options.names and name not in options.names:
            continue
        path = PROBLEMS / f"{name}.toml"
        seconds, memory, result = ours(path, model)
        print(row(f"{name}, {model}", seconds, memory, result), end="" if aim else "\n", flush=True)
        if aim:
            theirs, their_memory, output = measure(
                SCRIPTS / "benchmarks" / "adding_peer.py", path, model
            )
            print(f"{theirs:9.1f}{their_memory:7.0f}{theirs / seconds:7.1f}{aim:5}", flush=True)
            if not abs(float(output) / result["objective"] - 1) <= 1e-6:
                sys.exit(f"the objectives disagree: the peer has {output}")


if __name__ == "__main__":
    main()
