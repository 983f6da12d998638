"""Turn a problem's loads into the cases that it is designed for: combinations, positions of moving
loads, and mirror images."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from trusstopo import limits
from trusstopo.arrays import Array, largest
from trusstopo.errors import InputError, suggestion
from trusstopo.io.read.tables import Tables
from trusstopo.structure.candidates import Candidates
from trusstopo.structure.ground import AXES, Mirror, point_text
from trusstopo.structure.loading import GivenDeformation, GivenLoad, Switches
from trusstopo.structure.restraints import Restraints
from trusstopo.structure.symmetry import flips, twins

SELF_WEIGHT = "self_weight"
ALIKE = 1e-9  # of the largest load: two cases that differ by less are one


@dataclass(frozen=True)
class Combination:
    name: str
    factors: dict[str, float]  # by the load case's name, in one letter case
    self_weight: float = 1.0
    service: bool = False


@dataclass(frozen=True)
class Case:
    name: str
    combination: Combination
    forces: Array
    switches: Switches | None
    rises: Array  # as a row of `Loading.temperatures`
    settlements: Array  # (nodes, axes), or one zero


def case_names(tables: Tables) -> dict[str, str]:
    """Map each load case's name, in one letter case, to its first spelling."""
    entries = tables.given.get("loads")
    names = dict[str, str]()
    for entry in entries if isinstance(entries, list) else []:
        if isinstance(name := entry.get("case", "main"), str):
            names.setdefault(name.casefold(), name)
    return names


def _combinations_in(tables: Tables, key: str, names: dict[str, str]) -> Iterator[Combination]:
    for name, terms in tables.values(key).items():
        factors = dict[str, float]()
        self_weight = 1.0
        for case, factor in terms.items():
            if case.casefold() in names:
                factors[case.casefold()] = factors.get(case.casefold(), 0.0) + factor
            elif case.casefold().replace(" ", "_").replace("-", "_") == SELF_WEIGHT:
                self_weight = factor
                if factor and not tables.values("design").get("gravity"):
                    note = "A factor on self_weight does nothing without design.gravity."
                    tables.notes.append(note)
            elif names or "loads" not in tables.given:
                mend = suggestion(case, [*names.values(), SELF_WEIGHT])
                tables.faults.add(f"{key}.{name}", f"no load has the case '{case}'; {mend}")
        yield Combination(name, factors, self_weight, key == "service")


def read_combinations(tables: Tables) -> list[Combination]:
    """Return the combinations for strength, and then those for service. If none is given for
    strength, each load case is one."""
    names = case_names(tables)
    strength = list(_combinations_in(tables, "combinations", names))
    strength = strength or [Combination(name, {key: 1.0}) for key, name in names.items()]
    strength = strength or [Combination("main", {})]
    service = list(_combinations_in(tables, "service", names))
    taken = {each.name.casefold() for each in strength}
    for each in service:
        if each.name.casefold() in taken:
            key = f"service.{each.name}"
            tables.faults.add(key, "a strength case has this name too; rename one")
    used = {case for each in strength + service for case, on in each.factors.items() if on}
    tables.notes += [
        f"The case '{name}' is in no combination, so it is not carried."
        for key, name in names.items()
        if key not in used
    ]
    require_few(max(len(names), len(strength + service)))
    return strength + service


def require_few(count: int, nodes: int = 1) -> None:
    limits.at_most(count, limits.CASES, "load cases", "use fewer, or move loads over fewer nodes")
    what = "nodes times load cases"
    limits.at_most(count * nodes, limits.NODES_TIMES_CASES, what, "use fewer of either")


def _switches(name: str, loads: list[GivenLoad], restraints: Restraints) -> Switches | None:
    if not loads:
        return None
    nodes = np.concatenate([load.nodes for load in loads])
    forces = np.concatenate([load.forces for load in loads])
    carried = restraints.at(nodes).free(forces).any(axis=1)
    what = f"loads with placement 'any' in '{name}'"
    limits.at_most(int(carried.sum()), limits.PATTERN_LOADS, what, "place them on fewer nodes")
    return Switches(nodes[carried], forces[carried]) if carried.any() else None


def _settlements(
    factored: list[tuple[float, GivenDeformation]], nodes: Array
) -> Iterator[tuple[str, Array]]:
    """Yield the end of a case's name and its settlements, for each position of those that move."""
    settling = [(factor, each) for factor, each in factored if len(each.nodes)]
    places = [each.nodes[:, None] if each.moves else [each.nodes] for _, each in settling]
    for chosen in product(*places):
        name = ""
        settlements = np.zeros(nodes.shape if settling else 1)
        for (factor, each), settled in zip(settling, chosen):
            settlements[settled] += factor * each.displacement
            name += f" @ {point_text(nodes[settled[0]])}" * each.moves
        yield name, settlements


def placed(
    combination: Combination,
    loads: list[GivenLoad],
    imposed: list[GivenDeformation],
    nodes: Array,
    restraints: Restraints,
) -> Iterator[Case]:
    """Yield a case for each position of the moving loads, which move independently."""
    deformations = [
        (factor, each)
        for each in imposed
        if (factor := combination.factors.get(each.case.casefold(), 0.0))
    ]
    rises = sum((factor * each.rises for factor, each in deformations), np.zeros(1))
    factored = [
        replace(load, forces=factor * load.forces)
        for load in loads
        if (factor := combination.factors.get(load.case.casefold(), 0.0))
    ]
    moving = [load for load in factored if load.placement == "each"]
    counts = [len(each.nodes) for _, each in deformations if each.moves]
    require_few(math.prod([*counts, *(len(load.nodes) for load in moving)]), len(nodes))
    standing = np.zeros(nodes.shape)
    for load in factored:
        standing[load.nodes] += load.forces * (load.placement != "each")
    patterned = [load for load in factored if load.placement == "any"]
    switches = _switches(combination.name, patterned, restraints)
    for places in product(*(range(len(load.nodes)) for load in moving)):
        forces = standing.copy()
        name = combination.name
        for load, place in zip(moving, places):
            forces[load.nodes[place]] += load.forces[place]
            name += f" @ {point_text(nodes[load.nodes[place]])}"
        for where, settlements in _settlements(deformations, nodes):
            yield Case(name + where, combination, forces, switches, rises, settlements)


def _alike(one: Case, other: Case) -> bool:
    def switched(case: Case) -> Array:
        """Return the switched loads in an order that does not depend on how they were listed."""
        loads = case.switches
        rows = np.zeros((0, 1)) if loads is None else np.c_[loads.nodes, loads.forces]
        return rows[np.lexsort(rows.T[::-1])]

    def agree(first: Array, second: Array) -> bool:
        return largest(first - second) <= ALIKE * largest(first)

    first, second = one.combination, other.combination
    return (
        (first.self_weight, first.service) == (second.self_weight, second.service)
        and agree(one.forces, other.forces)
        and agree(one.rises, other.rises)
        and agree(one.settlements, other.settlements)
        and switched(one).shape == switched(other).shape
        and np.allclose(switched(one), switched(other), ALIKE, 0)
    )


def _image(case: Case, mirror: Mirror, candidates: Candidates) -> Case:
    flip = flips(case.forces.shape[1], mirror.axis)
    switches, rises, settlements = case.switches, case.rises, case.settlements
    if len(rises) > 1:
        rises = rises[np.append(twins(candidates, candidates.all(), mirror), -1)]
    return Case(
        f"{case.name}, mirrored in {AXES[mirror.axis]}",
        case.combination,
        case.forces[mirror.image] * flip + 0.0,
        switches and Switches(mirror.image[switches.nodes], switches.forces * flip),
        rises,
        settlements[mirror.image] * flip + 0.0 if settlements.any() else settlements,
    )


def _is_among(case: Case, cases: list[Case]) -> bool:
    return any(_alike(case, other) for other in cases)


def mirrored(cases: list[Case], mirrors: tuple[Mirror, ...], candidates: Candidates) -> list[Case]:
    """Add the mirror image of each case, unless that is a case already."""
    if not mirrors:
        raise InputError("there is no plane to mirror the loads in; add design.symmetry")
    cases = list(cases)
    for mirror in mirrors:
        for case in list(cases):
            if not _is_among(image := _image(case, mirror, candidates), cases):
                cases.append(image)
    require_few(len(cases))
    return sorted(cases, key=lambda case: case.combination.service)


def mirror_notes(
    cases: list[Case], mirrors: tuple[Mirror, ...], candidates: Candidates
) -> Iterator[str]:
    """A symmetric truss looks as if it carried each case's mirror image, and may not."""
    for mirror in mirrors:
        lone = [case for case in cases if not _is_among(_image(case, mirror, candidates), cases)]
        if lone:
            more = f" and of {len(lone) - 1} more" if len(lone) > 1 else ""
            yield (
                f"The mirror image in {AXES[mirror.axis]} = {mirror.position:g} of the case "
                f"'{lone[0].name}'{more} is not among the cases, so it is not checked: symmetry "
                "only links areas. If it can occur, set design.mirror_loads = true."
            )
