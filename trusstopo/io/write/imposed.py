"""Put temperatures and settlements into words."""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.io.write.wording import plural, rounded
from trusstopo.solution import Solution, units_of
from trusstopo.structure.unit_names import UnitNames

MOST_LISTED = 12


def _listed(noun: str, numbers: Array) -> str:
    if len(numbers) > MOST_LISTED:
        return f"{len(numbers):,} {noun}s"
    return f"{plural(noun, len(numbers))} {', '.join(map(str, numbers))}"


def rise_text(rise: float, units: UnitNames) -> str:
    return units.after(f"{rise:+.4g}", "temperature")


def move_text(move: Array, units: UnitNames) -> str:
    return units.after(f"({', '.join(rounded(part).replace(',', '') for part in move)})", "length")


def imposed_table(solution: Solution) -> list[list[str]]:
    """Return a row for each rise and each settlement in each case, with its factor."""
    units = units_of(solution)
    rows = []
    for k, case in enumerate(solution.cases):
        if solution.temperatures is not None:
            rises = solution.temperatures[:, k]
            for rise in np.unique(rises[rises != 0]):
                chosen = rises == rise
                place = "all bars" if chosen.all() else _listed("bar", solution.numbers[chosen])
                rows.append([case, "temperature", rise_text(rise, units), place])
        if solution.settlements is not None:
            moves = solution.settlements[k]
            for move in np.unique(moves[moves.any(axis=1)], axis=0):
                place = _listed("node", np.flatnonzero((moves == move).all(axis=1)) + 1)
                rows.append([case, "settlement", move_text(move, units), place])
    return [["case", "action", "by", "in"], *rows] if rows else []
