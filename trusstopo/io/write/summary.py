"""Summarise a result for an engineer. A full summary adds digits and the solver's details."""

import textwrap
from functools import partial

import numpy as np

from trusstopo.arrays import largest, norms
from trusstopo.io.write import fabrication
from trusstopo.io.write.wording import Table, aligned, plural, resultant, rounded, share_text
from trusstopo.models.kinds import REPORTED
from trusstopo.models.marks import is_by_member
from trusstopo.solution import Check, Solution, is_design, restraints_of, units_of
from trusstopo.structure.ground import AXES, point_text

WIDTH = 96
FULL_DIGITS = 10
MOST_SUPPORTS = 12  # that are listed one by one,
MOST_REACTIONS = 16  # and the rows up to which that goes for each case too
CHECK_HEADINGS = ("rule", "utilisation", "demand", "capacity", "governed by")
# What the checks of a design leave out, if its file does not say.
NOT_COVERED = (
    "connections",
    "bending",
    "restraint out of plane",
    "fatigue",
    "the local buckling of walls",
)


def scope(solution: Solution) -> list[str]:
    """Return the sentence on what a design's checks leave out, or nothing for an ideal truss."""
    *others, last = solution.not_covered or NOT_COVERED
    has_commas = any("," in each for each in others)
    listed = f"{'; '.join(others)}; and" if has_commas else f"{', '.join(others)} and"
    return [f"Not covered: {listed} {last}."] if is_design(solution) else []


def remarks(solution: Solution) -> list[str]:
    return [*solution.notes, *scope(solution)]


def objective_name(solution: Solution) -> str:
    if solution.cost is not None:
        return "cost"
    if REPORTED[solution.model].stiffest:
        return "compliance"
    if np.isclose(solution.objective, solution.volume, 1e-12, 0):
        return "volume"
    # With several densities, a design's objective is its mass over the first of them.
    as_mass = solution.objective * (solution.density or 0)
    is_mass = solution.mass and np.isclose(as_mass, solution.mass, 1e-12, 0)
    return "mass" if is_mass else "volume with joint cost"


def _with_unit(solution: Solution, value: float, quantity: str, digits: int) -> str:
    return units_of(solution).readable(value, quantity, partial(rounded, digits=digits))


def _objective_text(solution: Solution, value: float, digits: int) -> str:
    if solution.cost is not None:
        return fabrication.price_text(value, solution.objective, digits)
    quantity = "work" if REPORTED[solution.model].stiffest else "volume"
    return _with_unit(solution, value, quantity, digits)


def _amount(solution: Solution, volume: float, digits: int = 4) -> str:
    """Format a volume, as a mass if the density is known."""
    if solution.mass is None:
        return _with_unit(solution, volume, "volume", digits)
    return _with_unit(solution, volume * solution.mass / solution.volume, "mass", digits)


def caption(solution: Solution) -> str:
    """Return the objective and the number of bars or members, for a picture's title."""
    name = objective_name(solution)
    size = f"{name} {_objective_text(solution, solution.objective, 6)}"
    if solution.mass is not None and name != "compliance":
        size = f"mass {_amount(solution, solution.volume)}"
    if solution.cost is not None:
        size = f"cost {_objective_text(solution, solution.objective, 4)}, {size}"
    if is_by_member(solution):
        count = len(solution.members or ())
        return f"{size}, {count:,} {plural('member', count)}"
    return f"{size}, {len(solution.bars):,} bars"


def headline(solution: Solution) -> str:
    verdicts = {"passes": "the given truss meets every rule", "fails": "the given truss FAILS"}
    kind = "design" if is_design(solution) else f"{solution.model} model"
    return verdicts.get(solution.status, f"{kind}, {solution.status.replace('_', ' ')}")


def _optimality(solution: Solution, digits: int) -> Table:
    rows = []
    if solution.ideal_volume is not None:
        nodes = "the given nodes" if solution.ideal_nodes == "given" else "these joints"
        ideal = _amount(solution, solution.ideal_volume, 3)
        volume = solution.objective if solution.cost is None else solution.volume
        times = volume / solution.ideal_volume
        text = f"{ideal} on {nodes}, for stress alone; this is {times:.2f} times that"
        rows.append(["ideal truss", text])
    elif solution.gap is not None and solution.lower_bound is not None:
        bound = _objective_text(solution, solution.lower_bound, digits)
        gap = f"{solution.gap:.2%}" if solution.gap > 1e-4 else f"{solution.gap:.0e}"
        rows.append(["lower bound", f"{bound} (proven gap {gap})"])
    if solution.start_objective is not None:
        start = _objective_text(solution, solution.start_objective, digits)
        change = solution.objective / solution.start_objective - 1
        rows.append(["before refinement", f"{start} (now {change:+.2%}; no lower bound applies)"])
    return rows


def _stability(solution: Solution) -> Table:
    count = solution.mechanisms
    if count is None:
        return []
    text = f"{count:,} {plural('mechanism', count)}" if count else "no mechanism"
    factor = np.inf if solution.stability is None else solution.stability.min()
    if factor == 0:
        text += "; unstable under the loads"
    elif factor < np.inf and solution.young != 1:
        plane = ", in its plane," if solution.nodes.shape[1] == 2 else ""
        text += f"; buckles as a whole{plane} at {rounded(factor, 3)} times the loads"
    rows = [["stability", text]]
    if solution.frequencies is not None and len(solution.frequencies):
        rows.append(["frequencies", ", ".join(map(rounded, solution.frequencies)) + " Hz"])
    return rows


def _materials(solution: Solution, digits: int) -> Table:
    """Name the bars' materials, and give the mass of each if there are several."""
    if solution.materials is None or not any(solution.materials):
        return []
    names = np.array(solution.materials)
    if len(set(solution.materials)) == 1:
        return [["material", solution.materials[0]]]
    rows: Table = []
    for name in dict.fromkeys(solution.materials):
        bars = names == name
        text = f"{name or '[material]'}: {bars.sum():,} {plural('bar', bars.sum())}"
        if solution.densities is not None:
            mass = solution.densities[bars] @ solution.volumes[bars]
            text += f", {_with_unit(solution, mass, 'mass', digits)}"
        rows.append(["" if rows else "materials", text])
    return rows


def facts(solution: Solution, full: bool = False) -> Table:
    digits = FULL_DIGITS if full else 6 if solution.mass is None else 4
    name = objective_name(solution)
    rows = [] if solution.mass is None else [["mass", _amount(solution, solution.volume, digits)]]
    if name not in ("mass", "cost") and (full or not (is_design(solution) and rows)):
        rows.append([name, _objective_text(solution, solution.objective, digits)])
    rows = fabrication.cost_facts(solution, digits) + rows + _optimality(solution, digits)
    if name != "volume" and (full or name != "cost"):
        rows.append(["volume", _with_unit(solution, solution.volume, "volume", digits)])
    bars = f"{len(solution.bars):,} at {len(np.unique(solution.bars)):,} joints"
    if solution.sections is None:
        bars += f", from {solution.candidates:,} candidates"
    else:
        count = len(set(solution.sections))
        bars += f", in {count} {plural('section', count)}"
    rows += [*_materials(solution, digits), ["bars", bars], *fabrication.member_facts(solution)]
    rows += _stability(solution)
    rows += fabrication.hold_facts(solution, digits) + fabrication.joint_facts(solution, digits)
    if full:
        rows.append(["checked", f"equilibrium holds to {solution.equilibrium_error:.0e}"])
        rows.append(["solved in", f"{solution.iterations} iterations, {solution.seconds:.2f} s"])
    return rows


def shown_checks(solution: Solution) -> list[Check]:
    """Leave out the Euler checks of an ideal truss whose modulus is the placeholder 1."""
    is_real = solution.young != 1 or is_design(solution)
    return [check for check in solution.checks if is_real or check.source != "Euler"]


def check_row(solution: Solution, check: Check, digits: int = 4) -> list[str]:
    """Return a check's rule, utilisation, demand and capacity, and what governs it."""
    factor, unit = units_of(solution).handy(check.quantity)
    unit = unit if unit == "°" else f" {unit}"
    used = share_text(check.utilisation, digits) if check.demand or check.capacity else "none"
    sizes = [
        (rounded(factor * value, digits) + (unit if value < np.inf else "")).strip()
        for value in (check.demand, check.capacity)
    ]
    governs = ", ".join(filter(None, [check.place, check.case])) if check.demand else ""
    return [check.rule, used, *sizes, governs]


def _check_table(solution: Solution, digits: int) -> Table:
    checks = [check for check in shown_checks(solution) if check.demand or check.capacity]
    rows = [check_row(solution, check, digits) for check in checks]
    head = list(CHECK_HEADINGS)
    if any(check.factor for check in checks):
        head.append("with")
        rows = [[*row, check.factor] for row, check in zip(rows, checks)]
    return [head, *rows] if rows else []


def _vector(values: np.ndarray, digits: int) -> str:
    return "(" + ", ".join(rounded(value, digits).replace(",", "") for value in values) + ")"


def case_table(solution: Solution, digits: int = 4) -> Table:
    units = units_of(solution)
    factor, stress = units.handy_heading("largest stress", "stress")
    scale, displacement = units.handy_heading("largest displacement", "length")
    rows = [["case", stress, displacement, units.heading("sum of reactions", "force")]]
    for k, (case, stresses) in enumerate(zip(solution.cases, solution.stresses.T)):
        moves = solution.displacements
        moved = "-" if moves is None else rounded(scale * largest(norms(moves[k])), digits)
        name = f"{case} (service)" if case in solution.service else case
        total = _vector(resultant(solution.reactions[k]), digits)
        rows.append([name, rounded(factor * largest(stresses), digits), moved, total])
    return rows


def reaction_table(solution: Solution, digits: int = 4, most: int = MOST_SUPPORTS) -> Table:
    """Tabulate each support's reactions by case, or as ranges if that would be too long."""
    reactions = solution.reactions
    reactions = reactions * (np.abs(reactions) > 1e-9 * largest(reactions))
    nodes = np.flatnonzero(restraints_of(solution).supported & reactions.any(axis=(0, 2)))
    unit = units_of(solution).heading
    axes = [unit(f"along {axis}", "force") for axis in AXES[: solution.nodes.shape[1]]]
    strength = reactions[: len(solution.cases) - len(solution.service)]
    rows = [["reaction at", "in", *axes]]
    for node in nodes[:most]:
        place = f"node {node + 1} {point_text(solution.nodes[node].round(9), max(digits, 6))}"
        if solution.labels and solution.labels[node]:
            place += f", label {solution.labels[node]}"
        if len(nodes) * len(reactions) <= MOST_REACTIONS or len(reactions) == 1:
            cells = [
                [case, *(rounded(value, digits) for value in reaction)]
                for case, reaction in zip(solution.cases, reactions[:, node])
            ]
        else:
            ends = zip(strength[:, node].min(axis=0), strength[:, node].max(axis=0))
            ranges = (dict.fromkeys(rounded(end, digits) for end in both) for both in ends)
            cells = [["strength cases", *map(" to ".join, ranges)]]
        rows += [["" if k else place, *row] for k, row in enumerate(cells)]
    if len(nodes) > most:
        rows.append([f"{len(nodes) - most} more, in nodes.csv", *[""] * (len(axes) + 1)])
    return rows if len(nodes) else []


def _wrapped(rows: Table) -> Table:
    """Continue a long fact on the next rows."""
    room = WIDTH - max(len(name) for name, _ in rows)
    return [
        ["" if k else name, line]
        for name, text in rows
        for k, line in enumerate(textwrap.wrap(text, room, break_on_hyphens=False))
    ]


def summary(solution: Solution, full: bool = False) -> str:
    digits = FULL_DIGITS if full else 4
    tables = [_wrapped(facts(solution, full)), _check_table(solution, digits)]
    if solution.forces.any() or np.any(solution.displacements):
        tables += [case_table(solution, digits), reaction_table(solution, digits)]
    parts = ["\n".join(aligned(table)) for table in tables if table]
    notes = remarks(solution)
    notes += [f"Warning: {text}" for text in solution.warnings]
    if notes:
        parts.append("\n".join(textwrap.fill(n, WIDTH, subsequent_indent="  ") for n in notes))
    return f"{solution.name}: {headline(solution)}\n" + "\n\n".join(parts)
