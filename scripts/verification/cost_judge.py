"""A truss's members, and its cost part by part."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

import numpy as np
from verification.joint_judge import possible_chords
from verification.stated_bars import Bar
from verification.stated_units import reported_mass
from verification.structure import Structure
from verification.weld_judge import TIE, tube_at

STRAIGHT = 1e-3  # radians: a tube from the mill is no straighter
ALIKE = 1e-5  # of the truss's size: members whose lengths differ by less have one mark


def _size_of(bar: Bar) -> tuple:
    """It tells sections apart, whatever rounding did to the areas of a family."""
    own = bar.section
    return own.shape, own.curves, *(f"{value:.7g}" for value in (own.area, own.ix, own.iy))


def _continue(s: Structure, joint: int, pair: tuple[int, int]) -> bool:
    one, other = (
        (_size_of(bar), bar.material, bar.exists, bar.stance.is_turned)
        for bar in (s.members[k] for k in pair)
    )
    away = [s.along[k] * (1 if s.bars[k, 0] == joint else -1) for k in pair]
    return one == other and np.linalg.norm(sum(away)) < STRAIGHT


def _chords(s: Structure, joint: int, reported: Sequence[int]) -> list[set[int]]:
    """The reported one if it is possible, or else those of the thickest wall."""
    possible = [set(own) for own in possible_chords(s, joint)]
    if set(reported) in possible:
        return [set(reported)]
    pairs = [own for own in possible if len({f"{tube_at(s, k).h:.7g}" for k in own}) < len(own)]
    walls = [min(tube_at(s, k).t for k in own) for own in pairs]
    return [own for own, wall in zip(pairs, walls) if wall > (1 - TIE) * max(walls)]


def members(
    s: Structure,
    stated: Iterable[Sequence[int]] = (),
    chords: Mapping[int, Sequence[int]] | None = None,
) -> list[set[int]]:
    """The bars of each. Only the chord passes through a welded joint. Where two runs still cross,
    a stated one passes, or else the heavier."""
    passing = {pair for bars in stated for pair in combinations(sorted(bars), 2)}
    runs = [{k} for k in range(len(s.bars))]
    for joint in range(len(s.nodes)):
        meeting = [k for k, ends in enumerate(s.bars) if joint in ends]
        pairs = [pair for pair in combinations(meeting, 2) if _continue(s, joint, pair)]
        if pairs and "joints" in s.tables and joint not in s.supported:
            allowed = _chords(s, joint, (chords or {}).get(joint, ()))
            pairs = [pair for pair in pairs if set(pair) in allowed]
        if pairs:
            pair = max(pairs, key=lambda own: (own in passing, s.members[own[0]].section.area))
            joined = set().union(*(run for run in runs if run & set(pair)))
            runs = [run for run in runs if not run & joined] + [joined]
    return runs


def _marks(cuts: list[tuple[tuple, float]], margin: float) -> int:
    count, last = 0, ((), 0.0)
    for size, length in sorted(cuts):
        count += bool(size != last[0] or length - last[1] > margin)
        last = size, length
    return count


def price_per_length(s: Structure, bar: Bar) -> dict[str, float]:
    prices = s.tables.get("cost", {})
    mass = bar.material.density * bar.section.area / reported_mass(s.tables)
    paint = prices["paint"] * bar.section.perimeter if prices.get("paint") else 0.0
    return {"steel": prices.get("steel", 1) * mass, "paint": paint}


def cost(s: Structure, runs: list[set[int]], holds: float) -> dict[str, float]:
    """With the price of the bought holds. Bars that exist are free."""
    prices = s.tables.get("cost", {})
    parts = {"steel": 0.0, "paint": 0.0, "lateral_supports": holds}
    cuts = []
    for run in runs:
        bar, length = s.members[min(run)], sum(s.lengths[k] for k in run)
        if not bar.exists:
            cuts.append((_size_of(bar), length))
            for part, price in price_per_length(s, bar).items():
                parts[part] += price * length
    stock = prices.get("stock_length", math.inf)
    counts = {
        "member": sum(max(1, math.ceil(round(length / stock, 6))) for _, length in cuts),
        "section": len({size for size, _ in cuts}),
        "mark": _marks(cuts, ALIKE * np.ptp(s.nodes, axis=0).max()),
    }
    parts |= {f"{part}s": count * prices.get(part, 0) for part, count in counts.items()}
    return parts | {"total": sum(parts.values())}
