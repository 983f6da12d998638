"""Write report.html, which holds its data, its script and Plotly, and so opens offline."""

import json
from collections.abc import Callable, Collection
from html import escape
from itertools import compress
from pathlib import Path
from string import Template

import numpy as np
from plotly.offline import get_plotlyjs

from trusstopo.arrays import Array
from trusstopo.io.write import fabrication, pictures, summary, views
from trusstopo.io.write.figures import SENSE_COLOURS, embedded
from trusstopo.io.write.holds import held_joints
from trusstopo.io.write.imposed import imposed_table
from trusstopo.io.write.prisms import breadths, forms
from trusstopo.io.write.profiles import are_varied, has_shapes
from trusstopo.io.write.schedule import marks
from trusstopo.io.write.symbols import section_symbols, spring_lines
from trusstopo.io.write.wording import Table, rounded
from trusstopo.models.bar_materials import bar_materials, material_words
from trusstopo.solution import SENSES, Solution, is_design, restraints_of, senses, units_of
from trusstopo.structure.domain import model_size
from trusstopo.structure.ground import AXES, point_text

MOST_SUPPORTS = 60
MOST_SECTIONS = 40
MOST_ROWS = 200  # of members, holds or joints
HOLD_SYMBOLS = {"o": "circle-open", "D": "diamond-open"}  # Plotly's, for Matplotlib's
_PAGE = Path(__file__).with_name("report_page")
_SCRIPTS = ("view.js", "table.js", "main.js")


def _supports(solution: Solution) -> list[tuple[int, str, bool]]:
    """Return each node that is held, the directions in which it is, and whether it is pinned."""
    restraints = restraints_of(solution)
    found = []
    for node in np.flatnonzero(restraints.held.any(axis=1)):
        ways = [*compress(AXES, solution.fixed[node])]
        ways += map(point_text, solution.normals[solution.rollers == node].round(3))
        found.append((int(node), ", ".join(ways), bool(restraints.anchored[node])))
    return found


def _springs(solution: Solution) -> list[tuple[Array, str]]:
    """Return each spring's symbol and words."""
    springs = solution.springs
    if springs is None:
        return []
    units = units_of(solution)
    unit = f" {units.force}/{units.length}" if units.force and units.length else ""
    lines = spring_lines(solution.nodes, springs, 0.07 * model_size(solution.nodes))
    return [
        (line, f"node {node + 1}, a spring of {rounded(springs[node, axis])}{unit} in {AXES[axis]}")
        for line, (node, axis) in zip(lines, np.argwhere(springs))
    ]


def _solids(solution: Solution) -> list[dict] | None:
    """Return each form's prism once, which the page puts in the place of each bar."""
    if not has_shapes(solution):
        return None
    keys = ("corners", "triangles", "bars", "frames")
    return [dict(zip(keys, (*form.mesh(), form.bars, form.frames))) for form in forms(solution)]


def _sections(solution: Solution) -> str:
    """Return a table of a design's sections in each material, with their outlines."""
    if not has_shapes(solution):
        return ""
    materials, bar_rows = bar_materials(solution)
    masses = solution.masses
    factor, mass = units_of(solution).handy_heading("mass", "mass")
    rows = _row(["", "section", "shape", "material", "bars", mass], 6)
    symbols = section_symbols(solution, MOST_SECTIONS + 1)
    for symbol in symbols[:MOST_SECTIONS]:
        edges = ("M" + " ".join(f"{x:.3f},{-y:.3f}" for x, y in edge) for edge in symbol.edges)
        picture = (
            f'<tr><td><svg viewBox="-.55 -.55 1.1 1.1"><path d="{"".join(edges)}"/></svg></td>'
        )
        shape = ", ".join([(solution.shapes or ())[symbol.bars[0]], *symbol.remarks])
        for row in np.unique(bar_rows[symbol.bars]):
            bars = symbol.bars[bar_rows[symbol.bars] == row]
            cells = [symbol.name, shape, material_words(materials[row]), str(len(bars))]
            cells.append("" if masses is None else rounded(factor * masses[bars].sum()))
            rows += _row(cells, opening=picture)
    if len(symbols) > MOST_SECTIONS:
        rows += _row(["", "The others are in schedule.csv."])
    return _part("Sections", "sections", rows)


def _part(title: str, name: str, rows: str) -> str:
    table = f'<div class="wide"><table id="{name}">{rows}</table></div>'
    return f"<section><h2>{title}</h2>{table}</section>" if rows else ""


def _magnified(solution: Solution, moves: Array) -> dict:
    factor = views.magnification(solution, moves)
    # Single precision needs fewer digits in the file.
    shown = (factor * moves).astype(np.float32).astype(str).astype(float)
    return {"factor": factor, "moves": shown}


def _pictures(solution: Solution) -> str:
    """Return the static pictures as HTML images. Unlike the live view, they print well."""
    drawn: dict[str, Callable] = {"The truss and its cases": pictures.draw_truss}
    drawn["Utilisation"] = pictures.draw_utilisation
    if solution.displacements is not None:
        drawn["Deflection"] = pictures.draw_deflection
    if solution.mode is not None:
        drawn["Buckling or mechanism"] = pictures.draw_mode
    return "".join(
        f'<img src="{embedded(draw(solution))}" alt="{name}">' for name, draw in drawn.items()
    )


def _row(cells: list[str], heads: int = 0, opening: str = "<tr>") -> str:
    """Return a row of a table, with headings in the first `heads` cells."""
    tags = ["th"] * heads + ["td"] * len(cells)
    inner = "".join(f"<{tag}>{escape(cell)}</{tag}>" for tag, cell in zip(tags, cells))
    return f"{opening}{inner}</tr>"


def _table(rows: list[list[str]]) -> str:
    return "".join(_row(row, 0 if k else len(row)) for k, row in enumerate(rows))


def _checks(solution: Solution) -> str:
    head = _row([*summary.CHECK_HEADINGS, "source"], 6)
    rows = ""
    for check in summary.shown_checks(solution):
        opening = '<tr class="over">' if check.utilisation > 1 + 1e-6 else "<tr>"
        rows += _row([*summary.check_row(solution, check), check.source], opening=opening)
    return head + rows if rows else _row(["None: the problem gives no limits."])


def _listing(title: str, name: str, table: Table, failing: Collection[int] = ()) -> str:
    """Return a part with the first rows of a table, and every row that is `failing`, from 0."""
    if not table:
        return ""
    head, *rows = table
    shown = [k for k in range(len(rows)) if k < MOST_ROWS or k in failing]
    text = _row(head, len(head))
    for k in shown:
        text += _row(rows[k], opening='<tr class="over">' if k in failing else "<tr>")
    if len(shown) < len(rows):
        text += f'<tr><td colspan="{len(head)}">The others are in result.json.</td></tr>'
    return _part(title, name, text)


def _fabrication(solution: Solution) -> str:
    failing = {
        k
        for k, joint in enumerate(solution.joints or ())
        if joint.type == "not covered" or (joint.utilisation or 0.0) > 1 + 1e-6
    }
    return (
        _listing("Cost", "cost", fabrication.cost_table(solution))
        + _listing("Members", "members", fabrication.member_table(solution))
        + _listing("Lateral supports", "holds", fabrication.hold_table(solution))
        + _listing("Welded joints", "joints", fabrication.joint_table(solution), failing)
    )


def _data(solution: Solution) -> str:
    steps, history_name = views.convergence(solution)
    shares, shares_name = views.bar_utilisation(solution)
    moves = solution.displacements
    units = units_of(solution)
    data = {
        "nodes": solution.nodes,
        "bars": solution.bars,
        "cases": solution.cases,
        "senseNames": SENSES,
        "senseColours": SENSE_COLOURS,
        "senses": [senses(solution, case) for case in range(len(solution.cases))],
        "governing": solution.governing_cases,
        "supports": _supports(solution),
        "holds": [
            [held.words, held.nodes, held.style["mec"], HOLD_SYMBOLS[held.style["marker"]]]
            for held in held_joints(solution)
        ],
        "springs": _springs(solution),
        "breadths": breadths(solution) if has_shapes(solution) else None,
        "solids": _solids(solution),
        "startsSolid": are_varied(solution) and solution.nodes.shape[1] == 3,
        "materials": solution.materials,
        "units": {kind: units.of(kind) for kind in ("length", "force")}
        | {kind: units.handy(kind)[1] for kind in ("area", "stress")},
        "factors": {kind: units.handy(kind)[0] for kind in ("area", "stress")},
        "loads": [[[n, f[n]] for n in np.flatnonzero(f.any(axis=1))] for f in solution.loads],
        "outlines": solution.outlines,
        "history": steps,
        "historyName": history_name,
        "isDesign": is_design(solution),
        "sections": solution.sections,
        "marks": solution.sections and marks(solution),
        "shares": shares.clip(max=1e300).round(6),
        "sharesName": shares_name,
        "overColour": views.OVER_COLOUR,
        "deflections": None if moves is None else [_magnified(solution, case) for case in moves],
        "mode": None if solution.mode is None else _magnified(solution, solution.mode),
        "modeName": views.mode_title(solution),
    }
    for key in ("numbers", "areas", "lengths", "forces", "utilisation", "buckling"):
        data[key] = getattr(solution, key)
    text = json.dumps(data, separators=(",", ":"), default=lambda array: array.tolist())
    return text.replace("<", "\\u003c")  # it sits in a script tag


def write_report(solution: Solution, path: Path) -> None:
    page = Template((_PAGE / "page.html").read_text(encoding="utf-8")).substitute(
        name=escape(solution.name),
        headline=escape(summary.headline(solution)),
        description=escape(solution.description),
        facts="".join(_row(fact, 1) for fact in summary.facts(solution)),
        cases=_table(summary.case_table(solution)),
        reactions=_table(summary.reaction_table(solution, most=MOST_SUPPORTS)),
        sections=_sections(solution),
        fabrication=_fabrication(solution),
        imposed=_part("Temperature and settlement", "imposed", _table(imposed_table(solution))),
        checks=_checks(solution),
        scope="<br>".join(map(escape, summary.remarks(solution))),
        pictures=_pictures(solution),
        warnings="".join(f"<li>{escape(text)}</li>" for text in solution.warnings),
        data=_data(solution),
        plotly=get_plotlyjs(),
        script="\n".join((_PAGE / name).read_text(encoding="utf-8") for name in _SCRIPTS),
    )
    path.write_text(page, encoding="utf-8")
