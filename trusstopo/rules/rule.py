"""What a rule offers: its check, and the help that it gives to programs and to the search.

Only `checks` or `faults` is needed for a rule to hold, in every case and load pattern. Every other
method has a safe default, and helps the search to find a truss that passes.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from trusstopo.analysis.patterns import SwitchedCase, WorstPattern, worst_first
from trusstopo.arrays import Array
from trusstopo.rules.batch import Batch
from trusstopo.rules.estimate import Estimate
from trusstopo.rules.terms import Allowance, Context, Term
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.materials import Factor, Material
from trusstopo.structure.sections import Sections
from trusstopo.structure.truss import Truss
from trusstopo.structure.unit_names import UnitNames

CHECK_TOLERANCE = 1e-8
FAULTY = 2.0  # the utilisation that stands for a fault which has no measure


class Form(NamedTuple):
    """The limits on layouts and sections that the search keeps to as it makes them."""

    least_angle: float = 0.0
    may_cross: bool = True
    most_bars: float = np.inf
    most_sections: int = 0  # or any number
    least_area: float = 0.0
    least_wall: float = 0.0
    chords: tuple[Array, ...] = ()  # the corners of each line that must have bars all along it


def breach_text(check: Check, units: UnitNames) -> str:
    demand, capacity = (
        units.readable(size, check.quantity, lambda value: f"{float(f'{value:.4g}'):.10g}")
        for size in (check.demand, check.capacity)
    )
    where = f" at {check.place}" if check.place else ""
    where += f" in '{check.case}'" if check.case else ""
    share = check.utilisation
    if check.is_least:
        short = f"falls short by {100 - 100 / share:.3g}%"
        return f"{check.rule} {short}{where}: {capacity} where {demand} is needed"
    if share == np.inf and check.quantity == "force":
        return f"{check.rule} cannot be checked for {demand}{where}: {check.source}"
    if share == np.inf:
        return f"{check.rule}: {demand}{where}, where none is allowed"
    excess = f"by {100 * share - 100:.3g}%" if share < 2 else f"{share:.3g} times"
    return f"{check.rule} exceeds its limit {excess}{where}: {demand} against {capacity}"


def worst_bar(
    truss: Truss,
    rule: str,
    demands: Array,
    capacities: Array,
    quantity: str,
    source: str | Callable[[int], str],
    factor: Callable[[Material], Factor] = lambda material: Factor(),
) -> Check:
    """Check demands against capacities, for each bar or each strength case and bar. The source may
    depend on the bar, and is followed by the `factor` of that bar's material."""
    demands, capacities = np.broadcast_arrays(demands, np.maximum(capacities, 0))
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = np.where(demands == 0, 0.0, demands / capacities)
    place = np.unravel_index(np.argmax(shares), shares.shape)
    case = truss.ground.cases[place[0]] if shares.ndim == 2 else ""
    bar = f"bar {truss.numbers[place[-1]]}"
    source = source if isinstance(source, str) else source(int(place[-1]))
    demand, capacity = float(demands[place]), float(capacities[place])
    check = Check(rule, demand, capacity, quantity, bar, case, source)
    return factored(check, factor(truss.materials.record(int(place[-1]))))


def factored(check: Check, factor: Factor) -> Check:
    """Name the factor that the check includes."""
    if not (factor.is_stated and check.capacity):
        return check
    return check._replace(source=f"{check.source}; {factor}", factor=str(factor))


class Rule:
    key = ""  # where a problem states it, as in "design.min_angle"; `ground.stated` has the value
    is_rechecked = True  # after each solve; False if the search cannot break its rows or its form
    precedence = 1  # the worst patterns of the lowest are listed first
    needs_members = False  # True if only the search over members can shape a truss for it
    is_costly = False  # its `screen` is run only on the variants that the others leave promising

    def in_model(self, rules: Sequence["Rule"]) -> "Rule":
        """Return the rule for a model with these rules, if it needs to know the others."""
        return self

    def is_stated(self, ground: GroundStructure) -> bool:
        return True

    def missing(self, ground: GroundStructure) -> list[str]:
        """Return the keys of the values that the rule needs and the problem lacks."""
        return []

    def require(self, ground: GroundStructure) -> None:
        """Raise InputError if the rule cannot be applied for any other reason."""

    # The check, which sees nothing that a solver built.

    def checks(self, truss: Truss) -> Iterator[Check]:
        """Tell how near an analysed truss comes to each of the rule's limits, in its worst case."""
        return iter(())

    def faults(self, truss: Truss) -> Iterator[str]:
        """Tell how the truss breaks the rule. A rule that has no measure overrides this."""
        for check in self.checks(truss):
            if not check.utilisation <= 1 + CHECK_TOLERANCE:
                yield breach_text(check, truss.ground.units)

    def not_covered(self, truss: Truss) -> Iterator[str]:
        """Name what a reader might take the rule to check and it does not, stated or not."""
        return iter(())

    def notes(self, truss: Truss) -> Iterator[str]:
        """Tell what a design must be built to for the check to hold, stated or not."""
        return iter(())

    def findings(self, truss: Truss) -> dict[str, Any]:
        """Return the fields of a design's `Solution` that the rule fills, stated or not."""
        return {}

    # Loads that may be on or off.

    def has_worst_patterns(self, ground: GroundStructure) -> bool:
        return self.is_stated(ground)

    def worst_patterns(self, truss: Truss, cases: list[SwitchedCase]) -> list[WorstPattern]:
        """Return the patterns that are worse than the listed cases, the worst first. By default
        every pattern is checked."""
        return worst_first([worst for case in cases for worst in case.searched(self._measures)])

    def _measures(self, truss: Truss) -> dict[str, float]:
        """Return the highest utilisation of each kind of check, and one for any other fault."""
        measures: dict[str, float] = {}
        for check in self.checks(truss):
            measures[check.rule] = np.fmax(measures.get(check.rule, 0.0), check.utilisation)
        is_explained = any(value > 1 + CHECK_TOLERANCE for value in measures.values())
        return measures if is_explained or not any(self.faults(truss)) else measures | {"": FAULTY}

    def case_utilisations(self, truss: Truss) -> Array:
        """Return the utilisation in each case, from which the search picks the patterns to list."""
        count = len(truss.ground.cases)
        found = np.zeros(count)
        checks = list(self.checks(truss))
        for check in checks:
            case = truss.ground.cases.index(check.case) if check.case else slice(None)
            found[case] = np.maximum(found[case], check.utilisation)
        return found if checks or not any(self.faults(truss)) else np.full(count, FAULTY)

    # Programs.

    def terms(self, context: Context) -> list[Term]:
        """Return the rule's rows in a local program."""
        return []

    def critical_cases(self, estimate: Estimate, margin: float) -> tuple[int, ...]:
        """For a rule whose rows cost much, return the cases within this factor of its limit."""
        return ()

    def excess(self, truss: Truss, allowance: Allowance, missed: bool) -> float:
        """Return the share by which a solved truss breaks the rule, if it `is_rechecked`. `missed`
        tells that a case has become critical which had no rows."""
        return max(self._measures(truss).values(), default=0.0) - 1

    # The search's layouts, and its estimates of their sections.

    def restrict(self, ground: GroundStructure, form: Form) -> Form:
        return form

    def needed_areas(self, estimate: Estimate) -> Array | float:
        """Return the least area in the family of sections that each bar needs by itself."""
        return 0.0

    def enlarged(self, estimate: Estimate, areas: Array) -> Array:
        """For a rule on the whole truss, return areas no less than these that would meet it."""
        return areas

    def utilisations(self, estimate: Estimate, catalogue: Sections) -> Array | float:
        """Return each bar's utilisation with each of these sections, as (bars, sections)."""
        return 0.0

    def overrated(self, truss: Truss, catalogue: Sections) -> Array | bool:
        """Tell as (bars, sections) which sections are weaker than the rule's rows would take them
        to be, since the rows change only the area and inertia of the section that a bar has."""
        return False

    # The search over members. A screen gives utilisations, which are finite, change smoothly with
    # the joints as far as may be, and grow with the fault. The rows depend on the layout alone.

    def bar_screen(self, batch: Batch) -> Array | None:
        """Return those that a bar's own section can mend, as (variants, kinds, bars)."""
        return None

    def section_screen(self, batch: Batch) -> Array | float:
        """Return those that each bar of the first variant would have by itself with each section of
        the catalogue, as (bars, sections)."""
        return 0.0

    def screen(self, batch: Batch) -> Array | None:
        """Return any others, as (variants, rows)."""
        return None

    def surcharges(self, batch: Batch) -> Array | None:
        """Return shares of its cost that a variant pays for what passes and is unwelcome, as
        (variants, rows). Only positive ones count, so a row can be smooth."""
        return None

    # Allowances, for a rule that has no rows.

    def first_allowance(self, ground: GroundStructure, allowance: Allowance) -> Allowance:
        return allowance

    def relaxations(self, ground: GroundStructure, allowance: Allowance) -> list[Allowance]:
        """Return smaller allowances that are worth a try."""
        return []

    def tightened(self, truss: Truss, allowance: Allowance) -> Allowance | None:
        """If the truss breaks the rule, return a larger allowance that should mend it."""
        return None


class LoadFreeRule(Rule):
    """A rule that is the same in every pattern of the loads."""

    def has_worst_patterns(self, ground: GroundStructure) -> bool:
        return False


class OptionalRule(Rule):
    """A rule that holds only where a problem gives its key a value, even one of 0."""

    def is_stated(self, ground: GroundStructure) -> bool:
        return self.key in ground.stated
