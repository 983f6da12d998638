"""Make the best of one layout: its sections, its joints' places and its holds, in turn."""

from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array
from trusstopo.search.members.screening import Design, Screens
from trusstopo.search.members.shaping import Model, Shaper
from trusstopo.search.members.sizing import Sizing, parts_of, splices
from trusstopo.structure.lateral_supports import holds_of
from trusstopo.structure.members import runs_of


class Tuner:
    """`model` is at the best design so far."""

    def __init__(self, screens: Screens, design: Design, rng: np.random.Generator) -> None:
        self.screens = screens
        self.settings = screens.settings
        self.rng = rng
        self.layout = layout = design.layout
        self.groups = screens.problem.groups(layout)
        self.orbits = layout.images.min(axis=0)  # of the joints
        self.shaper = Shaper(screens, design)
        self.design = design
        self.model: Model | None = None
        screens.effort.prepare_layout(layout)

    def _keep(self, model: Model) -> bool:
        is_better = self.model is None or model.design.score < self.design.score
        if is_better:
            self.model, self.design = model, model.design
        return is_better

    def _parts(self) -> Array:
        """Mostly keep the splices. Sometimes add, drop or move one, or have none or all."""
        is_cut = splices(self.design)
        inner = np.unique(
            self.orbits[runs_of(self.layout).joints[runs_of(self.layout).joints >= 0]]
        )
        draw = self.rng.random()
        is_priced = self.screens.objective.needs_members
        if draw < (0.03 if is_priced else 0.6):
            is_cut[:] = True
        elif draw < 0.15 and is_cut.any():
            is_cut[:] = False
        if len(inner) and self.rng.random() < self.settings.splice_chance:
            is_cut ^= self.orbits == self.rng.choice(inner)
        return parts_of(self.design, self.groups, is_cut)

    def pick_first(self) -> None:
        """Give a new layout sections from nothing."""
        parts = parts_of(self.design, self.groups, np.zeros(len(self.orbits), bool))
        sizing = Sizing(self.screens, self.design, parts, self.rng)
        picks = sizing.first_picks(self.rng.uniform(*self.settings.first_utilisations))
        self.design = replace(self.design, picks=picks)

    def shape(self, cutoff: float = np.inf) -> None:
        self._keep(self.shaper.shaped(self.design, cutoff))

    def tie(self) -> None:
        """Try to get under a step of the cost, as by making members equally long."""
        reach = self.settings.most_reach * self.rng.random()
        steps = self.screens.objective.steps(self.screens.batch(self.design), reach)
        if (steps > self.settings.tie_reach).any():
            self._keep(self.shaper.shaped(self.design, np.inf, reach))

    def resize(self, generations: int = 1, cutoff: float = np.inf) -> bool:
        """Try other sections, with the joints moved to suit them. Tell whether that paid."""
        screens, settings = self.screens, self.settings
        if self.model is None:
            self._keep(self.shaper.model(self.design))
        assert self.model is not None
        score = self.design.score
        sizing = Sizing(screens, self.design, self._parts(), self.rng)
        found = sizing.candidates(generations, score * (1 + settings.dearer))
        if found is None:
            return False
        nodes, expected = self.shaper.moves(self.model, found, settings.damping, 1e-3)
        order = np.argsort(expected)[: settings.tried]
        order = order[expected[order] < score * (1 - settings.least_gain)]
        if not len(order):
            return False
        batch = screens.batch(self.design, nodes=nodes[order], picks=found.batch.picks[order])
        moved = screens.whole(batch)
        nodes, expected = self.shaper.moves(self.model, moved, 2 * settings.damping, 1e-3)
        best = int(expected.argmin())
        if expected[best] > score * (1 + settings.least_gain):
            return False
        chosen = replace(screens.design(moved, best), nodes=nodes[best])
        return self._keep(self.shaper.shaped(chosen, min(score, cutoff)))

    def hold_choices(self) -> Array:
        """Return the holds with one more, one less, or one moved."""
        bought = self.design.bought
        offered = np.unique(self.orbits[holds_of(self.layout).is_offered])
        toggles = offered[:, None] == self.orbits
        is_bought = bought[offered]
        moves = toggles[is_bought, None] | toggles[~is_bought]
        return bought ^ np.concatenate([toggles, moves.reshape(-1, len(bought))])

    def rehold(self) -> bool:
        """Try other lateral supports, with the sections and the joints as they are."""
        screens = self.screens
        choices = self.hold_choices()
        if not len(choices):
            return False
        batch = screens.batch(self.design, bought=self.rng.permutation(choices))
        cheap = np.flatnonzero(screens.objective.of_batch(batch) < 1.001 * self.design.score)
        if not len(cheap):
            return False
        found = screens.whole(batch.part(cheap[: self.settings.most_holds_tried]))
        now = screens.scores(screens.whole(screens.batch(self.design)))[0]
        scores = screens.scores(found) + 1e-4 * found.costs * found.others.max(axis=1, initial=0)
        best = screens.design(found, int(scores.argmin()))
        if best.score > now * (1 + 1e-9):
            return False
        self.model, self.design = None, best
        self.shape()
        return best.score < now * (1 - 1e-9)

    def tune(
        self, cutoff: float, patience: int, generations: int = 1, with_holds: bool = True
    ) -> None:
        """Go on until so many tries in a row have failed, or `cutoff` is out of reach."""
        settings = self.settings
        failures = 0
        for count in range(settings.most_cycles):
            before = self.design.score
            if with_holds and (count == 0 or self.design.violation > settings.broken):
                self.rehold()
            self.resize(generations, cutoff * (1 + settings.reach_of_cycles[0]))
            gain = 1 - self.design.score / before
            failures = 0 if gain > settings.least_gain else failures + 1
            reach = settings.reach_of_cycles[min(count, len(settings.reach_of_cycles) - 1)]
            is_hopeless = self.design.score * (1 - gain) > cutoff * (1 + reach)
            if failures >= patience or is_hopeless or self.screens.effort.is_late:
                break
        self.tie()
