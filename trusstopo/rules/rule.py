"""What every rule offers."""

from collections.abc import Callable, Iterator

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules.terms import Context, Term
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.materials import Factor
from trusstopo.structure.truss import Truss
from trusstopo.structure.unit_names import UnitNames

CHECK_TOLERANCE = 1e-8


def breach_text(check: Check, units: UnitNames) -> str:
    demand = units.after(f"{float(f'{check.demand:.4g}'):.10g}", check.quantity)
    capacity = units.after(f"{float(f'{check.capacity:.4g}'):.10g}", check.quantity)
    where = f" at {check.place}" * bool(check.place) + f" in '{check.case}'" * bool(check.case)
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
) -> Check:
    """Of demands and capacities for each bar, or for each strength case and bar. The source may
    depend on the bar."""
    demands, capacities = np.broadcast_arrays(demands, capacities)
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = np.where(demands == 0, 0.0, demands / capacities)
    place = np.unravel_index(np.argmax(shares), shares.shape)
    case = truss.ground.cases[place[0]] if shares.ndim == 2 else ""
    bar = f"bar {truss.numbers[place[-1]]}"
    source = source if isinstance(source, str) else source(int(place[-1]))
    return Check(rule, float(demands[place]), float(capacities[place]), quantity, bar, case, source)


def factored(check: Check, factor: Factor) -> Check:
    """With the factor that it includes, in words."""
    if not (factor.is_stated and check.capacity):
        return check
    return check._replace(source=f"{check.source}; {factor}", factor=str(factor))


class Rule:
    key = ""  # where a problem states it

    def is_stated(self, ground: GroundStructure) -> bool:
        return True

    def missing(self, ground: GroundStructure) -> list[str]:
        """The keys of the values that the rule needs and the problem lacks."""
        return []

    def faults(self, truss: Truss) -> Iterator[str]:
        """How the truss breaks the rule. This sees nothing that a solver built."""
        for check in self.checks(truss):
            if not check.utilisation <= 1 + CHECK_TOLERANCE:
                yield breach_text(check, truss.ground.units)

    def checks(self, truss: Truss) -> Iterator[Check]:
        """How near the truss comes to the rule's limits, for those that have a measure."""
        return iter(())

    def not_covered(self, truss: Truss) -> Iterator[str]:
        """What a reader might take the rule to check, and it does not. Stated or not."""
        return iter(())

    def terms(self, context: Context) -> list[Term]:
        """The rule's rows in a local program."""
        return []


class OptionalRule(Rule):
    """One that holds only where a problem gives its key a value."""

    def is_stated(self, ground: GroundStructure) -> bool:
        return bool(np.any(ground.stated.get(self.key, 0)))
