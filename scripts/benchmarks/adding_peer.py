"""The benchmark's peer: vectorised member adding on a grid, around HiGHS or Clarabel.

    python adding_peer.py PROBLEM.toml MODEL        prints the objective

It follows He, Gilbert and Song (2019): start from the bars between neighbours, and each round add
the most violated candidates, up to a share of the bars so far. HiGHS runs its interior point with
presolve and crossover off. Candidates are priced one grid offset at a time, and never stored.
"""

import sys
import tomllib
from collections.abc import Iterator
from itertools import product
from math import gcd
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from verification import oracles

GROWTH = 0.6  # the fastest of 0.1 to 1 on a 40x20 grid; see docs/performance.md for finer ones
TOLERANCE = 1e-7


def offsets(shape: tuple[int, ...]) -> Iterator[tuple[NDArray, tuple, tuple]]:
    """Each bar direction, with the slices of the grid that its two ends cover."""
    for step in product(*(range(1 - n, n) for n in shape)):
        if step > (0,) * len(shape) and gcd(*step) == 1:
            yield (
                np.array(step),
                *(
                    tuple(slice(max(0, s * k), n + min(0, s * k)) for k, n in zip(step, shape))
                    for s in (-1, 1)
                ),
            )


def read(path: Path) -> tuple[oracles.Instance, tuple[int, ...], NDArray]:
    tables = tomllib.loads(path.read_text())
    grid, material = tables["nodes"]["grid"], tables["material"]
    shape, pitch = (
        tuple(n + 1 for n in grid["divisions"]),
        np.divide(grid["size"], grid["divisions"]),
    )
    nodes = np.indices(shape).reshape(len(shape), -1).T * pitch
    fixed = np.repeat(nodes[:, :1] == 0, len(shape), axis=1)  # all these problems are cantilevers
    loads = np.zeros((len(tables["loads"]), *nodes.shape))
    for case, load in zip(loads, tables["loads"]):
        case[np.abs(nodes - load["at"]).sum(axis=1).argmin()] = load["force"]
    limits = material["tension"], material.get("compression", material["tension"])
    return oracles.Instance(nodes, np.zeros((0, 2), int), fixed, loads, *limits), shape, pitch


def solve(path: Path, model: str) -> float:
    p, shape, pitch = read(path)
    number, anchored = np.arange(len(p.nodes)).reshape(shape), p.fixed.all(axis=1)
    directions = list(offsets(shape))
    near = [
        np.c_[number[a].ravel(), number[b].ravel()]
        for step, a, b in directions
        if abs(step).max() == 1
    ]
    p.bars = np.concatenate(near)
    p.bars = p.bars[~anchored[p.bars].all(axis=1)]
    while True:
        if model == "plastic":
            value, field = oracles.plastic(p, solver="ipm", presolve="off", run_crossover="off")
        else:
            value, field = oracles.compliance(p, 1.0)
        field, found, ratios = np.moveaxis(field, 0, 1).reshape(*shape, len(field), -1), [], []
        for step, a, b in directions:
            strains = (field[b] - field[a]) @ (step * pitch / ((step * pitch) ** 2).sum())
            earned = (
                np.maximum(p.tension * strains, -p.compression * strains)
                if model == "plastic"
                else strains**2
            )
            over = (ratio := earned.sum(axis=-1)) > 1 + TOLERANCE
            found.append(np.c_[number[a][over], number[b][over]])
            ratios.append(ratio[over])
        bars, ratio = np.concatenate(found), np.concatenate(ratios)
        new = ~np.isin(bars @ [len(p.nodes), 1], p.bars @ [len(p.nodes), 1])
        if not new.any():
            return value
        p.bars = np.r_[p.bars, bars[new][np.argsort(-ratio[new])[: int(GROWTH * len(p.bars))]]]


if __name__ == "__main__":
    print(solve(Path(sys.argv[1]), sys.argv[2]))
