"""A rule from outside the package holds in `analyse` and `design`, in every load pattern."""

import numpy as np
import pytest
from helpers import check, faults, girder, given, long, short_design
from shared import outside_rules
from shared.outside_rules import BOLT, WELD, Bolts, Interaction, UnmeasuredInteraction, Welds, add
from shared.steel import propped_column

import trusstopo
from trusstopo.io.read.schema import DESIGN_RULES
from trusstopo.models.kinds import DESIGN
from trusstopo.rules.rule import OptionalRule, Rule
from trusstopo.solution import Check
from trusstopo.structure.materials import Ends
from trusstopo.structure.prices import Prices

# The two diagonals at each loaded joint count for it, with a sign that alternates.
WEIGHTS = np.r_[np.zeros(15), np.repeat((-1) ** np.arange(7), 2), 0, 0]


def warren():
    """Eight panels of 2 m and 1 m deep, with any of seven loads of 10 kN."""
    points = [[2 * k, 0] for k in range(9)] + [[2 * k + 1, 1] for k in range(8)]
    pairs = [[k, k + 1] for k in (*range(1, 9), *range(10, 16))]
    pairs += [[k + side, k + 9] for k in range(1, 9) for side in (0, 1)] + [[16, 17]]
    return given(
        points,
        pairs,
        2e-3,
        supports=[{"nodes": [1], "fix": "xy"}, {"nodes": [9], "fix": "y"}],
        loads=[{"nodes": list(range(2, 9)), "force": [0, -1e4], "placement": "any"}],
    )


@pytest.mark.parametrize("rule", [Interaction, UnmeasuredInteraction])
@pytest.mark.parametrize("times", [0.999, 1.001, 6.7])
def test_a_rule_with_only_a_check_is_held_in_its_own_worst_pattern(rule, times, monkeypatch):
    before = warren()
    worst = np.abs(WEIGHTS @ outside_rules.forces_in_every_pattern(before)).max()
    assert before.status == "passes" and np.abs(WEIGHTS @ before.forces).max() < 0.95 * worst
    add(monkeypatch, rule(WEIGHTS, worst / times))
    result = warren()
    assert len(faults(result)) == (times > 1)
    assert rule is not Interaction or check(result, "interaction").utilisation == pytest.approx(
        times
    )


def roof(section):
    """The loads cancel in part when all are on, so the patterns govern."""
    loads = [
        {"at": [x, 0], "force": [0, force], "placement": "any"}
        for x, force in ((2, -6e4), (4, 9e4), (6, -6e4))
    ]
    return girder(section=section, loads=loads, design={"gravity": None})


def utilisation(rule, result):
    forces = outside_rules.forces_in_every_pattern(result)
    if rule is Bolts:
        return (forces.max(axis=1) / (BOLT * result.areas)).max()
    return (np.abs(forces).max(axis=1) / (WELD * np.sqrt(result.areas))).max()


TUBES = {"shape": "tube", "diameter_to_thickness": 20, "least_area": 1e-4}


@pytest.mark.parametrize(
    ("rule", "section", "cores"),
    [
        (Welds, {"catalogue": "CHS"}, 1),
        long(Bolts, {"catalogue": "CHS"}, 1),
        long(Welds, TUBES, 1),
        long(Bolts, TUBES, 1),
        long(Welds, {"catalogue": "SHS", "most_sections": 3}, 2),
    ],
)
def test_a_force_rule_is_honoured_by_design_and_by_analyse(rule, section, cores, monkeypatch):
    tables = roof(section)
    without = short_design(tables, 300)
    assert utilisation(rule, without) > 2

    add(monkeypatch, rule())
    name = "weld" if rule is Welds else "bolts"
    refused = trusstopo.analyse(trusstopo.Problem(**tables), without).result
    assert refused.status == "fails"
    assert check(refused, name).utilisation == pytest.approx(utilisation(rule, without))

    result = short_design(tables, 300, cores)
    assert 0.9 < utilisation(rule, result) <= 1 + 1e-8
    assert check(result, name).utilisation == pytest.approx(utilisation(rule, result))
    assert trusstopo.analyse(trusstopo.Problem(**tables), result).passes


class Least(Rule):
    def checks(self, truss):
        yield Check("hold-down", 5e3, truss.reactions[0, 0, 1], "force", is_least=True)


class NoUplift(OptionalRule):
    key = "design.min_angle"  # any key that may be 0

    def checks(self, truss):
        yield Check("uplift", -truss.reactions[0, 0, 1], truss.ground.stated[self.key], "force")


@pytest.mark.parametrize("rule", [Least, NoUplift])
@pytest.mark.parametrize("force", [-2e4, 2e4])
def test_a_negative_capacity_and_a_limit_of_zero_still_count(rule, force, monkeypatch):
    add(monkeypatch, rule())
    result = propped_column(
        [1e-2, 1e-3], loads=[{"nodes": [2], "force": [0, force]}], design={"min_angle": 0}
    )
    assert len(faults(result)) == (force > 0)


def test_a_bar_rule_with_a_key_holds_only_where_it_is_given(monkeypatch):
    class Keyed(Welds, OptionalRule):
        key = "design.most_bars"

    add(monkeypatch, Keyed())
    assert not faults(propped_column([1e-3, 1e-3]))
    assert faults(propped_column([1e-3, 1e-3], design={"most_bars": 9}))[0].startswith("weld")


def test_every_key_of_a_rule_has_its_rule():
    """A key that no rule reads, or a rule whose key cannot be given, would pass in silence."""
    keys = {f"{table}.{key}" for table, rules in DESIGN_RULES.items() for key in rules}
    read_by_others = {"design.keep", "section.areas", "buckling.curve", "buckling.length_factor"}
    read_by_others |= {"buckling.resistance_factor", "buckling.safety_factor"}
    read_by_others |= {"buckling.lateral_length_factor", "section.net_factor"}
    read_by_others |= {"groups.catalogue", *(f"groups.{key}" for key in Ends._fields)}
    read_by_others |= {f"cost.{key}" for key in Prices._fields}
    keys = {key.partition(".")[0] if key.startswith("lateral_supports.") else key for key in keys}
    assert keys - read_by_others <= {rule.key for rule in DESIGN.rules}
    assert {rule.key for rule in DESIGN.rules if isinstance(rule, OptionalRule)} <= keys


def test_the_reactions_under_patterns_are_said_to_be_unchecked():
    assert "the load patterns that are worst for the reactions" in warren().not_covered
