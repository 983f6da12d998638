"""Draw views with numbered joints, marked bars and main dimensions, beside the schedule.

Everything is placed in mm on the paper.
"""

import math
import textwrap
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.transforms import Affine2D

from trusstopo.arrays import Array, norms
from trusstopo.io.write.canvas import projection
from trusstopo.io.write.fabrication import capped_chord, joint_table
from trusstopo.io.write.figures import names_in, plain_text, shortened
from trusstopo.io.write.holds import (
    elastic_holds,
    held_joints,
    sideways_buckling,
    stiffness_needs,
    stiffness_units,
)
from trusstopo.io.write.labels import POINT, Sheet, clearances, half_size
from trusstopo.io.write.prisms import forms
from trusstopo.io.write.profiles import (
    QUARTER_TURN,
    are_varied,
    has_shapes,
    profiles,
    turned,
)
from trusstopo.io.write.schedule import items, marks
from trusstopo.io.write.summary import caption, headline, scope
from trusstopo.io.write.symbols import SectionSymbol, section_symbols, spring_lines
from trusstopo.io.write.wording import plural, rounded
from trusstopo.models.marks import is_by_member
from trusstopo.solution import Solution, restraints_of, units_of
from trusstopo.structure.domain import model_size
from trusstopo.structure.ground import AXES
from trusstopo.structure.unit_names import METRES

PAPERS = {"A3": (420, 297), "A2": (594, 420)}
BORDER = 10.0
TITLE_BLOCK = 24.0
TITLE_SIZES = (8, 7, 6, 5, 4)  # points: its lines take the first in which they fit
LETTER = 0.54  # the mean width, over the size
LEADING = 0.46  # mm for each point
COLUMN = 88.0  # of the tables
ROW = 3.3
NOTE_WIDTH = 66  # characters
AROUND_VIEW = 19.0  # for its dimensions and title
SPRING = 8.0
HOLD = 3.2  # across its symbol
LEGEND_ROW = 4.6
LEGEND_WIDTH = 170  # characters
LABEL = 6.0  # points
SMALL_SHEET = 70  # bars
MOST_LABELLED = 400  # bars and joints, the heaviest first
MOST_SHEETS = 12
SCALES = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10)
MARK_PLACEMENTS = ((1.2, False), (0.0, True), (0.3, False))  # clearance, and whether beside a bar
JOINT_COLOUR = "#0060a0"
MARK_COLOUR = "#a03000"
SCHEDULE = ("mark", "section", "length", "count", "mass")

Row = tuple[str, ...]


class View(NamedTuple):
    title: str
    turn: Array  # from the truss's axes to the paper's
    is_true: bool = True  # its lengths can be measured


def _views(axes: int) -> list[View]:
    if axes == 2:
        return [View("Elevation", np.eye(2))]
    # Not quite from the corner, where the bars of a square grid would hide each other.
    isometric = View("Isometric", projection(30, -57), False)
    return [View("Elevation", np.eye(3)[:, [0, 2]]), View("Plan", np.eye(3)[:, :2]), isometric]


def _arranged(extents: Array, room: Array) -> tuple[float, Array]:
    """Return the largest scale at which the views fit, and the centre of each. They may stand in a
    row, in a column, or with the last beside the others."""
    views = list(range(len(extents)))
    layouts = [[[view] for view in views], [views]]
    if len(views) > 1:
        layouts.append([views[:-1], views[-1:]])
    best = (0.0, np.zeros(extents.shape))
    for columns in layouts:
        widths = np.array([extents[column, 0].max() for column in columns])
        scale = (room[0] - 2 * AROUND_VIEW * len(columns)) / widths.sum()
        for column in columns:
            scale = min(scale, (room[1] - 2 * AROUND_VIEW * len(column)) / extents[column, 1].sum())
        centres = np.zeros(extents.shape)
        for column, x in zip(columns, _spread(scale * widths, room[0])):
            centres[column, 0] = x
            centres[column, 1] = room[1] - _spread(scale * extents[column, 1], room[1])
        if scale > best[0]:
            best = (scale, centres)
    return best


def _spread(sizes: Array, room: float) -> Array:
    """Return the centres of items of these sizes, placed with equal gaps round each."""
    cells = sizes + (room - sizes.sum()) / len(sizes)
    return np.cumsum(cells) - cells / 2


class _Page:
    def __init__(self, size: tuple[int, int]) -> None:
        self.size = np.array(size, float)
        self.figure = Figure(figsize=tuple(self.size / 25.4))
        self.axes: Any = self.figure.add_axes((0, 0, 1, 1), xlim=(0, size[0]), ylim=(0, size[1]))
        self.axes.set_axis_off()
        self.sheet = Sheet()

    def lines(self, lines: Any, width: Any, colour: str = "black") -> None:
        collection = LineCollection(lines, linewidths=width, colors=colour, capstyle="round")
        self.axes.add_collection(collection)

    def text(self, place: Any, text: str, size: float, ha: str = "left", **style: Any) -> None:
        self.axes.text(*place, text, fontsize=size, ha=ha, va="center_baseline", **style)

    def label(self, place: Array, text: str, colour: str, **style: Any) -> None:
        box = {"facecolor": "white", "edgecolor": "none", "pad": 0.4}
        self.text(place, text, LABEL, ha="center", color=colour, bbox=box, zorder=5, **style)

    def frame(self, lines: list[str]) -> None:
        low = np.full(2, BORDER)
        high = self.size - BORDER
        top = BORDER + TITLE_BLOCK
        border = [low, (high[0], low[1]), high, (low[0], high[1]), low]
        self.lines([border, [(low[0], top), (high[0], top)]], 0.8)
        self.text((BORDER + 3, top - 5.5), lines[0], 12, weight="bold")
        for size in TITLE_SIZES:
            width = int((high[0] - low[0] - 6) / (LETTER * POINT * size))
            wrapped = [part for line in lines[1:] for part in textwrap.wrap(line, width)]
            if len(wrapped) * LEADING * size <= TITLE_BLOCK - 9:
                break
        for k, line in enumerate(wrapped):
            self.text((BORDER + 3, top - 11 - LEADING * size * k), line, size)

    def table(self, rows: list[Row], column: int, symbols: dict[str, SectionSymbol]) -> None:
        """Draw rows in a column, counted from the right. A row of one cell is a title, and the row
        after it has the headings. `symbols` are those of the marks."""
        left = self.size[0] - BORDER - COLUMN * (column + 1)
        self.lines([[(left, BORDER + TITLE_BLOCK), (left, self.size[1] - BORDER)]], 0.4)
        headings: Row = ()
        for k, row in enumerate(rows):
            y = self.size[1] - BORDER - 4 - ROW * k
            if len(rows[k - 1]) == 1:
                headings = row
            is_scheduled = headings == SCHEDULE and len(row) == len(SCHEDULE)
            if is_scheduled:  # its first two cells are text
                places = [(3, "left"), (14, "left"), (60, "right"), (70, "right"), (85, "right")]
            else:
                edges = np.linspace(25 if len(row) < 5 else 5, 85, len(row))[1:]
                places = [(3, "left"), *((x, "right") for x in edges)]
            if is_scheduled and row[0] in symbols:
                place = Affine2D().scale(0.85 * ROW).translate(left + 11.5, y)
                path = symbols[row[0]].path.transformed(place)
                self.axes.add_artist(PathPatch(path, color="black", lw=0.1))
            weight = "bold" if len(row) == 1 or len(rows[k - 1]) == 1 else "normal"
            for (x, side), cell in zip(places, row):
                self.text((left + x, y), cell, 6.5, ha=side, weight=weight)


class _Drawing:
    def __init__(self, solution: Solution, paper: str) -> None:
        self.solution = solution
        self.joints = np.unique(solution.bars)
        self.restraints = restraints_of(solution)
        self.supported = self.joints[self.restraints.supported[self.joints]]
        self.paper = paper
        self.decimals = max(0, 4 - math.floor(math.log10(model_size(solution.nodes))))
        self.page = _Page(PAPERS[self.paper])
        self.scale_note = "not to a stated scale"

    def length(self, value: float) -> str:
        return f"{round(value, self.decimals) + 0.0:.{self.decimals}f}"

    def _notes(self) -> Iterator[str]:
        """Yield the lines that say which marks are of each material or turned, and the notes."""
        solution = self.solution
        is_turned = turned(solution)
        marked = dict[str, list[str]]()
        for item in items(solution):
            stance = "Turned, with the width in the truss's plane" * int(is_turned[item.bars[0]])
            for words in filter(None, [shortened(item.material, 60), stance]):
                marked.setdefault(words, []).append(item.mark)
        count = len(items(solution))
        texts = [
            f"{words}: {'all marks' if len(names) == count else ', '.join(names)}."
            for words, names in marked.items()
        ]
        if is_by_member(solution):
            texts.append("A mark is a whole member, which runs on through its inner joints.")
        if solution.joints:
            texts.append("An eccentricity is positive away from the braces.")
        if any(len(joint.chord) == 1 for joint in solution.joints or ()):
            texts.append("A capped chord is named by its mark and the joint that it comes from.")
        for text in [*texts, *solution.notes]:
            yield from textwrap.wrap(text, NOTE_WIDTH, subsequent_indent="    ")

    def _tables(self) -> Iterator[list[Row]]:
        """Yield the schedule, the notes, the joints, their holds and their welding, each under a
        title and headings."""
        solution = self.solution
        heading = units_of(solution).heading
        factor, masses = units_of(solution).handy_heading(", masses", "mass")
        title = heading("Schedule: lengths", "length") + masses
        rows: list[Row] = [(title,), SCHEDULE]
        scheduled = items(solution)
        for item in scheduled:
            section = shortened(item.section, 30)
            mass = rounded(factor * item.mass, 4) if item.mass else ""
            rows.append((item.mark, section, self.length(item.length), str(item.pieces), mass))
        mass = rounded(factor * solution.mass, 5) if solution.mass else ""
        yield [*rows, ("all", "", "", str(sum(item.pieces for item in scheduled)), mass)]
        yield [("Notes",), ("What the checks assume", ""), *((line, "") for line in self._notes())]
        rows = [(heading("Joints", "length"),), ("joint", *AXES[: solution.nodes.shape[1]])]
        rows += [(str(node + 1), *map(self.length, solution.nodes[node])) for node in self.joints]
        if solution.lateral_supports:
            forces = {hold.node: rounded(hold.force) for hold in solution.lateral_supports}
            cells = [heading("hold for", "force"), *(forces.get(node, "") for node in self.joints)]
            rows[1:] = [(*row, cell) for row, cell in zip(rows[1:], cells)]
        yield rows
        if elastic_holds(solution):
            yield self._hold_table()
        if solution.joints:
            title = units_of(solution).handy_heading("Welded joints", "length")[1]
            bar_marks = marks(solution)
            welded = (
                (*row[:2], *row[3:5], capped_chord(solution, joint, bar_marks))
                for row, joint in zip(joint_table(solution)[1:], solution.joints)
            )
            yield [(title,), ("joint", "type", "gap", "eccentricity", "capped chord"), *welded]

    def _hold_table(self) -> list[Row]:
        units = (*stiffness_units(self.solution), units_of(self.solution).of("work"))
        title = f"Holds ({', '.join(units)})" if all(units) else "Holds"
        rows: list[Row] = [(title,), ("joint", "stiffness", "twist stiffness", "moment")]
        for hold in elastic_holds(self.solution):
            stiffness = "rigid" if hold.stiffness is None else rounded(hold.stiffness)
            rows.append((str(hold.node + 1), stiffness, rounded(hold.twist), rounded(hold.moment)))
        return rows

    def symbols(self) -> dict[str, SectionSymbol]:
        """Return the symbol of each mark's section, unless all are round."""
        solution = self.solution
        found = section_symbols(solution, MOST_LABELLED) if are_varied(solution) else []
        bar_marks = marks(solution)
        return {mark: symbol for symbol in found for mark in bar_marks[symbol.bars]}

    def columns(self) -> list[list[Row]]:
        height = int((self.page.size[1] - 2 * BORDER - TITLE_BLOCK - 4) / ROW)
        columns: list[list[Row]] = [[]]
        for title, headings, *rows in self._tables():
            while rows:
                if height - len(columns[-1]) < 6:
                    columns.append([])
                columns[-1] += [(), title, headings] if columns[-1] else [title, headings]
                count = height - len(columns[-1])
                columns[-1] += rows[:count]
                rows = rows[count:]
        return columns

    def _rounded_scale(self, scale: float) -> float:
        if "length" not in self.solution.units:
            return scale
        millimetres = METRES[self.solution.units["length"]] / METRES["mm"]
        exact = millimetres / scale
        power = 10.0 ** math.floor(math.log10(exact))
        ratio = power * min(step for step in SCALES if step * power >= exact)
        self.scale_note = f"scale 1:{ratio:g} on {self.paper}"
        return millimetres / ratio

    def _dimension(self, points: Array, axis: int, scale: float, offset: float) -> None:
        """Draw a chain of dimensions between these points, along the axis and at this offset."""
        page = self.page
        places = np.unique(points[:, axis].round(3))
        for start, end in zip(places, places[1:]):
            ends = np.full((2, 2), offset)
            ends[:, axis] = start, end
            tick = np.array([[-0.9, -0.9], [0.9, 0.9]])
            page.lines([ends, ends[0] + tick, ends[1] + tick], 0.35)
            exact = np.ptp(points[np.isin(points[:, axis].round(3), (start, end)), axis])
            text = self.length(exact / scale)
            half = half_size(text, LABEL)
            if 2 * half[0] + 1 < end - start or len(places) == 2:
                middle = ends.mean(axis=0)
                page.label(middle, text, "black", rotation=90 * axis, rotation_mode="anchor")
                page.sheet.take(middle, half[::-1] if axis else half)

    def _supports(self, points: Array, turn: Array) -> None:
        solution = self.solution
        shape = np.array([[0, 0], [-1.8, -3], [1.8, -3], [0, 0]])
        ground = np.array([[-2.6, -3.0], [2.6, -3.0]])
        for node in self.supported[self.restraints.held[self.supported].any(axis=1)]:
            normals = [*np.eye(len(turn))[solution.fixed[node]]]
            normals += [*solution.normals[solution.rollers == node]]
            up = np.array([0.0, 1.0])
            if len(normals) == 1 and norms(normals[0] @ turn) > 0.3:
                up = normals[0] @ turn
            frame = np.array([[up[1], -up[0]], up]) / norms(up)
            gap = 0.0 if self.restraints.anchored[node] else 0.8  # a roller is clear of its ground
            symbol = [points[node] + line @ frame for line in (shape, ground - [0, gap])]
            self.page.lines(symbol, 0.6, "0.25")
            self.page.sheet.take(points[node] - 2 * frame[1], np.full(2, 2.0))

    def _springs(self, points: Array, turn: Array) -> None:
        solution = self.solution
        if solution.springs is None:
            return
        springs = solution.springs[self.joints]
        joints = self.joints[springs.nonzero()[0], None]
        lines = spring_lines(solution.nodes[self.joints], springs, SPRING) - solution.nodes[joints]
        lines = points[joints] + lines @ turn
        lines = lines[norms(lines[:, 1] - lines[:, 0]) > 1e-6]  # not those seen from their end
        self.page.lines(lines, 0.6, "0.25")
        self.page.sheet.take(lines.mean(axis=1), np.full(2, 2.5))

    def _holds(self, points: Array) -> None:
        for held in held_joints(self.solution):
            self.page.axes.plot(*points[held.nodes].T, ls="", ms=HOLD / POINT, **held.style)
            self.page.sheet.take(points[held.nodes], np.full(2, HOLD / 3))

    def _legend(self) -> float:
        """Explain the holds above the title block, and return the height that this takes."""
        rows: list[tuple[str, dict[str, Any]]] = []
        for held in held_joints(self.solution):
            text = f"{held.words.capitalize()}: {plural('joint', len(held.nodes))} {held.numbers}."
            lines = textwrap.wrap(text, LEGEND_WIDTH, break_on_hyphens=False)
            rows += [(line, {} if k else held.style) for k, line in enumerate(lines)]
        facts = [*stiffness_needs(self.solution, "joint"), sideways_buckling(self.solution)]
        for fact in filter(None, facts):
            text = f"{fact[0].upper()}{fact[1:]}."
            rows += [(line, {}) for line in textwrap.wrap(text, LEGEND_WIDTH)]
        for k, (text, style) in enumerate(reversed(rows)):
            y = BORDER + TITLE_BLOCK + LEGEND_ROW * (k + 0.8)
            self.page.axes.plot(BORDER + 5, y, ls="", ms=HOLD / POINT, **style)
            self.page.text((BORDER + 9, y), text, 8)
        return LEGEND_ROW * len(rows)

    def _bars(self, points: Array, turn: Array, scale: float) -> None:
        """Draw a design's bars as broad as they are in this view, about their centre lines."""
        solution = self.solution
        ends = points[solution.bars]
        if not has_shapes(solution):
            widths = 0.25 + 1.4 * np.sqrt(solution.areas / solution.areas.max())
            return self.page.lines(ends, widths * (1 if len(widths) <= MOST_LABELLED else 0.5))
        normals = (ends[:, 1] - ends[:, 0]) @ QUARTER_TURN
        normals /= norms(normals)[:, None].clip(min=1e-12)
        sides = np.zeros((len(ends), 2))
        for form in forms(solution):
            offsets = form.offsets[..., : len(turn)] @ turn @ normals[form.bars, :, None]
            sides[form.bars] = scale * np.c_[offsets.min(axis=1), offsets.max(axis=1)]
        corners = ends[:, [0, 1, 1, 0]] + sides[:, [0, 0, 1, 1], None] * normals[:, None]
        strips = PolyCollection(list(corners), facecolors="0.88", edgecolors="black", lw=0.35)
        self.page.axes.add_collection(strips)
        self.page.lines(ends, 0.2, "0.3")

    def _view(self, view: View, points: Array, scale: float) -> None:
        page = self.page
        joints = points[self.joints]
        self._bars(points, view.turn, scale)
        size = 2.2 if len(joints) <= MOST_LABELLED else 0
        page.axes.plot(*joints.T, "o", ms=size, mfc="white", mec="black", mew=0.5)
        page.sheet.take(joints, np.full(2, 0.5))
        self._supports(points, view.turn)
        self._springs(points, view.turn)
        self._holds(points)
        low = joints.min(axis=0)
        above = (joints[:, 0].mean(), joints[:, 1].max() + 11)
        page.text(above, view.title, 9, ha="center", weight="bold")
        for axis in (0, 1) if view.is_true else ():
            extremes = joints[[joints[:, axis].argmin(), joints[:, axis].argmax()]]
            self._dimension(extremes, axis, scale, low[1 - axis] - 15)
            chain = np.concatenate([extremes, points[self.supported]])
            if 2 < len(np.unique(chain[:, axis].round(3))) <= 8:
                self._dimension(chain, axis, scale, low[1 - axis] - 10)

    def _labels(self, views: list[Array]) -> int:
        """Put each label in the first view that has room, and return how many found none."""
        solution = self.solution
        bars = solution.bars
        sheet = self.page.sheet
        weights = np.bincount(bars.ravel(), solution.areas.repeat(2))[self.joints]
        missing = len(self.joints) + len(bars)
        for node in self.joints[np.argsort(-weights, kind="stable")[:MOST_LABELLED]]:
            half = half_size(str(node + 1), LABEL)
            for points in views:
                place = sheet.beside_joint(points[node], points[self.joints], points[bars], half)
                if place is not None:
                    self.page.label(place, str(node + 1), JOINT_COLOUR, style="italic")
                    missing -= 1
                    break
        bar_marks = marks(solution)
        chosen = np.argsort(-solution.volumes, kind="stable")[:MOST_LABELLED]
        for bar in chosen[np.argsort(solution.lengths[chosen], kind="stable")]:
            half = half_size(bar_marks[bar], LABEL)
            for (least, aside), points in product(MARK_PLACEMENTS, views):
                place = sheet.on_bar(points[bars], bar, half, least, aside)
                if place is not None:
                    self.page.label(place, bar_marks[bar], MARK_COLOUR)
                    missing -= 1
                    break
        return missing

    def _crowding(self, points: Array) -> int:
        """Count the bars whose middle is near another bar in this view."""
        ends = points[self.solution.bars[:MOST_LABELLED]]
        near = clearances(ends.mean(axis=1), ends) < 2.5
        return int((near.sum(axis=1) != 1).sum())

    def first_sheet(self) -> int:
        """Draw the views, and return the number of labels that were left out."""
        nodes = self.solution.nodes
        views = _views(nodes.shape[1])
        flat = np.array([nodes @ view.turn for view in views])
        low = flat[:, self.joints].min(axis=1)
        high = flat[:, self.joints].max(axis=1)
        below = TITLE_BLOCK + self._legend()
        room = self.page.size - 2 * BORDER - [COLUMN, below]
        scale, centres = _arranged(high - low + 1e-9 * model_size(nodes), room)
        scale = self._rounded_scale(scale)
        centres = centres + [BORDER, BORDER + below]
        placed = centres[:, None] + scale * (flat - (low + high)[:, None] / 2)
        for view, points in zip(views, placed):
            self._view(view, points, scale)
        return self._labels(sorted(placed, key=self._crowding))


def sheets(solution: Solution) -> Iterator[Figure]:
    """Yield the sheets. The first has the views, and the tables run on from it over the rest."""
    for paper in ["A2"] if len(solution.bars) > SMALL_SHEET else ["A3", "A2"]:
        drawing = _Drawing(solution, paper)
        if not (missing := drawing.first_sheet()):
            break
    columns = drawing.columns()
    symbols = drawing.symbols()
    across = int((drawing.page.size[0] - 2 * BORDER) // COLUMN)
    pages = [columns[:1]] + [columns[k : k + across] for k in range(1, len(columns), across)]
    notes = []
    if missing:
        notes.append(f"{missing:,} labels had no room; bars.csv and truss.dxf have them all.")
    if len(pages) > MOST_SHEETS:
        notes.append("The tables are cut short; schedule.csv and nodes.csv are whole.")
    if has_shapes(solution) and profiles(solution).are_equivalent.any():
        notes.append("Sections of unknown shape are shown as equivalent tubes.")
    notes += scope(solution)
    unit = f"in {solution.units['length']}, " if "length" in solution.units else ""
    facts = f"{headline(solution).capitalize()}: {caption(solution)}. "
    facts += f"Dimensions {unit}between joint centres; {drawing.scale_note}."
    name = shortened(solution.name, 70)
    for number, page_columns in enumerate(pages[:MOST_SHEETS], 1):
        page = drawing.page if number == 1 else _Page(PAPERS[drawing.paper])
        count = f"Sheet {number} of {min(len(pages), MOST_SHEETS)}."
        page.frame([name, f"{facts} {count}", *notes[:1], " ".join(notes[1:])])
        for k, rows in enumerate(page_columns):
            page.table(rows, (0 if number == 1 else across - 1) - k, symbols)
        yield page.figure


def write_drawing(solution: Solution, path: Path) -> None:
    with plain_text(*names_in(solution)), PdfPages(path, metadata={"CreationDate": None}) as file:
        for figure in sheets(solution):
            file.savefig(figure)
