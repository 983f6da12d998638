"""A canvas is one view of a truss or a problem, and draws what all the pictures share."""

import math
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.path import Path

from trusstopo.arrays import Array, largest, norms
from trusstopo.io.write.symbols import SPRING, spring_lines
from trusstopo.structure.domain import model_size
from trusstopo.structure.keep_outs import Box
from trusstopo.structure.restraints import Restraints

ELEVATION = 22.0  # degrees
AZIMUTH = -58.0
UNCLIPPED: dict[str, Any] = {"clip_on": False, "in_layout": False}
LOAD_SYMBOL = {"marker": ">", "ms": 5, "lw": 1.2}  # in a legend
SPRING_SYMBOL = {"marker": Path(SPRING - [0.5, 0]), "ms": 16, "mfc": "none", "ls": ""}
LEGEND_ROW = 0.2  # inches
LETTER = 0.072  # inches, on average
MARGIN = 0.03  # of the model's size
PADDING = 0.15  # of the model's size, for the loads and supports


def projection(elevation: float, azimuth: float) -> Array:
    """Return the (3, 2) matrix that projects points in space on the page."""
    up, around = np.radians([elevation, azimuth])
    right = [-np.sin(around), np.cos(around), 0.0]
    above = [-np.sin(up) * np.cos(around), -np.sin(up) * np.sin(around), np.cos(up)]
    return np.array([right, above]).T


def flattened(points: Array) -> Array:
    return points if points.shape[-1] == 2 else points @ projection(ELEVATION, AZIMUTH)


def height_over_width(nodes: Array) -> float:
    width, height = np.ptp(flattened(nodes), axis=0) + PADDING * model_size(nodes)
    return float(height / width)


class Canvas:
    """A `rotatable` view of a space truss has 3D axes, which the user can turn in a window. Any
    other view is a plain projection, which fills its place better."""

    def __init__(self, panel: Any, place: Any, nodes: Array, rotatable: bool = False) -> None:
        self.nodes = nodes
        self.size = model_size(nodes)
        self.is_3d = rotatable and nodes.shape[1] == 3
        options = {"projection": "3d", "computed_zorder": False, "proj_type": "ortho"}
        self.axes: Any = panel.add_subplot(place, **options if self.is_3d else {})
        self.is_wide = not isinstance(place, int)  # its place has room beside the 3D box
        self.legend = list[Line2D]()
        self.extent = [nodes]  # the points that must be in view

    def projected(self, points: Array) -> Array:
        return points if self.is_3d else flattened(points)

    def explain(self, label: str, **style: Any) -> None:
        """Add an entry to the legend."""
        self.legend.append(Line2D([], [], label=label, **style))

    def lines(self, lines: Any, **style: Any) -> None:
        is_array = isinstance(lines, np.ndarray)
        lines = self.projected(lines) if is_array else list(map(self.projected, lines))
        if self.is_3d:
            from mpl_toolkits.mplot3d.art3d import Line3DCollection as kind
        else:
            kind = LineCollection
        self.axes.add_collection(kind(lines, capstyle="round", **UNCLIPPED, **style), autolim=False)

    def marks(self, points: Array, **style: Any) -> None:
        self.axes.plot(*self.projected(points).T, ls="", **UNCLIPPED, **style)

    def text(self, point: Array, text: str, **style: Any) -> None:
        self.axes.text(*self.projected(point), text, **style)

    def arrows(
        self, starts: Array, vectors: Array, colour: str, order: float, thin: bool = False
    ) -> None:
        style = UNCLIPPED | {"color": colour, "zorder": order}
        if self.is_3d:
            style["lw"] = 0.7 if thin else 1.3
        else:
            style |= {"angles": "xy", "scale_units": "xy", "scale": 1, "units": "inches"}
            style["width"] = 0.01 if thin else 0.018
        self.axes.quiver(*self.projected(starts).T, *self.projected(vectors).T, **style)
        self.extent.append(starts + vectors)

    def space(self, outlines: list[Array]) -> None:
        """Draw the domain, and in 3D the floor of the nodes' box and the coordinate axes."""
        low = self.nodes.min(axis=0)
        high = self.nodes.max(axis=0)
        self.extent += outlines
        if len(low) == 3:
            floor = [edge for edge in Box(low, high).outlines() if (edge[:, 2] == low[2]).all()]
            self.lines(floor, colors="0.85", linewidths=0.5, zorder=0)
            self._triad(low - 0.12 * self.size * np.array([1, 1, 0]))
        if outlines:
            self.lines(outlines, colors="0.78", linewidths=0.6, zorder=0)

    def _triad(self, corner: Array) -> None:
        tips = corner + 0.07 * self.size * np.eye(3)
        self.lines([np.array([corner, tip]) for tip in tips], colors="0.5", linewidths=0.7)
        for tip, letter in zip(corner + 1.3 * (tips - corner), "xyz"):
            self.text(tip, letter, color="0.4", fontsize=8, ha="center", va="center")
        self.extent += [tips, corner[None]]

    def supports(self, restraints: Restraints, shown: Array, scale: float = 1.0) -> None:
        """Draw the supports of the `shown` nodes."""
        supported = restraints.supported & shown
        size = 45 / np.sqrt(max(supported.sum(), 1)) / (self.nodes.shape[1] - 1)
        size = scale * float(np.clip(size, 2.5, 9))
        if len(restraints.rollers):
            starts = self.nodes[restraints.rollers]
            links = np.stack([starts, starts - 0.06 * self.size * restraints.normals], axis=1)
            self.lines(links, colors="0.25", linewidths=2 * scale, zorder=1)
            self.extent.append(links[:, 1])
            self.explain("roller's normal", color="0.25", lw=2)
        if (
            restraints.springs is not None
            and (springs := restraints.springs * shown[:, None]).any()
        ):
            lines = spring_lines(self.nodes, springs, 0.07 * self.size)
            self.lines(lines, colors="0.25", linewidths=scale, zorder=3)
            self.extent += list(lines)
            self.explain("spring", color="0.25", **SPRING_SYMBOL)
        rolls = restraints.held.any(axis=1) & ~restraints.anchored
        kinds = {"pinned": restraints.anchored & shown, "roller": rolls & shown}
        for (label, chosen), face in zip(kinds.items(), ("0.25", "white")):
            if chosen.any():
                style: dict[str, Any] = {"marker": "^", "mfc": face, "mec": "0.25", "mew": 0.8}
                self.marks(self.nodes[chosen], ms=size, zorder=3, **style)
                self.explain(label, ms=7, ls="", **style)

    def loads(self, forces: Array, all_cases: Array, colour: str, thin: bool = False) -> None:
        """Draw the loads of one case, to a scale that all cases share. An arrow that points towards
        the truss ends at its node, and any other starts there."""
        loaded = forces.any(axis=1)
        if not loaded.any():
            return
        # Many arrows are drawn shorter, so that they do not hide the bars.
        longest = np.clip(0.3 / np.sqrt(all_cases.any(axis=(0, 2)).sum()), 0.035, 0.11) * self.size
        sizes = norms(forces[loaded])[:, None]
        scale = np.maximum(longest / largest(norms(all_cases)), 0.025 * self.size / sizes)
        arrows = forces[loaded] * scale
        starts = self.nodes[loaded]
        inward = ((self.nodes.mean(axis=0) - starts) * arrows).sum(axis=1, keepdims=True) > 0
        tails = starts - arrows * inward
        self.extent.append(tails)
        self.arrows(tails, arrows, colour, 5, thin)

    def finish(self, title: str = "") -> None:
        points = self.projected(np.concatenate(self.extent))
        low = points.min(axis=0) - MARGIN * self.size
        high = points.max(axis=0) + MARGIN * self.size
        self.axes.set(**{f"{axis}lim": limits for axis, *limits in zip("xyz", low, high)})
        self.axes.set_axis_off()
        if self.is_3d:
            sides = high - low
            flatness = 1 - sides[2] / sides.max()
            self.axes.set_box_aspect(sides, zoom=1.12 + 0.3 * flatness * self.is_wide)
            self.axes.view_init(ELEVATION, AZIMUTH)
        else:
            self.axes.set_aspect("equal")
        if title:
            self.axes.set_title(title, fontsize=8, pad=2)


def titled(figure: Any, title: str, legend: list[Line2D]) -> Any:
    """Add the title and the legend. The figure grows for each row of that beyond the second."""
    figure.suptitle(title, fontsize=10)
    figure.set_figheight(figure.get_figheight() + LEGEND_ROW * title.count("\n"))
    handles = list({handle.get_label(): handle for handle in legend}.values())
    if handles:
        columns = len(handles) if len(handles) < 6 else 4
        lengths = sorted((len(str(handle.get_label())) + 8 for handle in handles), reverse=True)
        fitting = (LETTER * np.cumsum(lengths) < figure.get_figwidth()).sum()
        columns = int(np.clip(fitting, 1, columns))
        rows = math.ceil(len(handles) / columns)
        figure.set_figheight(figure.get_figheight() + LEGEND_ROW * max(rows - 2, 0))
        figure.legend(handles=handles, loc="outside lower center", ncols=columns, frameon=False)
    return figure


def single_view(nodes: Array, new: Any, rotatable: bool = False) -> Canvas:
    """Return a canvas on a new figure that has the truss's proportions."""
    height = float(np.clip(6.6 * height_over_width(nodes), 1.2, 6))
    height = 5.0 if rotatable and nodes.shape[1] == 3 else height
    return Canvas(new(figsize=(7, height + 1), layout="constrained"), 111, nodes, rotatable)
