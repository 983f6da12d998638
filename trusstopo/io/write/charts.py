"""Draw the charts of convergence, sorted stresses, volume against bar count, and a study."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter

from trusstopo.io.write.figures import CASE_COLOURS, NewFigure, plain_text, shortened
from trusstopo.io.write.summary import objective_name
from trusstopo.io.write.views import convergence
from trusstopo.solution import Solution, is_design, units_of


@contextmanager
def _chart(new: NewFigure, title: str, x: str, y: str, *names: str) -> Iterator[Any]:
    with plain_text(title, x, y, *names):
        figure = new(figsize=(6, 3.8), layout="constrained")
        axes = figure.add_subplot(title=title, xlabel=x, ylabel=y)
        axes.grid(color="0.9")
        axes.spines[["top", "right"]].set_visible(False)
        yield axes
        # Labels are handed over, because the legend would hide one that starts with "_".
        lines = [line for line in axes.lines if line.get_gid() is not None]
        if 1 < len(lines) <= 12:
            legend = axes.legend(lines, ["."] * len(lines), frameon=False)
            for text, line in zip(legend.get_texts(), lines):
                text.set_text(shortened(str(line.get_gid()), 40))
                line.set_gid(None)


def _plain_log(axes: Any, axis: str, form: str) -> None:
    """Make an axis logarithmic, without the mathematical text of Matplotlib's default labels."""
    getattr(axes, f"set_{axis}scale")("log")
    getattr(axes, f"{axis}axis").set_major_formatter(form)
    getattr(axes, f"{axis}axis").set_minor_formatter(NullFormatter())


def draw_convergence(solution: Solution, new: NewFigure = Figure) -> Figure:
    steps, quantity = convergence(solution)
    with _chart(new, f"{shortened(solution.name)}: convergence", "iteration", quantity) as axes:
        for name, colour in zip(dict.fromkeys(stage for stage, _ in steps), cycle(CASE_COLOURS)):
            values = [value if stage == name else np.nan for stage, value in steps]
            axes.plot(np.arange(len(values)) + 1, values, ".-", color=colour, lw=1, gid=name)
        if not is_design(solution):
            _plain_log(axes, "y", "{x:.0e}")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return axes.figure


def draw_stresses(solution: Solution, new: NewFigure = Figure) -> Figure:
    title = f"{shortened(solution.name)}: bar stresses"
    factor, quantity = units_of(solution).handy_heading("stress, with tension positive", "stress")
    ranks = np.arange(len(solution.bars)) + 1
    with _chart(new, title, "bars, in order of stress", quantity, *solution.cases) as axes:
        axes.axhline(0, color="0.6", lw=0.8)
        for case, stresses, colour in zip(solution.cases, solution.stresses.T, cycle(CASE_COLOURS)):
            axes.plot(ranks, factor * np.sort(stresses), ".-", color=colour, lw=1, ms=4, gid=case)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return axes.figure


def draw_tradeoff(curve: Sequence[Solution], new: NewFigure = Figure) -> Figure:
    first = curve[0]
    start = first.start_objective or first.objective
    title = f"{shortened(first.name)}: the price of simplicity"
    counts = [len(truss.bars) for truss in curve]
    objectives = [truss.objective for truss in curve]
    with _chart(new, title, "bars", objective_name(first)) as axes:
        axes.plot(counts, objectives, "o-", color=CASE_COLOURS[5], ms=4, gid="refined trusses")
        axes.axhline(start, color="0.4", ls="--", lw=1, gid="optimum on the given nodes")
        _plain_log(axes, "x", "{x:.0f}")
        digits = (1, 2, 3, 5) if max(counts) > 4 * min(counts) else range(1, 10)
        ticks = [digit * 10**power for power in range(6) for digit in digits]
        ticks = [tick for tick in ticks if 0.8 * min(counts) <= tick <= 1.25 * max(counts)]
        axes.set_xticks(ticks if len(ticks) > 1 else counts)
        conversions = (lambda v: 100 * (v / start - 1), lambda p: start * (1 + p / 100))
        axes.secondary_yaxis("right", conversions).set_ylabel("above that optimum, %")
    return axes.figure


def _short(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def draw_study(
    name: str, keys: list[str], rows: list[dict[str, Any]], new: NewFigure = Figure
) -> Figure:
    """Draw the objective against the first varied key, a curve for each choice of the rest."""
    curves: dict[str, list[dict[str, Any]]] = {}
    for row in rows:
        label = ", ".join(f"{key} = {_short(row[key])}" for key in keys[1:])
        curves.setdefault(label, []).append(row)
    numeric = all(isinstance(row[keys[0]], int | float) for row in rows)
    quantity = " or ".join(dict.fromkeys(row["quantity"] for row in rows if row.get("quantity")))
    with _chart(new, f"{shortened(name)}: design study", keys[0], quantity, *curves) as axes:
        for (label, curve), colour in zip(curves.items(), cycle(CASE_COLOURS)):
            curve = sorted(curve, key=lambda row: row[keys[0]]) if numeric else curve
            x = [row[keys[0]] if numeric else shortened(str(row[keys[0]]), 20) for row in curve]
            values = np.array([row["value"] for row in curve], float)
            axes.plot(x, values, "o-", color=colour, ms=4, gid=label)
    return axes.figure
