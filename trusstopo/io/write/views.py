"""Derive the figures and titles that both the pictures and the report show."""

import numpy as np

from trusstopo.arrays import Array, largest, norms
from trusstopo.io.write.wording import plural, rounded
from trusstopo.solution import Progress, Solution, is_design, units_of
from trusstopo.structure.domain import model_size

OVER_COLOUR = "#e41a1c"
DRAWN_MOVE = 0.05  # of the model's size
OUTLIER = 20  # times the median move
LOCAL_STAGES = ("elastic", "refining")
SAME_TRUSS = 1e-3  # the share by which a solve's last objective may differ from the result's


def bar_utilisation(solution: Solution) -> tuple[Array, str]:
    """Return each bar's largest utilisation over the cases, and words for what it measures."""
    if solution.utilisation is None:
        stresses = np.abs(solution.stresses).max(axis=1)
        return stresses / (stresses.max() or 1.0), "stress over the largest"
    stress = solution.utilisation.max(axis=1)
    if solution.buckling is None or (solution.young == 1 and not is_design(solution)):
        return stress, "stress over its limit"
    buckling = solution.buckling.max(axis=1)
    return np.maximum(stress, buckling), "the worse of stress and strut buckling"


def magnification(solution: Solution, moves: Array) -> float:
    """Return a round factor that makes the largest move easy to see. A few joints that are all but
    free do not count, if the others move too."""
    sizes = norms(moves[np.unique(solution.bars)])
    usual = np.median(sizes)
    if usual > 1e-9 * largest(sizes):
        sizes = sizes[sizes <= OUTLIER * usual]
    exact = DRAWN_MOVE * model_size(solution.nodes) / (largest(sizes) or np.inf)
    return float(f"{exact:.1g}") or 1.0


def drawn_moves(solution: Solution, moves: Array) -> Array:
    """Return the magnified moves, cut short where a joint would leave the picture."""
    moves = magnification(solution, moves) * moves
    most = 2 * DRAWN_MOVE * model_size(solution.nodes)
    return moves * (most / norms(moves).clip(min=most))[:, None]


def mode_title(solution: Solution) -> str:
    factors = np.full(1, np.inf) if solution.stability is None else solution.stability
    if solution.mode is None and solution.mechanisms is None:
        return "no mode is known"
    if solution.mode is None:
        return "no mechanism, and no buckling as a whole"
    if (count := solution.mechanisms) and not 0 < factors.min() < 1:
        return f"it moves as a mechanism, in {count:,} {plural('way', count)}"
    case = solution.cases[factors.argmin()][:24]
    return f"buckling as a whole, at {rounded(factors.min(), 3)} times {case}"


def decisive_steps(solution: Solution) -> list[Progress]:
    """Return the history without the local solves that did not give the result."""
    ends = {step.round: step for step in solution.history if step.stage in LOCAL_STAGES}
    misses = {run: abs(step.objective / solution.objective - 1) for run, step in ends.items()}
    near = [run for run, miss in misses.items() if miss < SAME_TRUSS]
    chosen = min(near, key=lambda run: max(misses[run], ends[run].gap), default=None)
    steps = [step for step in solution.history if step.round not in ends or step.round == chosen]
    return [step for step in steps if chosen is None or step.round <= chosen]


def convergence(solution: Solution) -> tuple[list[tuple[str, float]], str]:
    """Return the stage and the value of each step, and the name of those values."""
    if not is_design(solution):
        steps = [(step.stage, max(step.gap, 1e-16)) for step in decisive_steps(solution)]
        return steps, "relative gap or KKT error"
    if solution.cost is not None:
        return [(step.stage, step.objective) for step in solution.history], "least cost so far"
    density = solution.density or (solution.mass / solution.volume if solution.mass else 1.0)
    quantity = "mass" if solution.mass else "volume"
    factor, name = units_of(solution).handy_heading(f"least {quantity} so far", quantity)
    return [(step.stage, factor * density * step.objective) for step in solution.history], name
