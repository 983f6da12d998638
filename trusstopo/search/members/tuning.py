"""Make the best of one layout: its holds, its sections and its joints' places, in turn."""

from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array
from trusstopo.search.members.parts import chords_of, joined, pieces_of, splices
from trusstopo.search.members.screening import Design, Screens
from trusstopo.search.members.shaping import Model, Shaper
from trusstopo.search.members.sizing import Sizing
from trusstopo.structure.lateral_supports import holds_of
from trusstopo.structure.members import runs_of


class Tuner:
    """`design` is the best so far."""

    def __init__(self, screens: Screens, design: Design, rng: np.random.Generator) -> None:
        self.screens = screens
        self.settings = screens.settings
        self.rng = rng
        self.layout = layout = design.layout
        self.groups = screens.problem.groups(layout)
        self.orbits = layout.images.min(axis=0)  # of the joints
        self.shaper = Shaper(screens, design)
        self.design = design
        self._model: Model | None = None
        screens.effort.prepare_layout(layout)

    @property
    def model(self) -> Model:
        if self._model is None:
            self._model = self.shaper.model(self.design)
            self.design = self._model.design
        return self._model

    def _restart(self, design: Design) -> None:
        self._model, self.design = None, design

    def _keep(self, model: Model) -> None:
        if model.design.score < self.design.score:
            self._model, self.design = model, model.design

    def _whole_chords(self) -> Array:
        return self._sharing(chords_of(self.layout))

    def _sharing(self, labels: Array) -> Array:
        """Join bars of these labels into parts, if they have the same choice of sections."""
        layout = self.layout
        kinds = np.c_[labels, layout.choices, np.where(layout.is_new, -1, layout.ids)]
        is_plain = layout.ground.properties.groups is None
        return joined(
            self.groups,
            labels if is_plain else np.unique(kinds, axis=0, return_inverse=True)[1].ravel(),
        )

    def _parts(self) -> Array:
        """Mostly keep the splices. Sometimes add or drop one, or have none, or have all."""
        settings = self.settings
        if self.rng.random() < settings.chord_chances[self.design.violation > settings.broken]:
            return self._whole_chords()
        is_cut = splices(self.layout, self.design.picks)
        joints = runs_of(self.layout).joints
        inner = np.unique(self.orbits[joints[joints >= 0]])
        is_priced = self.screens.objective.needs_members
        if self.rng.random() < settings.all_splices_chances[is_priced]:
            is_cut[:] = True
        elif self.rng.random() < settings.no_splice_chance:
            is_cut[:] = False
        if len(inner) and self.rng.random() < settings.splice_chance:
            is_cut ^= self.orbits == self.rng.choice(inner)
        return self._sharing(pieces_of(self.layout, is_cut))

    def pick_anew(self) -> None:
        """Give the bars sections from nothing."""
        sizing = Sizing(self.screens, self.design, self._whole_chords(), self.rng)
        picks = sizing.first_picks(self.rng.uniform(*self.settings.first_utilisations))
        self._restart(replace(self.design, picks=picks))
        if self.model.screened.costly.max(initial=0.0) > self.settings.far_too_light:
            self.enlarge()

    def enlarge(self) -> None:
        """Try all sections larger alike, for a rule on the whole truss that no one bar can mend."""
        screens, design = self.screens, self.model.design
        areas = screens.stock.sections.areas[design.picks]
        picks = [screens.stock.nearest(self.layout, f * areas) for f in self.settings.enlargements]
        found = screens.whole(screens.batch(design, picks=np.array(picks)))
        best = screens.design(found, int(screens.scores(found).argmin()))
        if best.score < design.score:
            self._restart(best)

    def could_be_mended(self) -> bool:
        """Tell whether what is broken is little enough for sections and joints to mend."""
        return self.model.design.violation < self.settings.hopeless * len(self.groups)

    def shape(self, cutoff: float = np.inf) -> None:
        self._keep(self.shaper.shaped(self.model, cutoff))

    def tie(self) -> None:
        """Try to get under a step of the cost, as by making members equally long."""
        reach = self.settings.most_reach * self.rng.random()
        steps = self.screens.objective.steps(self.model.screened.batch, reach)
        if (steps > self.settings.tie_reach).any():
            self._keep(self.shaper.tied(self.design, reach))

    def resize(self, generations: int = 1, cutoff: float = np.inf) -> None:
        """Try other sections, with the joints moved to suit them."""
        screens, settings, model = self.screens, self.settings, self.model
        score = self.design.score
        sizing = Sizing(screens, self.design, self._parts(), self.rng)
        found = sizing.candidates(generations, score * (1 + settings.dearer))
        if found is None:
            return
        nodes, expected = self.shaper.moves(model, found, settings.damping, settings.rough_gap)
        order = np.argsort(expected)[: settings.tried]
        order = order[expected[order] < score * (1 - settings.least_gain)]
        if not len(order):
            return
        picks = found.batch.picks[order]
        moved = screens.whole(screens.batch(self.design, nodes=nodes[order], picks=picks))
        nodes, expected = self.shaper.moves(model, moved, 2 * settings.damping, settings.rough_gap)
        best = int(expected.argmin())
        if expected[best] < score * (1 + settings.least_gain):
            chosen = replace(screens.design(moved, best), nodes=nodes[best])
            self._keep(self.shaper.shaped(self.shaper.model(chosen), min(score, cutoff)))

    def hold_choices(self) -> Array:
        """Return the holds with one more, one less, or one moved."""
        bought = self.design.bought
        offered = np.unique(self.orbits[holds_of(self.layout).is_offered])
        toggles = offered[:, None] == self.orbits
        is_bought = bought[offered]
        moves = toggles[is_bought, None] | toggles[~is_bought]
        return bought ^ np.concatenate([toggles, moves.reshape(-1, len(bought))])

    def rehold(self) -> None:
        """Try other lateral supports, with the sections and the joints as they are."""
        screens, settings = self.screens, self.settings
        now = self.model.screened
        highest = now.costly.max(initial=0.0)
        if settings.idle_holds < highest <= 1 + settings.overload:
            return
        choices = self.rng.permutation(self.hold_choices())
        if highest <= 1:
            choices = choices[choices.sum(axis=1) < self.design.bought.sum()]
        if not len(choices):
            return
        bought = np.r_[self.design.bought[None], choices[: settings.most_holds_tried]]
        found = screens.whole(screens.batch(self.design, bought=bought))
        best = int(screens.scores(found).argmin())
        if best:
            self._restart(screens.design(found, best))

    def tune(
        self, cutoff: float, patience: int, generations: int = 1, with_holds: bool = True
    ) -> None:
        """Go on until so many cycles in a row have gained nothing, or `cutoff` is out of reach."""
        settings = self.settings
        failures = 0
        for reach in settings.reach_of_cycles:
            before = self.model.design.score
            if with_holds:
                self.rehold()
            self.resize(generations, cutoff * (1 + settings.reach_of_cycles[0]))
            gain = 1 - self.design.score / before
            if gain <= settings.least_gain and self.design.violation > settings.settled:
                self.shape(cutoff)
                gain = 1 - self.design.score / before
            failures = 0 if gain > settings.least_gain else failures + 1
            is_hopeless = self.design.score * (1 - gain) > cutoff * (1 + reach)
            if failures >= patience or is_hopeless or self.screens.effort.is_late:
                break
        self.tie()
