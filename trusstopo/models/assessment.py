"""What an engineer checks next: mass, reactions, displacements, utilisation and buckling."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from trusstopo.analysis.modes import Mode, buckling_of, modes_of
from trusstopo.analysis.patterns import Envelope, switched_cases
from trusstopo.analysis.statics import locked_sizes
from trusstopo.analysis.unbraced import unbraced_lengths
from trusstopo.arrays import Array, largest, norms
from trusstopo.codes.elements import Element
from trusstopo.codes.en1993.compression import CURVES
from trusstopo.codes.euler import euler_loads
from trusstopo.models import response
from trusstopo.models.counting import candidate_count
from trusstopo.models.kinds import Model
from trusstopo.models.marks import marked_members
from trusstopo.models.monitor import Monitor
from trusstopo.models.outcome import Outcome
from trusstopo.models.warnings import warnings
from trusstopo.rules.displacement import Displacement
from trusstopo.rules.frequency import Frequency
from trusstopo.rules.lateral_buckling import LateralBuckling
from trusstopo.rules.net_section import NetSection
from trusstopo.rules.rule import worst_bar
from trusstopo.rules.second_order import SecondOrder
from trusstopo.rules.standards import rule_of, standard_of
from trusstopo.rules.strength import Strength
from trusstopo.rules.struts import Struts
from trusstopo.rules.welded_joints import WeldedJoints
from trusstopo.rules.yielding import Yielding
from trusstopo.solution import SHAPES, Check, Member, Solution
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.materials import Stance
from trusstopo.structure.members import members_of, runs_of
from trusstopo.structure.orientation import MAY_TURN, turned
from trusstopo.structure.shapes import COLD_TUBE
from trusstopo.structure.truss import Truss

MAIN_BAR = 0.1  # of the largest area
UNCHECKED = 1e-6  # of the largest force: what stands for a resistance that is not known
STEEL = (170e9, 230e9)  # a modulus outside these, in pascals, is that of another material
FREQUENCIES = 3
QUICK_BARS = 5000  # up to which the eigenproblems are solved even after the time limit
HURRIED = "There was no time to test the truss for mechanisms or for buckling as a whole."
ESTIMATED = "There was no time to count the candidates, so their number is an estimate."


def _equilibrium_error(truss: Truss) -> float:
    loads = norms(truss.restraints.free(truss.loads)).max(axis=1)
    scales = np.maximum(loads, locked_sizes(truss))
    return largest(norms(truss.residuals).max(axis=1) / np.where(scales > 0, scales, 1.0))


def _buckling(truss: Truss, resistances: Array) -> Array:
    """Divide each compression by its bar's resistance, in the cases that limit strength."""
    ground = truss.ground
    shares = (-truss.forces).clip(min=0) / resistances
    shares[ground.loading.strength :] = 0.0
    return shares


def _utilisations(truss: Truss, is_design: bool) -> Array:
    """Divide each stress by its limit, which in a design allows for thickness and net section."""
    shares = truss.needed_areas / truss.areas
    if not (is_design and truss.ground.is_loaded):
        return shares
    tension, compression = Yielding().capacities(truss)
    tension = np.minimum(tension, NetSection().capacities(truss)[0])
    forces = truss.strength_forces
    capacities = np.where(forces < 0, compression, tension)
    capacities = np.where(capacities > 0, capacities, UNCHECKED * (largest(forces) or 1.0))
    shares[: len(forces)] = np.abs(forces) / capacities
    return shares


def _checks(outcome: Outcome, parts: list[Truss], unbraced: Array) -> Iterator[Check]:
    """Check an optimum against the rules that it leaves out too, as far as they can be told."""
    truss = parts[0]
    ground = truss.ground
    if outcome.model.honours(Struts):
        yield from outcome.model.checks(truss)
        return
    if not Strength().missing(ground):
        yield from Strength().checks(truss)
    if ground.material.young is None:
        return
    found = (check for part in parts for check in Displacement().checks(part))
    yield from sorted(found, key=lambda check: check.utilisation)[-1:]
    # A hair would buckle a millionfold, and hide how the bars that matter fare.
    main = truss.areas >= MAIN_BAR * truss.areas.max()
    pushes = (-truss.strength_forces).clip(min=0) * main
    euler = euler_loads(truss.materials.moduli, truss.sections.inertias, unbraced)
    yield worst_bar(truss, "main strut buckling", pushes, euler, "force", "Euler")


def _modal(truss: Truss, with_frequencies: bool) -> dict[str, Any]:
    """Return the solution's values that come from eigenproblems, for the elastic truss."""
    ground = truss.ground
    modes = modes_of(truss)
    values: dict[str, Any] = {"mechanisms": modes.mechanisms}
    worst = Mode(np.inf, np.zeros(0))
    if ground.material.young is not None:
        found = buckling_of(truss)
        values["stability"] = np.array([mode.value for mode in found])
        worst = min(found, key=lambda mode: mode.value)
    if worst.value < np.inf or modes.mechanisms:
        is_loose = modes.mechanisms and not worst.value < 1
        values["mode"] = modes.mechanism if is_loose else worst.shape
    if with_frequencies and ground.material.density and not modes.mechanisms:
        count = max(FREQUENCIES, len(ground.stated.get(Frequency.key, ())))
        values["frequencies"] = modes.frequencies(count)
    return values


def _envelope(truss: Truss, outcome: Outcome, is_design: bool) -> Array | None:
    """A plastic truss has none, since it may share out the forces of each pattern anew."""
    if not (is_design or (outcome.model.elastic and truss.ground.loading.switches)):
        return None
    least, greatest = Envelope.of_forces(truss, switched_cases(truss)).values
    if is_design and (effects := outcome.model.rule(SecondOrder).effects(truss)):
        is_deformed = effects.least.any(axis=1) | effects.greatest.any(axis=1)
        least = np.vstack([least, effects.least[is_deformed]]).min(axis=0)
        greatest = np.vstack([greatest, effects.greatest[is_deformed]]).max(axis=0)
    return np.c_[least, greatest]


def _stance_notes(truss: Truss) -> Iterator[str]:
    in_plane, lateral = truss.materials.length_factors
    matters = MAY_TURN[truss.sections.shapes] & (in_plane != lateral)
    if (matters & (truss.materials.stances == Stance.FREE)).any():
        yield "Sections must stand with their strong axes against the longer buckling length."
    if (lateral > in_plane).any() and not truss.ground.keeps("bars"):
        yield (
            "lateral_length_factor multiplies each bar's own length, so a design gains by short "
            "bars. See that the real restraints are no further apart than that."
        )
    if (matters & (truss.materials.stances == Stance.UNKNOWN)).any():
        yield "Existing bars are taken to stand the worse way; say which in their group's turned."


def _cold_tubes(truss: Truss) -> list[str]:
    sections = truss.sections
    is_tube = np.isin(sections.elements[:, 0], (Element.ROUND_WALL, Element.BOX_WALL))
    return sorted(filter(None, set(sections.names[is_tube & (sections.curves == COLD_TUBE)])))


def _notes(truss: Truss, model: Model, has_frequencies: bool) -> Iterator[str]:
    ground = truss.ground
    is_design = model.honours(Struts)
    if has_frequencies and ground.masses is None:
        yield (
            "The frequencies are those of the bare truss: no masses are given, and loads do not "
            "count as masses."
        )
    is_assumed = rule_of(ground) == "en1993" and "buckling.curve" not in ground.stated
    if is_design and is_assumed and (truss.sections.curves == CURVES.index("a")).any():
        yield 'Tubes on curve a are taken as hot-finished; for cold-formed ones, give curve = "c".'
    if is_design and rule_of(ground) == "en1993" and (cold := _cold_tubes(truss)):
        yield f"These tubes are taken as cold-formed: {', '.join(cold)}."
    is_steel = any(material.grade for material in ground.properties.materials)
    if is_design and is_steel and "buckling.rule" not in ground.stated:
        yield (
            "Struts are held to Euler's load, which no steel code allows. Give buckling.rule as "
            '"en1993" or "aisc360".'
        )
    if is_design and ground.is_loaded:
        yield from Struts().assumptions(truss)
    if is_design and ground.axes == 2 and ground.is_loaded:
        yield from _stance_notes(truss)
    for rule in model.rules:
        yield from rule.notes(truss)
    yield from model.objective.notes(truss)


def _is_all_steel(truss: Truss) -> bool:
    """Without units, only moduli that differ can show that one is not steel's."""
    moduli = truss.materials.moduli
    pascals = moduli * truss.ground.units.pascals
    if not np.isnan(pascals).any():
        return STEEL[0] <= pascals.min() and pascals.max() <= STEEL[1]
    moduli = np.append(moduli, truss.ground.material.modulus)
    return moduli.max() / moduli.min() <= STEEL[1] / STEEL[0]


def _not_covered(truss: Truss, outcome: Outcome) -> Iterator[str]:
    for gravest in (WeldedJoints(), LateralBuckling()):
        yield from gravest.not_covered(truss)
    yield from ("fatigue", *outcome.model.not_covered(truss))
    if truss.ground.loading.switches:
        yield "the load patterns that are worst for the reactions"
    if standard_of(truss.ground).is_code and not _is_all_steel(truss):
        yield "bars that are not of steel, for which the code is not written"
    used = [truss.materials.records[row] for row in np.unique(truss.materials.rows)]
    has_factor = [each.factor.is_stated or each.strut_factor.is_stated for each in used]
    if not any(has_factor):
        yield "resistance factors, since none is given"
    elif not all(has_factor):
        yield "resistance factors for the materials that give none"


def _of_materials(truss: Truss) -> dict[str, Any]:
    """Return the solution's values for each bar's material, as far as the problem gives them."""
    materials = truss.materials
    names = np.array([record.name or record.grade for record in materials.records], object)
    names = names[materials.rows]
    grades = np.array([record.grade for record in materials.records], object)[materials.rows]
    has_young = truss.ground.material.young is not None
    return {
        "materials": tuple(names) if any(names) else None,
        "grades": tuple(grades) if any(grades) else None,
        "moduli": materials.moduli if has_young else None,
        "densities": materials.densities if truss.ground.material.density else None,
        "expansions": materials.expansions if materials.expansions.any() else None,
    }


def _of_shapes(truss: Truss, is_design: bool) -> dict[str, Any]:
    """Return the solution's values for each bar's outline. An ideal truss seldom has any."""
    sections = truss.sections
    is_known = ~np.isnan(sections.dimensions).any(axis=1, keepdims=True)
    if not (is_design or is_known.any()):
        return {}
    is_turned = turned(truss)
    return {
        "shapes": tuple(map(SHAPES.get, sections.shapes.tolist())),
        "dimensions": np.where(is_known, sections.dimensions, np.nan) if is_known.any() else None,
        "turned": is_turned if is_turned.any() else None,
    }


def _of_design(truss: Truss, model: Model) -> dict[str, Any]:
    """Return the solution's members, as yet unmarked, its cost, and what its rules have found."""
    members = members_of(truss)
    names = truss.ground.sections.names(truss.sections, truss.ground.units.length)
    order = runs_of(truss).order
    bars = np.split(order, np.cumsum(np.bincount(members.of_bars))[:-1])
    listed = (
        Member(tuple(own.tolist()), names[own[0]], length, mark="")
        for own, length in zip(bars, members.lengths.tolist())
    )
    found: dict[str, Any] = {"members": tuple(listed), "cost": model.objective.parts(truss)}
    for rule in model.rules:
        found |= rule.findings(truss)
    return found


def _labels(outcome: Outcome) -> tuple[str, ...] | None:
    known = outcome.truss.ground.labels if outcome.labels is None else outcome.labels
    labels = () if known is None else tuple(known.tolist())
    return labels if any(label not in ("", str(k)) for k, label in enumerate(labels, 1)) else None


def assess(outcome: Outcome, stated: GroundStructure, monitor: Monitor) -> Solution:
    """`stated` is the problem as it was given."""
    truss = outcome.truss
    ground = truss.ground
    restraints = truss.restraints
    elastic = response.without_yielding(truss) if truss.displacements is None else truss
    parts = [truss if elastic is truss else replace(truss, displacements=elastic.displacements)]
    served = response.in_service(truss, stated.loading)
    parts += [served] if served and served.ground.cases else []
    cases = tuple(case for part in parts for case in part.ground.cases)

    def joined(values: Callable[[Truss], Any]) -> Array:
        return np.concatenate([values(part) for part in parts])

    is_design = outcome.model.honours(Struts)
    utilisation = joined(lambda part: _utilisations(part, is_design)).T
    unbraced = unbraced_lengths(truss)
    resistances = euler_loads(truss.materials.moduli, truss.sections.inertias, unbraced)
    if is_design:
        unbraced = truss.lengths
        resistances = Struts().capacities(truss)[1] if ground.is_loaded else np.ones(len(unbraced))
        resistances = np.maximum(resistances, UNCHECKED * (largest(truss.forces) or 1.0))
    # Gravity and masses show that the density is a mass in the problem's own units.
    has_masses = ground.masses is not None or ground.loading.weights is not None
    with_frequencies = is_design and (has_masses or Frequency().is_stated(ground))
    temperatures = joined(lambda part: part.temperatures).T
    settlements = joined(lambda part: part.settlements)
    widths, walls = truss.sections.as_tubes
    is_hurried = monitor.is_overdue and not is_design and len(truss.ids) > QUICK_BARS
    modal = {} if is_hurried else _modal(elastic, with_frequencies)
    # Without a modulus, the displacements are those for a modulus of 1 and mean nothing.
    is_stiff = ground.material.young is not None
    candidates, is_exact = candidate_count(stated.candidates, monitor)
    solution = Solution(
        name=ground.name,
        description=ground.description,
        model=outcome.model.name,
        status=outcome.status,
        objective=outcome.objective,
        lower_bound=outcome.lower_bound and min(outcome.lower_bound, outcome.objective),
        start_objective=outcome.start_objective,
        volume=truss.volume,
        mass=truss.mass,
        candidates=candidates,
        iterations=len(monitor.history),
        seconds=monitor.seconds,
        equilibrium_error=_equilibrium_error(truss),
        warnings=(),
        history=tuple(monitor.history),
        units={key: name for key, name in asdict(ground.units).items() if name},
        cases=cases,
        service=cases[ground.loading.strength :],
        nodes=ground.nodes,
        fixed=restraints.fixed,
        rollers=restraints.rollers,
        normals=restraints.normals,
        outlines=tuple(ground.domain.outlines()),
        loads=joined(lambda part: part.ground.loads),
        reactions=joined(lambda part: part.reactions),
        displacements=joined(lambda part: part.displacements) if is_stiff else None,
        bars=truss.bars,
        numbers=truss.numbers,
        areas=truss.areas,
        forces=joined(lambda part: part.forces).T,
        utilisation=None if np.isnan(utilisation).any() else utilisation,
        unbraced_lengths=unbraced,
        buckling=joined(lambda part: _buckling(part, resistances)).T if is_stiff else None,
        checks=tuple(_checks(outcome, parts, unbraced)),
        young=ground.material.young,
        density=ground.material.density,
        sections=ground.sections.names(truss.sections, ground.units.length) if is_design else None,
        inertias=truss.sections.inertias,
        widths=widths,
        walls=walls,
        square=truss.sections.is_square,
        ideal_volume=outcome.ideal and outcome.ideal[0],
        ideal_nodes=outcome.ideal[1] if outcome.ideal else "",
        labels=_labels(outcome),
        **_of_materials(truss),
        mass_scale=ground.mass_scale,
        **_of_shapes(truss, is_design),
        springs=restraints.springs if np.any(restraints.springs) else None,
        temperatures=temperatures if temperatures.any() else None,
        settlements=settlements if settlements.any() else None,
        _sources=ground.sources,
        envelope=_envelope(truss, outcome, is_design),
        notes=(*outcome.notes, *_notes(truss, outcome.model, "frequencies" in modal)),
        not_covered=tuple(dict.fromkeys(_not_covered(truss, outcome))) if is_design else None,
        **modal,
        **(_of_design(truss, outcome.model) if is_design else {}),
    )
    if is_design:
        solution = replace(solution, members=marked_members(solution))
    skipped = (text for text, holds in ((ESTIMATED, not is_exact), (HURRIED, is_hurried)) if holds)
    return replace(solution, warnings=(*warnings(outcome, stated, solution, elastic), *skipped))
