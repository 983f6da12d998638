"""Write an input deck for Abaqus and CalculiX, with a step for each combination."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from trusstopo.arrays import Array, dots, in_space, largest
from trusstopo.io.write.profiles import section_names
from trusstopo.io.write.tables import units_line
from trusstopo.solution import Solution, restraints_of
from trusstopo.structure.truss import resisted, spans

LEAST_WEIGHT = 1e-8  # of the largest load; anything less is rounding error
OUTPUT_REQUESTS = ("*NODE PRINT, NSET=JOINTS", "U", "*NODE FILE", "U, RF", "*EL FILE", "S")


def _comment(text: str) -> str:
    """Return a comment line. Users' names appear only in these, where no reader acts on them."""
    return "** " + " ".join(text.encode("ascii", "replace").decode().split())[:120]


def _row(*values: float) -> str:
    """Join numbers, each within the 20 characters that CalculiX reads."""
    return ", ".join(f"{value + 0:.13g}" for value in values)


def _modulus(solution: Solution) -> float | None:
    """Return Young's modulus; for a file of the first release, derive it from displacements."""
    if solution.young is not None or solution.displacements is None:
        return solution.young
    moves = solution.displacements[0]
    total = (_loads(solution)[0] * moves).sum()
    stretches = dots(spans(moves, solution.bars), spans(solution.nodes, solution.bars))
    strains = stretches / solution.lengths**2
    return float(total / (solution.volumes @ strains**2)) if total else None


def _loads(solution: Solution) -> Array:
    """Return the loads with the self-weight, which is whatever else the bar forces balance."""
    balanced = resisted(solution.nodes, solution.bars, solution.forces.T)
    weights = balanced - solution.reactions - solution.loads
    return solution.loads + weights * (np.abs(weights) > LEAST_WEIGHT * largest(solution.loads))


def _members(solution: Solution) -> Iterator[str]:
    areas, first, section = np.unique(solution.areas, return_index=True, return_inverse=True)
    names = section_names(solution)
    order = np.argsort(section, kind="stable")
    for k, bars in enumerate(np.split(order, np.cumsum(np.bincount(section))[:-1])):
        yield _comment(names[first[k]])
        yield f"*ELEMENT, TYPE=T3D2, ELSET=S{k + 1}"
        yield from (_row(solution.numbers[bar], *solution.bars[bar] + 1) for bar in bars)
    modulus = _modulus(solution)
    if not modulus:
        yield _comment("The problem gave no modulus, so 1 stands in for it.")
    yield from ("*MATERIAL, NAME=BARS", "*ELASTIC", _row(modulus or 1.0, 0.0))
    if solution.density:
        yield from ("*DENSITY", _row(solution.density))
    for k, area in enumerate(areas):
        yield from (f"*SOLID SECTION, ELSET=S{k + 1}, MATERIAL=BARS", _row(area))


def _supports(solution: Solution, joints: Array) -> Iterator[str]:
    restraints = restraints_of(solution)
    turned = np.isin(joints, solution.rollers) & ~restraints.anchored[joints]
    fixed = (solution.fixed | restraints.anchored[:, None])[joints]
    yield "*BOUNDARY"
    yield from (_row(joints[k] + 1, axis + 1, axis + 1) for k, axis in np.argwhere(fixed))
    if solution.nodes.shape[1] == 2:
        yield "JOINTS, 3, 3"
    for node in joints[turned]:
        # Each equation eliminates its first term, which may then stand in no other.
        rows = solution.normals[solution.rollers == node] * ~solution.fixed[node]
        while largest(rows) > 1e-9:
            row, axis = np.unravel_index(np.abs(rows).argmax(), rows.shape)
            pivot = rows[row] / rows[row, axis]
            rows = rows - np.outer(rows[:, axis], pivot)
            terms = [int(axis), *(k for k in np.flatnonzero(pivot).tolist() if k != axis)]
            yield from ("*EQUATION", str(len(terms)))
            yield ", ".join(_row(node + 1, k + 1, pivot[k]) for k in terms)


def _steps(solution: Solution, joints: Array) -> Iterator[str]:
    for case, loads in zip(solution.cases, _loads(solution)[:, joints]):
        yield from (_comment(f"Combination: {case}"), "*STEP", "*STATIC", "*CLOAD, OP=NEW")
        yield from (_row(joints[k] + 1, axis + 1, loads[k, axis]) for k, axis in np.argwhere(loads))
        yield from (*OUTPUT_REQUESTS, "*END STEP")


def write_deck(solution: Solution, path: Path) -> None:
    joints = np.unique(solution.bars)
    lines = [_comment(f"{solution.name}, from trusstopo. Self-weight is lumped at the joints.")]
    if solution.units:
        lines.append(_comment(units_line(solution.units)))
    if solution.mechanisms:
        lines.append(_comment("The truss is a mechanism, so its stiffness is singular."))
    lines += ["*HEADING", "Pin-jointed truss", "*NODE, NSET=JOINTS"]
    points = in_space(solution.nodes)
    lines += [_row(node + 1, *points[node]) for node in joints]
    lines += [*_members(solution), *_supports(solution, joints), *_steps(solution, joints)]
    path.write_text("\n".join(lines) + "\n", encoding="ascii")
