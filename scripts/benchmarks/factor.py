"""The rate of the sparse Cholesky factorisation, beside that of SciPy's dense one on all cores.

    scripts/bench factor

The matrices are those of the last round of a rough solve. The rate counts only the flops that the
ordering makes necessary, not those on the zeros that fronts carry.
"""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from large_problems import text_of
from scipy.linalg import lapack

import trusstopo
from trusstopo.linalg import cholesky, fronts
from trusstopo.linalg.gram import Gram
from trusstopo.linalg.threads import quiet_blas
from trusstopo.models.convex.adding import Rounds
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.kinds import PLASTIC
from trusstopo.models.monitor import Monitor
from trusstopo.models.scales import Scales

DENSE_SIZE = 4000
REPEATS = 7
SETTLE = 0.2  # seconds, for another pool's threads to stop spinning


def seconds(work: Callable[[], object]) -> float:
    time.sleep(SETTLE)
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def dense_seconds() -> float:
    matrix = np.asfortranarray(DENSE_SIZE * np.eye(DENSE_SIZE) + 1)
    return seconds(lambda: lapack.dpotrf(matrix, lower=True, overwrite_a=True, clean=False))


def own_seconds(work: Callable[[], object]) -> float:
    with quiet_blas():
        return seconds(work)


def compare(name: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "problem.toml").write_text(text_of(name))
        ground = Scales(trusstopo.load(Path(folder, "problem.toml"))._ground, PLASTIC).scaled
    rounds = Rounds(Formulation(ground, PLASTIC), Monitor())
    with quiet_blas():
        rounds.run(1e-3, rough=True)
    columns = rounds.sub.operators.equilibrium
    blocks = rounds.sub.operators.freedoms.blocks
    gram = Gram(columns, blocks)
    links = blocks[np.array(gram.lower.tocoo().coords)]
    width = len(blocks) / (blocks.max() + 1)
    flops = fronts.eliminate(np.unique(links, axis=1), blocks.max() + 1, width).flops * width**3
    values = gram.values(np.ones(columns.shape[1]))
    ways = {"double": (gram.cholesky, values)}
    ways["single"] = (cholesky.Cholesky(gram.lower, blocks), values.astype(np.float32))
    if cholesky._has_sksparse():
        ways["scikit-sparse"] = (cholesky.Cholesky(gram.lower, blocks, "scikit-sparse"), values)
    works = [partial(factors.factor, own) for factors, own in ways.values()]
    turns = [[dense_seconds(), *map(own_seconds, works)] for _ in range(REPEATS)]
    dense, *sparse = np.median(turns, axis=0)
    rate = DENSE_SIZE**3 / 3 / dense
    print(f"{name}: {flops / 1e9:.1f} Gflop; the dense rate is {rate / 1e9:.0f} Gflop/s")
    for way, taken in zip(ways, sparse):
        print(f"    {way:14}{taken:6.2f} s{flops / taken / rate:6.0%} of that rate")


if __name__ == "__main__":
    for name in ("corner-load-120x60", "bracket-3d-large"):
        compare(name)
