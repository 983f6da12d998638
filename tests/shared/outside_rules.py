"""Rules that the package does not have, written as docs/architecture.md says."""

from dataclasses import replace
from itertools import product

import numpy as np
from helpers import elastic_stresses

from trusstopo.models import kinds
from trusstopo.rules.bars import BarRule
from trusstopo.rules.ratios import Monomial
from trusstopo.rules.rule import OptionalRule, Rule, worst_bar
from trusstopo.solution import Check

WELD = 1.5e6  # N per m of √area
BOLT = 60e6  # Pa, in tension


def add(monkeypatch, *rules):
    monkeypatch.setattr(kinds, "DESIGN", kinds.DESIGN.with_rules(*rules))


class Welds(BarRule):
    """A weld round a bar's end resists in proportion to its perimeter."""

    key = name = "weld"

    def resistances(self, ground, materials, sections, lengths):
        resistances = WELD * np.sqrt(sections.areas)
        return resistances, resistances


class Bolts(OptionalRule):
    """A limit on tension that gives its check and its rows, and nothing else."""

    key = "design.most_bars"  # any key that the problem states

    def checks(self, truss):
        pulls = truss.strength_forces.clip(min=0)
        yield worst_bar(truss, "bolts", pulls, BOLT * truss.areas, "force", "a test")

    def terms(self, context):
        return [Monomial(context, True, 1 / BOLT, area=-1)]


class Interaction(Rule):
    """A limit on a weighted sum of the bars' forces, whose worst pattern is that of no bar."""

    def __init__(self, weights, limit):
        self.weights = weights
        self.limit = limit

    def checks(self, truss):
        yield Check("interaction", np.abs(truss.forces @ self.weights).max(), self.limit)


class UnmeasuredInteraction(Interaction):
    def checks(self, truss):
        return iter(())

    def faults(self, truss):
        if np.abs(truss.forces @ self.weights).max() > self.limit:
            yield "the forces interact"


def forces_in_every_pattern(result):
    """Analyse a result's first case with each set of its loaded joints, as (bars, patterns)."""
    loaded = np.flatnonzero(result.loads[0].any(axis=1))
    loads = np.zeros((2 ** len(loaded), *result.nodes.shape))
    on = np.array(list(product([0, 1], repeat=len(loaded))))
    loads[:, loaded] = on[:, :, None] * result.loads[0, loaded]
    return elastic_stresses(replace(result, loads=loads)) * result.areas[:, None]
