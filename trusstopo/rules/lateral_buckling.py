"""A plane truss does not buckle sideways between its lateral supports.

By the general method of EN 1993-1-1, 6.3.4, each strut passes its buckling rule with α times its
force as its Euler load, where α is the least buckling factor of the whole grillage.
"""

from collections.abc import Iterator
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np

from trusstopo.analysis.grillage import Buckling, Grillage
from trusstopo.analysis.grillage_beams import Beams
from trusstopo.analysis.patterns import SwitchedCase, WorstPattern, worst_first
from trusstopo.arrays import Array
from trusstopo.rules.batch import Batch
from trusstopo.rules.lateral_bars import Needs, resistances, rigidities
from trusstopo.rules.lateral_holds import assumed_holds, stated_holds
from trusstopo.rules.lateral_screen import screened
from trusstopo.rules.rule import CHECK_TOLERANCE, FAULTY, OptionalRule, worst_bar
from trusstopo.rules.strut_modes import IS_OPEN
from trusstopo.rules.struts import compressions
from trusstopo.solution import Check
from trusstopo.structure.lateral_supports import KEY, bought_holds, given_supports, holds_of
from trusstopo.structure.shapes import Shape
from trusstopo.structure.truss import Truss, remembered

NAME = "sideways buckling"
SURE = 1.001  # times a needed factor from `Needs`, which interpolates
STOCKY = 1e6  # a buckling factor that leaves a strut all its resistance


@remembered
def grillage_of(truss: Truss) -> Grillage:
    """Where the problem states no lateral supports, the loaded joints stand for them."""
    stiffness, twist = holds_of(truss).with_bought(bought_holds(truss))
    if KEY not in truss.ground.stated:
        stiffness = np.where(truss.loaded, np.inf, stiffness)
    beams = Beams(truss.lengths, truss.directions, *rigidities(truss.materials, truss.sections))
    return Grillage(truss, beams, stiffness, twist)


@remembered
def _buckling_of(truss: Truss) -> list[Buckling]:
    return list(map(grillage_of(truss).buckling, truss.strength_forces))


def _factors(truss: Truss) -> Array:
    return np.array([found.factor for found in _buckling_of(truss)])


def _capacities(truss: Truss, pushes: Array, factors: Array | float) -> Array:
    euler_loads = np.minimum(factors, STOCKY) * np.where(pushes > 0, pushes, 1.0)
    return resistances(truss.ground, truss.materials, truss.sections, euler_loads)


def _utilisations(truss: Truss, forces: Array, factors: Array | float) -> Array:
    """Return that of the worst strut along the last axis."""
    pushes = compressions(forces)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(pushes > 0, pushes / _capacities(truss, pushes, factors), 0.0).max(axis=-1)


def _is_safe(truss: Truss, needs: Needs, forces: Array) -> bool:
    """Tell whether the truss surely passes under these forces, and so under any greater ones."""
    needed, squashed = needs.factors(np.arange(len(forces)), compressions(forces))
    return bool(squashed <= 1) and grillage_of(truss).is_stable(SURE * needed * forces)


def _worst_pattern(case: SwitchedCase, needs: Needs) -> WorstPattern:
    """Follow the buckling mode to a bad pattern. If that passes, see that all the others do."""
    truss = case.truss
    grillage = grillage_of(truss)

    def rated(pattern: Array) -> tuple[WorstPattern, Array]:
        """The second is the pattern that is worst for the first's mode."""
        forces = case.forces(pattern)
        found = grillage.buckling(forces)
        utilisation = float(_utilisations(truss, forces, found.factor))
        following = case.alone.forces @ grillage.sways(found, forces) <= 0
        return WorstPattern(utilisation, case.name, pattern), following

    worst, following = rated(np.ones(len(case.fields), bool))
    while (step := rated(following))[0].utilisation > worst.utilisation:
        worst, following = step
    doubtful = case.doubtful(partial(_is_safe, truss, needs))
    while worst.utilisation <= 1 + CHECK_TOLERANCE and (on := next(doubtful, None)) is not None:
        worst = worst_first([worst, rated(on)[0]])[0]
    return worst


def _misses(truss: Truss) -> Iterator[str]:
    """Name the tables that hold no joint which would otherwise be free."""
    given = given_supports(truss)
    if idle := [support.key for support, meets in given if not meets.any()]:
        yield f"No joint of this truss lies at {', '.join(idle)}."
    is_free = ~truss.restraints.supported
    for support, meets in given:
        if meets.any() and not (meets & is_free).any() and not support.is_everywhere:
            yield f"No joint of this truss but its supports lies at {support.key}."


class LateralBuckling(OptionalRule):
    key = KEY
    needs_members = True
    is_costly = True

    def checks(self, truss: Truss) -> Iterator[Check]:
        if grillage_of(truss).is_mechanism:
            yield Check("sideways mechanisms", 1, 0, source=self.key)
        elif truss.ground.is_loaded:
            pushes = compressions(truss.strength_forces)
            capacities = _capacities(truss, pushes, _factors(truss)[:, None])
            source = partial(self._source, truss)
            factor = attrgetter("strut_factor")
            yield worst_bar(truss, NAME, pushes, capacities, "force", source, factor)

    def _source(self, truss: Truss, bar: int) -> str:
        if _capacities(truss, truss.areas * truss.materials.moduli, 1.0)[bar]:
            return "EN 1993-1-1, 6.3.4"
        return "its section is not covered as a strut"

    def faults(self, truss: Truss) -> Iterator[str]:
        if grillage_of(truss).is_mechanism:
            fault = (
                f"{NAME}: the truss is a mechanism, since it can turn about the line of its holds; "
                "hold a joint off that line, or give a hold a twist"
            )
            yield ". ".join([fault, *(miss.removesuffix(".") for miss in _misses(truss))])
        else:
            yield from super().faults(truss)

    def not_covered(self, truss: Truss) -> Iterator[str]:
        if truss.ground.axes == 3:
            return
        if not self.is_stated(truss.ground):
            yield "restraint out of plane"
            return
        yield "the lateral supports' own strength and stiffness"
        yield "loads out of the plane or above the joints"
        yield "the flexibility of joints out of the plane"
        shapes = truss.sections.shapes
        if (IS_OPEN[shapes] & (shapes != Shape.I_SECTION)).any():
            yield "the offset shear centres of open sections in sideways buckling"

    def notes(self, truss: Truss) -> Iterator[str]:
        if truss.ground.axes == 3 or not truss.ground.is_loaded:
            return
        if not self.is_stated(truss.ground):
            yield (
                "The buckling factor is that in the truss's plane. "
                "Every joint is taken as held out of it."
            )
            yield (
                "The factor out of the plane is for rigid joints, and for information only. "
                f"Give [[{KEY}]] to check the truss between its real restraints."
            )
            return
        yield (
            "The check of sideways buckling needs joints that are rigid out of the plane, and "
            "holds that take their listed forces either way."
        )
        yield from _misses(truss)
        for support, _ in given_supports(truss):
            if support.is_everywhere:
                yield (
                    f"{support.key} has no selection and no price, so it holds every joint at no "
                    "cost. Each of those holds must be built."
                )
        if IS_OPEN[truss.sections.shapes].any():
            yield "Sideways buckling neglects the warping of open sections, on the safe side."
        if np.isnan(truss.sections.properties.torsion).any():
            yield "Sideways, bars of unknown torsion constant are taken to resist no twist."

    def findings(self, truss: Truss) -> dict[str, Any]:
        if truss.ground.axes == 3:
            return {}
        if self.is_stated(truss.ground):
            holds = stated_holds(truss, grillage_of(truss), _buckling_of(truss))
        else:
            holds = assumed_holds(truss)
        factors = _factors(truss) if truss.ground.is_loaded else None
        return {"lateral_supports": holds, "lateral_stability": factors}

    def worst_patterns(self, truss: Truss, cases: list[SwitchedCase]) -> list[WorstPattern]:
        if grillage_of(truss).is_mechanism:
            return []
        needs = Needs.of(truss.ground, truss.materials, truss.sections)
        return worst_first([_worst_pattern(case, needs) for case in cases if case.is_for_strength])

    def case_utilisations(self, truss: Truss) -> Array:
        found = np.full(len(truss.ground.cases), FAULTY * grillage_of(truss).is_mechanism)
        if truss.ground.is_loaded and not found.any():
            factors = _factors(truss)
            found[: len(factors)] = _utilisations(truss, truss.strength_forces, factors[:, None])
        return found

    def screen(self, batch: Batch) -> Array:
        return screened(batch)
