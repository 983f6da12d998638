"""All that a bar rule offers follows from its resistances."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import check, faults, given
from shared.derivatives import assert_exact
from shared.layouts import started
from shared.outside_rules import WELD, Welds, add
from shared.second_order import arch, limit_load

import trusstopo
from trusstopo.models.kinds import DESIGN
from trusstopo.rules.bars import BarRule
from trusstopo.rules.struts import Struts
from trusstopo.search.design.approximation import ApproximateSizing
from trusstopo.search.design.shaping import unknowns_of


class Rankine(BarRule):
    """A column formula that is no product of powers, and leaves tension free."""

    name = "Rankine"

    def resistances(self, ground, materials, sections, lengths):
        euler = np.pi**2 * materials.moduli * sections.inertias / lengths**2
        return np.inf, 1 / (1 / (2e8 * sections.areas) + 1 / euler)


class Unknown(BarRule):
    key = name = "unknown"

    def resistances(self, ground, materials, sections, lengths):
        return np.nan, np.inf


def start(rule, **changes):
    problem, layout = started(DESIGN.with_rules(rule), **changes)
    return problem, replace(layout, areas=np.linspace(1e-3, 2e-3, len(layout.bars)))


@pytest.mark.parametrize("rule", [Welds(), Rankine()])
def test_its_rows_have_the_right_derivatives(rule):
    program = unknowns_of(*start(rule), 0.5, (), sizing=True).program
    assert_exact(program, np.random.default_rng(0).uniform(-0.02, 0.02, program.size))


def test_its_estimates_agree_with_closed_forms():
    sizing = ApproximateSizing(*start(Welds(), section={"catalogue": "CHS"}))
    sizing.analyse(sizing.truss.areas)
    catalogue = sizing.problem.catalogue
    forces = np.maximum(sizing.pull, sizing.push)
    assert Welds().needed_areas(sizing) == pytest.approx((forces / WELD) ** 2, 1e-6, 1e-9)
    expected = forces[:, None] / (WELD * np.sqrt(catalogue.areas))
    assert Welds().utilisations(sizing, catalogue) == pytest.approx(expected)
    general = BarRule.utilisations(Struts(), sizing, catalogue)
    assert general == pytest.approx(Struts().utilisations(sizing, catalogue))


def test_it_is_held_to_the_forces_of_the_deformed_truss(monkeypatch):
    """A shallow arch at 70% of its limit load has 20% more thrust than a linear analysis gives."""
    tables = arch(0.7 * limit_load(2e-3, 0.04))
    linear = abs(trusstopo.analyse(trusstopo.Problem(**tables), 2e-3).forces[0, 0])
    monkeypatch.setattr("shared.outside_rules.WELD", 1.02 * linear / np.sqrt(2e-3))
    add(monkeypatch, Welds())
    result = trusstopo.analyse(trusstopo.Problem(**tables), 2e-3).result
    assert check(result, "weld").utilisation == pytest.approx(1 / 1.02)
    assert [fault.split(" exceeds")[0] for fault in faults(result)] == ["second-order weld"]


def test_a_resistance_that_cannot_be_told_never_passes(monkeypatch):
    add(monkeypatch, Unknown())
    supports = [{"nodes": [1], "fix": "xy"}, {"nodes": [2], "fix": "y"}]
    loads = [{"nodes": [2], "force": [1, 0]}]
    result = given([[0, 0], [1, 0]], [[1, 2]], 1e-3, supports=supports, loads=loads)
    assert faults(result)[0].startswith("unknown cannot be checked")
