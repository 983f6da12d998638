"""Draw a problem's nodes, domain and supports, and its loads as they were stated."""

import textwrap

import numpy as np
from matplotlib.figure import Figure

from trusstopo.arrays import Array, norms
from trusstopo.io.write.canvas import LOAD_SYMBOL, Canvas, single_view, titled
from trusstopo.io.write.figures import CASE_COLOURS, NewFigure, plain_text, shortened
from trusstopo.io.write.holds import BOUGHT, HELD
from trusstopo.io.write.imposed import move_text, rise_text
from trusstopo.io.write.problem_summary import joints_text, prices_text
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.lateral_supports import LateralSupport
from trusstopo.structure.loading import GivenLoad, by_case
from trusstopo.structure.tributary import divided_line

MOST_CANDIDATES = 3000  # more would be a grey blur
MOST_NUMBERED = 80
TITLE_WIDTH = 85  # characters
MOST_IMPOSED = 6  # that the legend names
SETTLING = "#7b3294"
WARM, COLD = "#f4a582", "#92c5de"
BAND_ARROWS = 30  # along the model's size
PLACEMENTS = {"all": "", "each": " (at each node in turn)", "any": " (in any pattern)"}


def _band(canvas: Canvas, load: GivenLoad, depth: float, below: Array, colour: str) -> None:
    """Draw a distributed load as a band of arrows, stacked on the bands already drawn."""
    assert load.spread is not None
    along = load.forces.sum(axis=0) / norms(load.forces.sum(axis=0))
    upward = along * np.sign(along[np.abs(along).argmax()])
    inner = load.nodes[1:-1] if len(load.nodes) > 2 else load.nodes  # two may share an end
    foot = load.spread + upward * below[inner].max()
    top = foot + upward * depth
    below[inner] = below[inner].max() + 1.15 * depth
    count = max(2, int(BAND_ARROWS * norms(np.diff(foot, axis=0)).max() / canvas.size))
    tails = divided_line(foot if along @ upward > 0 else top, count)
    canvas.lines([foot, top], colors=colour, linewidths=0.7, zorder=4)
    canvas.arrows(tails, np.tile(depth * along, (len(tails), 1)), colour, 4, thin=True)
    canvas.extent.append(top)


def _is_one_way(forces: Array) -> bool:
    """A pressure on a bent line is not, so that no band of parallel arrows could show it."""
    return bool(norms(forces.sum(axis=0)) > (1 - 1e-9) * norms(forces).sum())


def _loads(canvas: Canvas, loads: tuple[GivenLoad, ...]) -> None:
    cases = by_case(loads)
    named = len(cases) <= len(CASE_COLOURS)
    colours = [CASE_COLOURS[k if named else 0] for k in range(len(cases))]
    at_nodes = np.zeros((len(cases), *canvas.nodes.shape))
    bands = []
    for (case, case_loads), forces, colour in zip(cases.items(), at_nodes, colours):
        for load in case_loads:
            if load.spread is None or not _is_one_way(load.forces):
                forces[load.nodes] += load.forces
            else:
                extent = norms(np.diff(load.spread, axis=0)).sum()
                bands.append((load, norms(load.forces).sum() / extent, colour))
        moving = "".join(dict.fromkeys(PLACEMENTS[load.placement] for load in case_loads))
        is_labelled = named and (len(cases) > 1 or moving)
        label = f"load: {shortened(case, 24)}{moving}" if is_labelled else "load"
        canvas.explain(label, color=colour, **LOAD_SYMBOL)
    below = np.full(len(canvas.nodes), 0.01 * canvas.size)
    strongest = max((intensity for _, intensity, _ in bands), default=1.0)
    for load, intensity, colour in bands:
        _band(canvas, load, canvas.size * max(0.02, 0.05 * intensity / strongest), below, colour)
    for forces, colour in zip(at_nodes, colours):
        canvas.loads(forces, at_nodes, colour)


def _temperature(canvas: Canvas, ground: GroundStructure, rises: Array) -> tuple[str, dict]:
    """Shade the bars that a rise names, and return its words and symbol for the legend."""
    rise = rises[np.abs(rises).argmax()]
    words = rise_text(rise, ground.units)
    colour = WARM if rise > 0 else COLD
    if len(rises) == 1:
        return f"temperature {words} in all bars", {"ls": ""}
    ends = ground.nodes[ground.candidates.ends(np.flatnonzero(rises))]
    canvas.lines(ends, colors=colour, linewidths=4, zorder=0.5, alpha=0.7)
    return f"temperature {words}", {"color": colour, "lw": 4}


def _imposed(canvas: Canvas, ground: GroundStructure) -> None:
    for k, given in enumerate(ground.given_deformations):
        if not len(given.nodes):
            words, symbol = _temperature(canvas, ground, given.rises)
        else:
            along = given.displacement / (norms(given.displacement) or 1.0)
            arrows = np.tile(0.06 * canvas.size * along, (len(given.nodes), 1))
            canvas.arrows(ground.nodes[given.nodes], arrows, SETTLING, 6)
            words = f"settlement {move_text(given.displacement, ground.units)}"
            words += PLACEMENTS["each"] if given.moves else ""
            symbol = {"color": SETTLING, **LOAD_SYMBOL}
        if k < MOST_IMPOSED:
            canvas.explain(f"{words}: {shortened(given.case, 24)}", **symbol)
    if (more := len(ground.given_deformations) - MOST_IMPOSED) > 0:
        canvas.explain(f"and {more} more", ls="")


def _region(support: LateralSupport, nodes: Array) -> Array | None:
    """Return the line, or the outline of the region, in which a lateral support holds joints."""
    if support.patch is not None:
        ring = np.array(support.patch.region.shape.boundary.coords)
        return support.patch.origin + ring @ support.patch.axes[:2, :2]
    if support.box is not None:
        low, high = support.box.clip(nodes.min(axis=0), nodes.max(axis=0))
        return np.array([low, (high[0], low[1]), high, (low[0], high[1]), low])
    return support.line


def _lateral_supports(canvas: Canvas, ground: GroundStructure) -> None:
    for support in ground.stated.get("lateral_supports", ()):
        style = BOUGHT if support.price else HELD
        words = f"hold on offer at {support.price:g}" if support.price else "held sideways"
        if support.points is not None:
            canvas.marks(support.points, ms=9, zorder=2.5, **style)
            canvas.extent.append(support.points)
            canvas.explain(words, ms=7, ls="", **style)
        elif (region := _region(support, ground.nodes)) is not None:
            canvas.lines([region], colors=style["mec"], linewidths=5, alpha=0.3, zorder=0.5)
            canvas.extent.append(region)
            canvas.explain(f"{words}, at any joint here", color=style["mec"], lw=5, alpha=0.3)
        else:
            canvas.explain(f"{words}, at any joint", ls="")


def _title(ground: GroundStructure) -> str:
    counts = f"{len(ground.nodes):,} nodes, {ground.candidates.count:,} candidates"
    lines = [f"{shortened(ground.name)}: {counts}"]
    for name, text in (("prices:", prices_text(ground)), ("joints:", joints_text(ground))):
        lines += textwrap.wrap(text and f"{name} {text}", TITLE_WIDTH)
    return "\n".join(lines)


def draw_problem(ground: GroundStructure, new: NewFigure = Figure) -> Figure:
    nodes = ground.nodes
    candidates = ground.candidates
    cases = [load.case for load in ground.given_loads]
    cases += [given.case for given in ground.given_deformations]
    with plain_text(ground.name, ground.units.mass, *cases):
        canvas = single_view(nodes, new, rotatable=True)
        canvas.space(ground.domain.outlines())
        if 0 < candidates.count <= MOST_CANDIDATES:
            ends = nodes[candidates.ends(candidates.all())]
            canvas.lines(ends, colors="0.7", linewidths=0.4, zorder=1)
            canvas.explain("candidate", color="0.7")
        size = float(np.clip(50 / np.sqrt(len(nodes)), 0.4, 5))
        canvas.marks(nodes, marker=".", color="0.35", ms=size)
        canvas.explain("node", color="0.35", marker=".", ls="")
        for number, point in enumerate(nodes if len(nodes) <= MOST_NUMBERED else [], 1):
            canvas.text(point, f"  {number}", fontsize=7, va="bottom")
        canvas.supports(ground.restraints, np.ones(len(nodes), bool))
        _lateral_supports(canvas, ground)
        _loads(canvas, ground.given_loads)
        _imposed(canvas, ground)
        canvas.finish()
        return titled(canvas.axes.figure, _title(ground), canvas.legend)
