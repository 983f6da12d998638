"""Say what holds a plane design sideways, for its summary, pictures, drawing and report."""

from typing import Any, NamedTuple

import numpy as np

from trusstopo.io.write.wording import plural, ranges, rounded
from trusstopo.solution import Hold, Solution, units_of

HOLD_COLOUR = "#007a58"
HELD: dict[str, Any] = {"marker": "o", "mfc": "none", "mec": HOLD_COLOUR, "mew": 1.1}
BOUGHT = HELD | {"marker": "D", "mec": "#7b3294"}


class HeldJoints(NamedTuple):
    words: str
    nodes: list[int]
    style: dict[str, Any]  # of their marker

    @property
    def numbers(self) -> str:
        return ranges(node + 1 for node in self.nodes)


def are_assumed(solution: Solution) -> bool:
    """Tell whether the checks rely on holds that the problem does not state."""
    return any(hold.kind == "assumed" for hold in solution.lateral_supports or ())


def held_joints(solution: Solution) -> list[HeldJoints]:
    """Return the joints that are held, and apart from them those whose hold is bought."""
    holds = solution.lateral_supports or ()
    words = "must be held sideways" if are_assumed(solution) else "held sideways"
    groups = (
        HeldJoints(words, [hold.node for hold in holds if hold.kind != "bought"], HELD),
        HeldJoints("bought hold", [hold.node for hold in holds if hold.kind == "bought"], BOUGHT),
    )
    return [group for group in groups if group.nodes]


def largest_force(solution: Solution, digits: int = 4) -> str:
    hold = max(solution.lateral_supports or (), key=lambda hold: hold.force)
    if hold.force == np.inf:
        return "no force is enough to hold it"
    force = units_of(solution).after(rounded(hold.force, digits), "force")
    return f"the largest force is {force}" + (f", at node {hold.node + 1}" if hold.force else "")


def elastic_holds(solution: Solution) -> list[Hold]:
    """Return those that are more than a rigid pin: they give way, or they resist twist."""
    holds = solution.lateral_supports or ()
    return [hold for hold in holds if hold.stiffness is not None or hold.twist]


def stiffness_units(solution: Solution) -> tuple[str, str]:
    """Return those of a hold's stiffness and of its twist stiffness, if the problem has units."""
    units = units_of(solution)
    if not (units.force and units.length):
        return "", ""
    return f"{units.force}/{units.length}", f"{units.of('work')}/rad"


def stiffness_needs(solution: Solution, noun: str, digits: int = 4) -> list[str]:
    """Say what stiffness the checks rely on, once for all the holds that are alike."""
    alike: dict[tuple[float | None, float], list[Hold]] = {}
    for hold in elastic_holds(solution):
        alike.setdefault((hold.stiffness, hold.twist), []).append(hold)
    spring_unit, twist_unit = stiffness_units(solution)
    lines = []
    for (stiffness, twist), holds in alike.items():
        needs = []
        if stiffness is not None:
            needs.append(f"a stiffness of {rounded(stiffness, digits)} {spring_unit}".strip())
        if twist:
            moment = max(hold.moment for hold in holds)
            size = units_of(solution).after(rounded(moment, digits), "work")
            taken = f"moments up to {size}" if moment < np.inf else "moments without bound"
            needs.append(
                f"a twist stiffness of {rounded(twist, digits)} {twist_unit or 'per radian'}, "
                f"with {taken}: a pinned connection will not do"
            )
        place = f"{plural(noun, len(holds))} {ranges(hold.node + 1 for hold in holds)}"
        lines.append(f"at {place} the design relies on {' and '.join(needs)}")
    return lines


def sideways_buckling(solution: Solution) -> str:
    """Return words for the least factor, or none if it is not known."""
    if solution.lateral_stability is None or not len(solution.lateral_stability):
        return ""
    factor = solution.lateral_stability.min()
    text = f"buckles sideways at {rounded(factor, 3)} times the loads"
    if len(solution.lateral_stability) > 1:
        text += f" of '{solution.cases[solution.lateral_stability.argmin()]}'"
    if factor in (0, np.inf):
        text = "does not buckle sideways" if factor else "is a mechanism sideways"
    if are_assumed(solution):
        return f"with only the loaded and supported joints held, it {text}"
    return f"it {text}"
