"""Write an input deck for Abaqus and CalculiX, with a step for each combination.

Both take temperatures at nodes. Where bars that meet differ in temperature, they therefore end at
twins of the joint's node, which equations tie to it.

A joint that settles moves by the sum of a ground node's move, which is prescribed, and that of a
bearing node, which has its supports. A spring of CalculiX 2.20 would not feel a prescribed move.
"""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np

from trusstopo.arrays import Array, dots, in_space, largest
from trusstopo.io.write.profiles import section_names
from trusstopo.io.write.tables import units_line
from trusstopo.models.bar_materials import bar_materials, material_words
from trusstopo.solution import Solution, restraints_of
from trusstopo.structure.truss import resisted, spans

LEAST_WEIGHT = 1e-8  # of the largest load or force; anything less is rounding error
PRINTED = ("*NODE PRINT, NSET=JOINTS", "U", "*EL PRINT, ELSET=BARS", "S")
FILED = ("*NODE FILE", "U, RF", "*EL FILE", "S")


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
    least = LEAST_WEIGHT * max(largest(solution.loads), largest(solution.forces))
    return solution.loads + weights * (np.abs(weights) > least)


def _materials(solution: Solution) -> Iterator[str]:
    materials = bar_materials(solution)[0]
    modulus = _modulus(solution)
    if not modulus:
        yield _comment("The problem gave no modulus, so 1 stands in for it.")
    for k, material in enumerate(materials):
        if material.name:
            yield _comment(material_words(material))
        yield f"*MATERIAL, NAME={_material_name(k)}"
        yield from ("*ELASTIC", _row(material.young or modulus or 1.0, 0.0))
        if material.density:
            yield from ("*DENSITY", _row(material.density * solution.mass_scale))
        if material.expansion:
            yield from ("*EXPANSION", _row(material.expansion))


def _material_name(place: int) -> str:
    return f"BARS{place + 1}" if place else "BARS"


def _equation(terms: list[tuple[int, int, float]]) -> Iterator[str]:
    """Each term is a node, an axis and a factor. The first is eliminated, so leads no other."""
    yield from ("*EQUATION", str(len(terms)))
    yield from (_row(node + 1, axis + 1, factor) for node, axis, factor in terms)


class _Deck:
    """Nodes count from 0 here: the result's, and then the twins, the bearings and the ground."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.joints = np.unique(solution.bars)
        self.ends, self.twins = self._split_joints()
        self.restraints = restraints_of(solution).at(self.joints)
        self.fixed = self.restraints.fixed | self.restraints.anchored[:, None]
        settlements = solution.settlements
        self.settlements = np.zeros(solution.loads.shape) if settlements is None else settlements
        settles = self.settlements[:, self.joints].any(axis=(0, 2))
        self.settling = self.joints[settles]
        added = np.arange(2 * len(self.settling)).reshape(2, -1)
        self.bearings, self.ground = len(solution.nodes) + len(self.twins) + added
        self.held = self.joints.copy()  # the node that has each joint's supports
        self.held[settles] = self.bearings

    def _split_joints(self) -> tuple[Array, dict[int, int]]:
        """Return the nodes at the bars' ends, and the joint of each twin."""
        solution = self.solution
        if solution.temperatures is None:
            return solution.bars, {}
        histories = np.unique(solution.temperatures, axis=0, return_inverse=True)[1]
        pairs = np.c_[solution.bars.ravel(), histories.repeat(2)]
        pairs, places = np.unique(pairs, axis=0, return_inverse=True)
        joints = pairs[:, 0]
        is_twin = np.diff(joints, prepend=-1) == 0
        nodes = np.where(is_twin, len(solution.nodes) + np.cumsum(is_twin) - 1, joints)
        return nodes[places].reshape(-1, 2), dict(zip(nodes[is_twin], joints[is_twin]))

    def nodes(self) -> Iterator[str]:
        points = in_space(self.solution.nodes)
        sets = {
            "JOINTS": dict(zip(self.joints, self.joints)),
            "TWINS": self.twins,
            "BEARINGS": dict(zip(self.bearings, self.settling)),
            "GROUND": dict(zip(self.ground, self.settling)),
        }
        for name, joints in sets.items():
            if joints:
                yield f"*NODE, NSET={name}"
                yield from (_row(node + 1, *points[joint]) for node, joint in joints.items())

    def members(self) -> Iterator[str]:
        solution = self.solution
        names = section_names(solution)
        kinds = np.c_[solution.areas, bar_materials(solution)[1]]
        kinds, kind = np.unique(kinds, axis=0, return_inverse=True)
        order = np.argsort(kind.ravel(), kind="stable")
        for k, bars in enumerate(np.split(order, np.cumsum(np.bincount(kind.ravel()))[:-1]), 1):
            yield _comment(names[bars[0]])
            yield f"*ELEMENT, TYPE=T3D2, ELSET=S{k}"
            yield from (_row(solution.numbers[bar], *self.ends[bar] + 1) for bar in bars)
        yield from ("*ELSET, ELSET=BARS", *(f"S{k + 1}" for k in range(len(kinds))))
        yield from _materials(solution)
        for k, (area, material) in enumerate(kinds, 1):
            yield f"*SOLID SECTION, ELSET=S{k}, MATERIAL={_material_name(int(material))}"
            yield _row(area)

    def springs(self) -> Iterator[str]:
        if (stiffnesses := self.restraints.springs) is None:
            return
        for k, (joint, axis) in enumerate(np.argwhere(stiffnesses), 1):
            yield f"*ELEMENT, TYPE=SPRING1, ELSET=K{k}"
            yield _row(self.solution.numbers.max() + k, self.held[joint] + 1)
            yield from (f"*SPRING, ELSET=K{k}", _row(axis + 1))
            yield f"{stiffnesses[joint, axis]:.12e}"  # CalculiX needs its decimal point

    def ties(self) -> Iterator[str]:
        for (twin, joint), axis in product(self.twins.items(), range(3)):
            yield from _equation([(twin, axis, 1.0), (joint, axis, -1.0)])
        for joint, *parts in zip(self.settling, self.bearings, self.ground):
            for axis in range(self.solution.nodes.shape[1]):
                yield from _equation([(joint, axis, 1.0), *((part, axis, -1.0) for part in parts)])

    def _fixed(self) -> Iterator[str]:
        yield from (_row(self.held[k] + 1, n + 1, n + 1) for k, n in np.argwhere(self.fixed))
        if self.solution.nodes.shape[1] == 2:
            yield "JOINTS, 3, 3"
            if len(self.settling):
                yield from ("BEARINGS, 3, 3", "GROUND, 3, 3")

    def supports(self) -> Iterator[str]:
        restraints = self.restraints
        yield from ("*BOUNDARY", *self._fixed())
        for joint in np.unique(restraints.rollers):
            rows = restraints.normals[restraints.rollers == joint] * ~self.fixed[joint]
            while largest(rows) > 1e-9:
                row, axis = np.unravel_index(np.abs(rows).argmax(), rows.shape)
                pivot = rows[row] / rows[row, axis]
                rows = rows - np.outer(rows[:, axis], pivot)
                axes = [int(axis), *(k for k in np.flatnonzero(pivot).tolist() if k != axis)]
                yield from _equation([(self.held[joint], k, pivot[k]) for k in axes])

    def steps(self) -> Iterator[str]:
        """Each step states every settlement and rise, or it would keep those of the last."""
        solution = self.solution
        rises = solution.temperatures
        nodes, places = np.unique(self.ends, return_index=True)
        if rises is not None:
            yield "*INITIAL CONDITIONS, TYPE=TEMPERATURE"
            yield from (_row(node + 1, 0.0) for node in nodes)
        for case, loads in enumerate(_loads(solution)[:, self.joints]):
            yield from (_comment(f"Combination: {solution.cases[case]}"), "*STEP", "*STATIC")
            yield "*CLOAD, OP=NEW"
            for k, axis in np.argwhere(loads):
                yield _row(self.joints[k] + 1, axis + 1, loads[k, axis])
            if len(self.settling):
                # Without OP=NEW, CalculiX 2.20 keeps some values of the first step.
                yield from ("*BOUNDARY, OP=NEW", *self._fixed())
                for (k, axis), move in np.ndenumerate(self.settlements[case, self.settling]):
                    yield _row(self.ground[k] + 1, axis + 1, axis + 1, move)
            if rises is not None:
                yield "*TEMPERATURE"
                yield from map(_row, nodes + 1, rises[places // 2, case])
            yield from (*PRINTED, *FILED, "*END STEP")


def write_deck(solution: Solution, path: Path) -> None:
    deck = _Deck(solution)
    lines = [_comment(f"{solution.name}, from trusstopo. Self-weight is lumped at the joints.")]
    if solution.units:
        lines.append(_comment(units_line(solution.units)))
    if solution.mechanisms:
        lines.append(_comment("The truss is a mechanism, so its stiffness is singular."))
    if deck.twins:
        lines.append(
            _comment("TWINS are tied to joints, so that each bar has its own temperature.")
        )
    lines += ["*HEADING", "Pin-jointed truss", *deck.nodes(), *deck.members()]
    lines += [*deck.springs(), *deck.ties(), *deck.supports(), *deck.steps()]
    path.write_text("\n".join(lines) + "\n", encoding="ascii")
