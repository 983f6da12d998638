"""Rules that limit the axial force of each bar. All that they offer follows from `resistances`."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import partial

import numpy as np

from trusstopo.analysis.patterns import Envelope, SwitchedCase, WorstPattern
from trusstopo.arrays import Array
from trusstopo.rules.batch import Batch
from trusstopo.rules.estimate import Estimate
from trusstopo.rules.ratios import Ratio
from trusstopo.rules.resistance_table import VAST, Resistances, ResistanceTable
from trusstopo.rules.rule import Rule, worst_bar
from trusstopo.rules.terms import Context, Term
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.materials import Materials
from trusstopo.structure.sections import Sections
from trusstopo.structure.truss import Truss

STEP = 1e-4  # of a logarithm, for central differences


class BarRule(Rule):
    """A subclass gives its `name` and `resistances`, and may replace the rest by closed forms."""

    name = ""  # in checks and messages
    is_rechecked = False
    precedence = 2

    def resistances(
        self, ground: GroundStructure, materials: Materials, sections: Sections, lengths: Array
    ) -> Resistances:
        """Return the tension and the compression that each of these bars resists, both positive.
        One that the rule does not limit is infinite, and one that it cannot tell is NaN."""
        raise NotImplementedError

    def is_stated(self, ground: GroundStructure) -> bool:
        return ground.is_loaded and super().is_stated(ground)

    def capacities(self, truss: Truss) -> Array:
        """Return the `resistances` of a truss's bars in two rows, with 0 for one not known."""
        found = self.resistances(truss.ground, truss.materials, truss.sections, truss.lengths)
        return np.nan_to_num(np.broadcast_arrays(*found, truss.lengths)[:2], posinf=np.inf).clip(
            min=0
        )

    def check(self, truss: Truss, forces: Array) -> Check:
        """Check these forces, which have a row for each case for strength."""
        tension, compression = self.capacities(truss)
        capacities = np.where(forces < 0, compression, tension)
        return worst_bar(truss, self.name, np.abs(forces), capacities, "force", self.key)

    def checks(self, truss: Truss) -> Iterator[Check]:
        yield self.check(truss, truss.strength_forces)

    def worst_patterns(self, truss: Truss, cases: list[SwitchedCase]) -> list[WorstPattern]:
        envelope = Envelope.of_forces(truss, cases)
        demands = envelope.values * [[-1], [1]]
        return envelope.worst(np.nan_to_num(demands / self.capacities(truss)[::-1]))

    def case_utilisations(self, truss: Truss) -> Array:
        tension, compression = self.capacities(truss)
        shares = np.nan_to_num(
            np.abs(truss.forces) / np.where(truss.forces < 0, compression, tension)
        )
        shares[truss.ground.loading.strength :] = 0.0
        return shares.max(axis=1)

    def estimated(self, truss: Truss, bars: Array, sections: Sections, lengths: Array) -> Array:
        """Return finite resistances, in two rows, of these bars with other sections and lengths."""
        found = self.resistances(truss.ground, truss.materials.part(bars), sections, lengths)
        return np.nan_to_num(np.broadcast_arrays(*found, lengths)[:2], nan=VAST).clip(
            1 / VAST, VAST
        )

    def terms(self, context: Context) -> list[Term]:
        is_limited = np.isfinite(self.capacities(context.truss)).max(axis=1)
        return [Utilisation(self, context, sense) for sense in (0, 1) if is_limited[sense]]

    def needed_areas(self, estimate: Estimate) -> Array | float:
        """Solve for each area by Newton's method, on logarithms."""
        truss = estimate.truss
        bars = np.tile(np.arange(len(truss.bars)), 2)
        demands = np.array([estimate.pull, estimate.push])[:, None]
        areas = estimate.areas
        for _ in range(2):
            sections = truss.family_sections(np.r_[areas, areas * np.exp(STEP)], bars)
            found = self.estimated(truss, bars, sections, truss.lengths[bars]).reshape(2, 2, -1)
            now, ahead = np.log((demands / found).max(axis=0) + 1 / VAST)
            areas = areas * np.exp((now / ((now - ahead) / STEP).clip(min=0.25)).clip(-10, 10))
        return areas

    def utilisations(self, estimate: Estimate, catalogue: Sections) -> Array | float:
        truss = estimate.truss
        bars, rows = np.indices((len(truss.bars), len(catalogue.areas))).reshape(2, -1)
        found = self.estimated(truss, bars, catalogue.part(rows), truss.lengths[bars])
        shares = np.array([estimate.pull, estimate.push])[:, bars] / found
        return shares.max(axis=0).reshape(len(truss.bars), -1)

    def overrated(self, truss: Truss, catalogue: Sections) -> Array | bool:
        bars, rows = np.indices((len(truss.bars), len(catalogue.areas))).reshape(2, -1)
        real = catalogue.part(rows)
        assumed = replace(truss.sections.part(bars), areas=real.areas, inertias=real.inertias)
        resisted, rated = (
            self.estimated(truss, bars, s, truss.lengths[bars]) for s in (real, assumed)
        )
        return (resisted < rated).any(axis=0).reshape(len(truss.bars), -1)

    def _table(self, batch: Batch) -> ResistanceTable:
        return batch.table(self.name, partial(ResistanceTable, resisting=self.resistances))

    def bar_screen(self, batch: Batch) -> Array | None:
        rows = batch.layout.materials.rows
        shares = self._table(batch).utilisations(batch.demands, rows, batch.picks, batch.lengths)
        return shares.swapaxes(0, 1)

    def section_screen(self, batch: Batch) -> Array | float:
        rows = batch.layout.materials.rows[:, None]
        picks = np.arange(len(batch.catalogue.areas))
        demands = batch.demands[:, 0, :, None]
        shares = self._table(batch).utilisations(demands, rows, picks, batch.lengths[0, :, None])
        return shares.max(axis=0, initial=0.0)


class Utilisation(Ratio):
    """Force over resistance in tension (sense 0) or compression (1), with numerical derivatives."""

    by = ("area", "inertia", "length")
    extra_work = 1.0
    # The four corners of a central difference, for each two of those three.
    _SIGNS = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])[:, :, None, None, None]
    _CORNERS = (_SIGNS[:, 0] * np.eye(3)[:, None] + _SIGNS[:, 1] * np.eye(3)).reshape(-1, 3)
    _STEPS, _PLACES = np.unique(STEP * _CORNERS, axis=0, return_inverse=True)  # half coincide

    def __init__(self, rule: BarRule, context: Context, sense: int) -> None:
        super().__init__(context, loaded=True)
        self.rule = rule
        self.truss = context.truss
        self.sense = sense
        self.bars = np.tile(np.arange(len(self.truss.bars)), len(self._STEPS))
        self.sections = self.truss.sections.part(self.bars)
        self.added = context.allowance.pull
        if sense:
            self.in_compression(context.allowance.push)

    def exponent(self, logs: Array) -> tuple[Array, Array, Array]:
        areas, inertias, lengths = np.exp(logs[:, None] + self._STEPS.T[:, :, None]).reshape(3, -1)
        sections = replace(self.sections, areas=areas, inertias=inertias)
        found = self.rule.estimated(self.truss, self.bars, sections, lengths)[self.sense]
        places = self._PLACES.reshape(4, 3, 3)
        up, across, back, down = -np.log(found).reshape(len(self._STEPS), -1)[places]
        first = np.diagonal(up - down).T / (4 * STEP)
        return across[0, 0], first, (up - across - back + down) / (4 * STEP**2)


class FurtherForcesRule(Rule):
    """A rule that finds forces beyond the linear ones, and holds them to the model's bar rules."""

    is_rechecked = False
    bar_rules: tuple[BarRule, ...] = ()

    def in_model(self, rules: Sequence[Rule]) -> Rule:
        bound = copy(self)
        bound.bar_rules = tuple(rule for rule in rules if isinstance(rule, BarRule))
        return bound

    def stated_rules(self, truss: Truss) -> list[BarRule]:
        return [rule for rule in self.bar_rules if rule.is_stated(truss.ground)]

    def capacities(self, truss: Truss) -> Array:
        """Return the least that any bar rule lets each bar take in tension and in compression."""
        return np.min([rule.capacities(truss) for rule in self.stated_rules(truss)], axis=0)
