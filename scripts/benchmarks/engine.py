"""The obstacle problem under every method, beside IPOPT and table 4.1 of Canelas (2005).

    scripts/bench engine

A cell has our iterations and seconds, then the thesis's iterations. BFGS matrices are dense, so
those methods are run on the smallest mesh only, as in the thesis.
"""

import time
from typing import Any

from designs.obstacle import Membrane
from ipopt_peer import ipopt

from trusstopo.engine import minimize

MESHES = (22, 52, 102, 202)
THESIS = {
    "hnp": (20, 24, 27, 32),
    "hnpa": (16, 18, 24, 26),
    "hnf": (24, 35, 54, "fails"),
    "hnfa": ("fails",) * 4,
    "qnp": (101,),
    "qnpa": (93,),
    "qnf": (201,),
    "qnfa": (293,),
    "faipa (BFGS)": (232,),
} | dict.fromkeys(("faipa", "convex", "primal-dual", "default", "IPOPT"), ("-",) * 4)
TIME_LIMIT = 20


def cell(method: str, problem: dict[str, Any]) -> str:
    started = time.perf_counter()

    def in_time(x: Any) -> None:
        if time.perf_counter() - started > TIME_LIMIT:
            raise StopIteration

    if method == "IPOPT":
        result = ipopt(problem, sparse=True)
    else:
        # The thesis stops the BFGS methods at a gradient of 1e-5.
        quasi = {"hess": None, "tol": 1e-6} if method[0] == "q" or "BFGS" in method else {}
        result = minimize(**problem | quasi, method=method.split()[0], callback=in_time)
    seconds = time.perf_counter() - started
    return (
        f"{result.nit} / {seconds:.2f} s, {result.fun:.6f}"
        if result.success
        else f"fails after {result.nit}"
    )


def main() -> None:
    problems = [Membrane(n).problem() for n in MESHES]
    cell("hnp", problems[1])  # so that no import is timed
    print(f"{'':13}", *(f"{f'{n}x{n}':>32}" for n in MESHES))
    for method, theirs in THESIS.items():
        cells = (f"{cell(method, problem)} ({count})" for problem, count in zip(problems, theirs))
        print(f"{method:13}", *(f"{text:>32}" for text in cells), flush=True)


if __name__ == "__main__":
    main()
