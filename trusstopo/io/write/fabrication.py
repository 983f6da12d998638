"""Give a design's cost, members, holds and welded joints as rows of a summary, and as tables."""

import math
from collections.abc import Iterable
from functools import partial

from trusstopo.arrays import Array
from trusstopo.io.write import holds
from trusstopo.io.write.schedule import items
from trusstopo.io.write.wording import Table, plural, ranges, rounded, share_text
from trusstopo.models.marks import is_by_member
from trusstopo.solution import Joint, Solution, units_of

HOLD_KINDS = {"support": "at a support", "assumed": "must be provided"}


def price_text(value: float, total: float, digits: int = 4) -> str:
    """Give every part of a cost the decimals of its total, so that they add up."""
    whole = math.floor(math.log10(total)) + 1 if 0 < total < math.inf else digits
    return f"{value:{',' * (whole > 4)}.{max(digits - whole, 0)}f}"


def _parts(cost: dict[str, float]) -> dict[str, float]:
    return {
        name.replace("_", " "): value for name, value in cost.items() if value and name != "total"
    }


def _nodes(nodes: Iterable[int]) -> str:
    numbers = [node + 1 for node in nodes]
    return f"{plural('node', len(numbers))} {ranges(numbers)}"


def cost_facts(solution: Solution, digits: int) -> Table:
    if solution.cost is None:
        return []
    written = partial(price_text, total=solution.cost["total"], digits=digits)
    parts = ", ".join(f"{name} {written(value)}" for name, value in _parts(solution.cost).items())
    return [["cost", written(solution.cost["total"]) + (parts and f": {parts}")]]


def member_facts(solution: Solution) -> Table:
    if solution.members is None:
        return []
    text = f"{len(solution.members):,}"
    if is_by_member(solution):
        count = len(items(solution))
        text += f", under {count:,} {plural('mark', count)}"
    return [["members", text]]


def hold_facts(solution: Solution, digits: int) -> Table:
    rows = []
    if held := solution.lateral_supports:
        text = _nodes(hold.node for hold in held)
        if holds.are_assumed(solution):
            text += " must be held sideways"
        if bought := [hold.node + 1 for hold in held if hold.kind == "bought"]:
            text += f" (bought: {ranges(bought)})"
        rows.append(["holds", f"{text}; {holds.largest_force(solution, digits)}"])
        rows += [["", line] for line in holds.stiffness_needs(solution, "node", digits)]
    if buckling := holds.sideways_buckling(solution):
        rows.append(["out of plane", buckling])
    return rows


def _worst_joint(joint: Joint, digits: int) -> str:
    words = [f"{joint.type} at node {joint.node + 1}", joint.mode, joint.case]
    return f"{share_text(joint.utilisation or 0.0, digits)}: {', '.join(filter(None, words))}"


def joint_facts(solution: Solution, digits: int) -> Table:
    joints = solution.joints or ()
    lines = []
    if checked := [joint for joint in joints if joint.utilisation is not None]:
        worst = max(checked, key=lambda joint: joint.utilisation or 0.0)
        lines.append(f"{len(checked):,} checked; the worst is {_worst_joint(worst, digits)}")
    if uncovered := [joint.node for joint in joints if joint.type == "not covered"]:
        lines.append(f"NOT COVERED by the code: {_nodes(uncovered)}")
    if supports := [joint.node for joint in joints if joint.type == "support"]:
        lines.append(f"not checked at the supports: {_nodes(supports)}")
    others = (joint for joint in joints if joint.type not in ("support", "not covered"))
    if unbraced := [joint.node for joint in others if joint.utilisation is None]:
        lines.append(f"not checked, having no brace: {_nodes(unbraced)}")
    rows = [["" if k else "welded joints", line] for k, line in enumerate(lines)]
    if (stresses := solution.secondary_stresses) is not None and stresses.any():
        most = units_of(solution).readable(
            stresses.max(), "stress", partial(rounded, digits=digits)
        )
        bar = solution.numbers[stresses.argmax()]
        rows.append(["rigid joints", f"would add up to {most}, in bar {bar}; for information only"])
    return rows


def cost_table(solution: Solution) -> Table:
    if solution.cost is None:
        return []
    total = solution.cost["total"]
    rows = [
        [name, price_text(value, total), f"{value / total:.0%}" if total else ""]
        for name, value in (_parts(solution.cost) | {"total": total}).items()
    ]
    return [["part", "cost", "share"], *rows]


def member_table(solution: Solution) -> Table:
    """List the members in the order of their marks."""
    if solution.members is None:
        return []
    units = units_of(solution)
    stresses = solution.secondary_stresses
    factor, secondary = units.handy_heading("secondary stress", "stress")
    head = ["mark", "section", units.heading("length", "length"), "bars"]
    rows = [head if stresses is None else [*head, secondary]]
    for member in sorted(solution.members, key=lambda each: (len(each.mark), each.mark)):
        bars = list(member.bars)
        row = [member.mark, member.section, rounded(member.length, 5)]
        row.append(ranges(solution.numbers[bars].tolist()))
        rows.append(row if stresses is None else [*row, rounded(factor * stresses[bars].max())])
    return rows


def hold_table(solution: Solution) -> Table:
    if not (held := solution.lateral_supports):
        return []
    units = units_of(solution)
    spring = f" ({units.force}/{units.length})" if units.force and units.length else ""
    head = ["node", "hold", units.heading("force", "force"), f"stiffness{spring}"]
    head += [units.heading("twist per radian", "work"), units.heading("moment", "work")]
    rows = [
        [
            str(hold.node + 1),
            HOLD_KINDS.get(hold.kind, hold.kind),
            rounded(hold.force),
            "rigid" if hold.stiffness is None else rounded(hold.stiffness),
            *map(rounded, (hold.twist, hold.moment)),
        ]
        for hold in held
    ]
    width = None if any(hold.twist for hold in held) else -2
    return [row[:width] for row in [head, *rows]]


def capped_chord(solution: Solution, joint: Joint, marks: Array) -> str:
    """Name the bar that is the chord where it does not continue, by its mark and its far joint."""
    if len(joint.chord) != 1:
        return ""
    (bar,) = joint.chord
    far = solution.bars[bar].sum() - joint.node
    return f"{marks[bar]}, from {far + 1}"


def joint_table(solution: Solution) -> Table:
    if not solution.joints:
        return []
    factor, gap = units_of(solution).handy_heading("gap", "length")
    eccentricity = units_of(solution).handy_heading("eccentricity", "length")[1]
    rows = [["node", "type", "chord bars", gap, eccentricity, "utilisation", "mode", "case"]]
    for joint in solution.joints:
        chord = ranges(solution.numbers[list(joint.chord)].tolist())
        sizes = (joint.gap, joint.eccentricity)
        row = [str(joint.node + 1), joint.type, chord]
        row += ["" if size is None else rounded(factor * size, 3) for size in sizes]
        row.append("not checked" if joint.utilisation is None else share_text(joint.utilisation))
        rows.append([*row, joint.mode, joint.case])
    return rows
