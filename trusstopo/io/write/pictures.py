"""Draw a truss by itself and in its cases, and its utilisation, deflection and mode."""

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from trusstopo.arrays import Array, largest, norms
from trusstopo.errors import InputError
from trusstopo.io.write import views
from trusstopo.io.write.canvas import LOAD_SYMBOL, Canvas, height_over_width, single_view, titled
from trusstopo.io.write.figures import SENSE_COLOURS, NewFigure, names_in, plain_text, shortened
from trusstopo.io.write.holds import held_joints
from trusstopo.io.write.prisms import breadths
from trusstopo.io.write.profiles import are_varied, has_shapes
from trusstopo.io.write.summary import caption
from trusstopo.io.write.symbols import section_symbols
from trusstopo.io.write.wording import rounded
from trusstopo.solution import Solution, is_design, restraints_of, senses, units_of
from trusstopo.structure.keep_outs import Box

WIDEST = 5.5  # points
THINNEST = 0.35
DESIGN_THINNEST = 0.9  # every bar of a design is real, and should show
MOST_PANELS = 12
MOST_SECTIONS = 16  # in the legend
STEEL = "#33383d"
SENSE_LABELS = ("tension", "compression", "tension or compression", "unloaded")  # as in SENSES


def _widths(solution: Solution) -> Array:
    """Return line widths in proportion to the areas or a design's breadths, down to a hairline."""
    least = DESIGN_THINNEST if is_design(solution) else THINNEST
    widest = 0.7 * WIDEST if is_design(solution) else WIDEST
    sizes = breadths(solution) if has_shapes(solution) else solution.areas
    return (widest * sizes / sizes.max()).clip(min=least)


def _sections(canvas: Canvas, solution: Solution) -> None:
    """Show the outlines of the sections in the legend, unless all are round."""
    for symbol in section_symbols(solution, MOST_SECTIONS) if are_varied(solution) else ():
        style = {"marker": symbol.path, "ms": 11, "mew": 0.3, "color": STEEL, "ls": ""}
        canvas.explain(" " + symbol.label(30), **style)  # a legend hides what starts with "_"


def _holds(canvas: Canvas, solution: Solution) -> None:
    size = float(np.clip(45 / np.sqrt(len(solution.lateral_supports or ()) or 1), 4, 9))
    for held in held_joints(solution):
        canvas.marks(solution.nodes[held.nodes], ms=size, zorder=2.5, **held.style)
        canvas.explain(held.words, ms=6, ls="", **held.style)


def _bars(canvas: Canvas, ends: Array, colours: Any, widths: Array, zorder: int = 2) -> None:
    order = np.argsort(widths, kind="stable")
    colours = colours if isinstance(colours, str) else [colours[bar] for bar in order]
    canvas.lines(ends[order], colors=colours, linewidths=widths[order], zorder=zorder)


def _background(canvas: Canvas, solution: Solution, scale: float = 1.0) -> None:
    """Draw the design space and the supports."""
    outlines = list(solution.outlines)
    is_framed = any(np.ptp(line, axis=0).max() >= 0.999 * canvas.size for line in outlines)
    if solution.nodes.shape[1] == 2 and not is_framed and not is_design(solution):
        outlines += Box(solution.nodes.min(axis=0), solution.nodes.max(axis=0)).outlines()
    if scale == 1:
        canvas.space(outlines)
    used = np.bincount(solution.bars.ravel(), minlength=len(solution.nodes)) > 0
    canvas.supports(restraints_of(solution), used | (scale == 1), scale)


def _case(canvas: Canvas, solution: Solution, case: int, widths: Array, thin: bool = False) -> None:
    sense = senses(solution, case)
    _bars(canvas, solution.nodes[solution.bars], [SENSE_COLOURS[k] for k in sense], widths)
    for k in np.unique(sense):
        canvas.explain(SENSE_LABELS[k], color=SENSE_COLOURS[k], lw=3)
    canvas.loads(solution.loads[case], solution.loads, "black", thin)
    if solution.loads[case].any():
        canvas.explain("load", color="black", **LOAD_SYMBOL)


def _main_cases(solution: Solution) -> list[int]:
    """Return all the cases, or if there are many, those that govern the most volume."""
    governed = np.bincount(solution.governing_cases, solution.volumes, len(solution.cases))
    return sorted(np.argsort(-governed, kind="stable")[:MOST_PANELS].tolist())


def _margins(height: float, added: float = 0.0) -> dict[str, Any]:
    """Return margins that leave room for the title and the legend, for a height in inches."""
    sides = {"left": 0.02, "right": 0.98, "top": 1 - 0.45 / height}
    sides["bottom"] = (0.55 + added) / height
    return sides | {"wspace": 0.04, "hspace": 0.15}


def _with_cases(solution: Solution, new: NewFigure) -> Figure:
    """Draw the truss with a panel for each case, in which a bar's width shows its force."""
    cases = _main_cases(solution)
    ratio = height_over_width(solution.nodes)
    is_tall = ratio > 1.3
    columns = min(len(cases), 2 if ratio < 0.3 and len(cases) < 9 else 3 if ratio < 1.3 else 4)
    rows = math.ceil(len(cases) / columns)
    if is_tall:
        figure = new(figsize=(8, 7))
        widths = [columns * 2 / 3] + [1] * columns
        grid = figure.add_gridspec(rows, 1 + columns, width_ratios=widths, **_margins(7))
    else:
        main = min(7.6 * ratio, 4.8) if solution.nodes.shape[1] == 2 else 4.5
        heights = [main] + [7.6 / columns * ratio] * rows
        height = sum(heights) + 0.25 * rows + 1.0
        figure = new(figsize=(8, height))
        grid = figure.add_gridspec(1 + rows, columns, height_ratios=heights, **_margins(height))
    canvas = Canvas(figure, grid[:, 0] if is_tall else grid[0, :], solution.nodes, not is_tall)
    _background(canvas, solution)
    _bars(canvas, solution.nodes[solution.bars], STEEL, _widths(solution))
    _holds(canvas, solution)
    canvas.finish()
    panels = []
    for k, case in enumerate(cases):
        row, column = divmod(k, columns)
        panel = Canvas(figure, grid[row + (not is_tall), column + is_tall], solution.nodes)
        _background(panel, solution, 0.55)
        forces = np.abs(solution.forces[:, case]) / (largest(solution.forces) or 1.0)
        _case(panel, solution, case, (3.2 * forces).clip(min=0.3), thin=True)
        panels.append(panel)
    extent = [points for panel in panels for points in panel.extent]
    for case, panel in zip(cases, panels):
        panel.extent = extent  # so that all are to one scale
        panel.finish(shortened(solution.cases[case], 34))
    _sections(panels[-1], solution)
    legend = [handle for each in (canvas, *panels) for handle in each.legend]
    title = f"{shortened(solution.name)}: {caption(solution)}"
    if len(cases) < len(solution.cases):
        title += f"; {len(cases)} of {len(solution.cases)} cases"
    before = figure.get_figheight()
    after = titled(figure, title, legend).get_figheight()
    grid.update(**_margins(after, after - before))
    for each in (canvas, *panels):
        each.axes.set_subplotspec(each.axes.get_subplotspec())  # which moves it
    return figure


def draw_truss(solution: Solution, case: int | None = None, new: NewFigure = Figure) -> Figure:
    with plain_text(*names_in(solution)):
        if case is None and len(solution.cases) > 1:
            return _with_cases(solution, new)
        canvas = single_view(solution.nodes, new, rotatable=True)
        _background(canvas, solution)
        _case(canvas, solution, case or 0, _widths(solution))
        _holds(canvas, solution)
        _sections(canvas, solution)
        canvas.finish()
        name = shortened(solution.name)
        if case is not None:
            name += f", {shortened(solution.cases[case], 24)}"
        return titled(canvas.axes.figure, f"{name}: {caption(solution)}", canvas.legend)


def draw_ideal_and_design(ideal: Solution, design: Solution, new: NewFigure = Figure) -> Figure:
    """Draw both to one scale, a long truss below its ideal one and any other beside it."""
    ratio = height_over_width(np.concatenate([ideal.nodes, design.nodes]))
    rows, columns = (2, 1) if ratio < 0.45 else (1, 2)
    height = rows * (min(7.6 / columns * ratio, 5) + 0.35) + 0.6
    with plain_text(*names_in(design)):
        figure = new(figsize=(8, height), layout="constrained")
        grid = figure.add_gridspec(rows, columns)
        canvases = []
        for k, solution in enumerate((ideal, design)):
            canvas = Canvas(figure, grid[k], solution.nodes)
            _background(canvas, solution)
            governed = np.bincount(solution.governing_cases, solution.volumes)
            _case(canvas, solution, int(governed.argmax()), _widths(solution))
            _holds(canvas, solution)
            canvases.append(canvas)
        extent = [points for canvas in canvases for points in canvas.extent]
        titles = (
            f"The ideal truss, for stress alone: {caption(ideal)}",
            f"The design: {caption(design)}",
        )
        for canvas, title in zip(canvases, titles):
            canvas.extent = extent
            canvas.finish()
            canvas.axes.set_title(title.replace(": ", ":\n", columns - 1), fontsize=10)
        return titled(figure, "", [handle for canvas in canvases for handle in canvas.legend])


def draw_utilisation(solution: Solution, new: NewFigure = Figure) -> Figure:
    shares, words = views.bar_utilisation(solution)
    with plain_text(*names_in(solution)):
        canvas = single_view(solution.nodes, new)
        _background(canvas, solution)
        colours = colormaps["viridis_r"].with_extremes(over=views.OVER_COLOUR)
        scale = ScalarMappable(Normalize(0, 1), colours)
        bar_colours = scale.to_rgba(np.where(shares < 1 + 1e-6, shares.clip(max=1), 2))
        _bars(canvas, solution.nodes[solution.bars], bar_colours, _widths(solution))
        canvas.finish()
        figure = canvas.axes.figure
        side = "right" if height_over_width(solution.nodes) > 0.7 else "bottom"
        place = {"location": side, "shrink": 0.5, "aspect": 30, "pad": 0.08}
        figure.colorbar(scale, ax=canvas.axes, extend="max", label=words, **place)
        title = f"{shortened(solution.name)}: utilisation, the largest {shares.max():.2f}"
        return titled(figure, title, [])


def _moved(solution: Solution, moves: Array, title: str, new: NewFigure) -> Figure:
    with plain_text(*names_in(solution)):
        canvas = single_view(solution.nodes, new)
        _background(canvas, solution)
        widths = _widths(solution)
        moved = solution.nodes + views.drawn_moves(solution, moves)
        _bars(canvas, solution.nodes[solution.bars], "0.8", widths / 2, zorder=1)
        _bars(canvas, moved[solution.bars], SENSE_COLOURS[0], 0.7 * widths)
        canvas.extent.append(moved)
        canvas.finish()
        return titled(canvas.axes.figure, f"{shortened(solution.name, 30)}: {title}", [])


def draw_deflection(solution: Solution, case: int | None = None, new: NewFigure = Figure) -> Figure:
    """By default, draw the case that moves most, among the service cases if there are any."""
    if solution.displacements is None:
        raise InputError("there are no displacements without material.young")
    sizes = norms(solution.displacements).max(axis=1)
    first = (len(sizes) - len(solution.service)) % len(sizes)
    case = first + int(sizes[first:].argmax()) if case is None else case
    most = units_of(solution).readable(sizes[case], "length", lambda size: rounded(size, 3))
    times = rounded(views.magnification(solution, solution.displacements[case]), 2)
    name = shortened(solution.cases[case], 24)
    title = f"deflection in {name}, up to {most}, drawn {times} times"
    return _moved(solution, solution.displacements[case], title, new)


def draw_mode(solution: Solution, new: NewFigure = Figure) -> Figure:
    """Draw the buckling mode of the whole truss, or its mechanism."""
    moves = np.zeros(solution.nodes.shape) if solution.mode is None else solution.mode
    return _moved(solution, moves, views.mode_title(solution), new)
