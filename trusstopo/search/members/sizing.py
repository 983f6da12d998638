"""Pick the sections of a design whose joints stay, by breeding palettes.

A palette is the sections that a variant may use. Each child changes a few of its parent's, and some
of its parts try the cheapest that they could bear alone. Parts that then fail take another.
"""

from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array
from trusstopo.search.design.approximation import ApproximateSizing
from trusstopo.search.design.choice import cheapest_set
from trusstopo.search.members.parts import heaviest
from trusstopo.search.members.screening import WORST, Design, Screened, Screens, scored

UNFIT = 20.0  # of a part's price, for each unit by which its utilisation is too high
BARRED = 1e15  # of the whole cost: the price of a section that a part may not have


class Sizing:
    def __init__(
        self, screens: Screens, design: Design, parts: Array, rng: np.random.Generator
    ) -> None:
        self.screens = screens
        self.settings = screens.settings
        self.design = design
        self.parts = parts
        self.rng = rng
        self.order = np.argsort(parts, kind="stable")
        self.starts = np.flatnonzero(np.diff(parts[self.order], prepend=-1))
        self.most = int(screens.problem.form.most_sections) or len(self.starts)
        stock = screens.stock
        batch = screens.batch(design)
        prices = screens.objective.of_sections(design.layout, stock.sections, batch.lengths[0])
        self.prices = np.add.reduceat(prices[self.order], self.starts)
        self.prices += 1e-9 * self.prices.max()
        allowed = np.logical_and.reduceat(stock.allowed(design.layout)[self.order], self.starts)
        self.prices[~allowed] = BARRED * self.prices.max()
        self.allowed = allowed
        self.shares = self._by_part(screens.own_utilisations(batch).T).T
        self.most_screened = min(self.settings.most_screened, screens.most_variants(design.layout))
        self.each = np.arange(len(self.starts))
        self.seen: set[bytes] = set()
        screens.effort.prepare_sizing(batch)

    def _by_part(self, values: Array) -> Array:
        return np.maximum.reduceat(values[..., self.order], self.starts, axis=-1)

    def _charged(self, tolerances: Array | float, picks: Array | slice = slice(None)) -> Array:
        """Return the parts' prices with these sections, raised where they are too weak alone."""
        rows = self.each[:, None] if isinstance(picks, np.ndarray) else slice(None)
        excesses = (self.shares[rows, picks] - tolerances).clip(0, WORST)
        return self.prices[rows, picks] * (1 + UNFIT * excesses + (excesses > 0))

    def _cheapest(self, utilisation: float) -> Array:
        prices = self._charged(utilisation)
        palette = cheapest_set(prices, self.most)
        return palette[prices[:, palette].argmin(axis=1)][self.parts]

    def first_picks(self, utilisation: float) -> Array:
        """Return the cheapest picks with which each bar by itself is used to this share, and which
        have the areas that the rules on the whole truss ask for."""
        problem, stock = self.screens.problem, self.screens.stock
        picks = self._cheapest(utilisation)
        estimate = ApproximateSizing(problem, replace(self.design, picks=picks).truss(stock))
        areas = wanted = stock.sections.areas[picks]
        for rule in problem.rules if estimate.analyse(areas) else ():
            wanted = rule.enlarged(estimate, wanted)
        if not (wanted > areas).any():
            return picks
        least = self._by_part(np.where(wanted > areas, wanted, 0.0))
        self.shares = np.fmax(self.shares, utilisation * least[:, None] / stock.sections.areas)
        return self._cheapest(utilisation)

    def _draw(self, weights: Array) -> Array:
        """Draw a place along the last axis."""
        totals = weights.cumsum(axis=-1)
        return (totals < self.rng.random((*totals.shape[:-1], 1)) * totals[..., -1:]).sum(axis=-1)

    def _odds(self, parent: Array) -> Array:
        """Tell how likely each part is to try each section: near its own, or near its cheapest."""
        settings = self.settings
        charged = np.log(self._charged(1 + settings.overload))
        own = np.log(self.prices[self.each, parent])[:, None]
        cheapest = charged.min(axis=1, keepdims=True)
        near = np.exp(-np.abs(charged - np.maximum(own, cheapest)) / settings.price_spread)
        near[self.each, parent] = 1e-9
        exact = self._charged(1.0)
        odds = near / near.sum(axis=1, keepdims=True)
        odds[self.each, exact.argmin(axis=1)] += settings.cheapest_odds
        return odds * self.allowed

    def _palettes(self, parent: Array, weights: Array) -> tuple[Array, Array, Array]:
        """Return each child's sections, which of them its palette keeps, and its parts' places
        among them. The parts of greater weight change more often."""
        rng, settings = self.rng, self.settings
        count = settings.children
        used, places = np.unique(parent, return_inverse=True)
        fresh = max(2, min(self.most - len(used), len(parent) // 2))
        palettes = np.tile(np.r_[used, used[:1].repeat(fresh)], (count, 1))
        is_open = np.tile(np.arange(palettes.shape[1]) < len(used), (count, 1))
        places = np.tile(places, (count, 1))
        odds = self._odds(parent)
        children = np.arange(count)
        for k in range(fresh):
            is_changed = rng.random(count) < settings.change_chances[min(k, 1)]
            part = self._draw(np.broadcast_to(weights, places.shape))
            place = len(used) + k
            palettes[:, place] = self._draw(odds[part])
            is_open[:, place] = is_changed
            is_whole = is_changed & (rng.random(count) < settings.whole_chance)
            old = places[children, part]
            is_open[children[is_whole], old[is_whole]] = False
            places[is_whole[:, None] & (places == old[:, None])] = place
            places[children[is_changed], part[is_changed]] = place
        # The palette keeps its newest sections, and then those that are in most use.
        use = (places[:, :, None] == np.arange(palettes.shape[1])) * weights[:, None]
        use = use.sum(axis=1) * rng.exponential(size=palettes.shape)
        use[:, len(used) :] += len(parent)
        use[:, np.unique(np.searchsorted(used, parent[self.allowed.sum(axis=1) == 1]))] = np.inf
        is_open &= np.argsort(np.argsort(np.where(is_open, -use, np.inf))) < self.most
        return palettes, is_open, places

    def _children(self, parent: Array) -> tuple[Array, Array, Array]:
        """Return each child's palette, its parts' prices with it, and their places in it."""
        rng, settings = self.rng, self.settings
        count = settings.children
        own = self.prices[self.each, parent] * (self.allowed.sum(axis=1) > 1) + 1e-300
        weights = np.sqrt(own / own.max())
        palettes, is_open, places = self._palettes(parent, weights)
        tolerances = 1 + settings.overload * rng.random((count, 1, 1)) ** 2
        prices = np.where(is_open[:, None], self._charged(tolerances, palettes[:, None]), np.inf)
        kept = np.take_along_axis(prices, places[..., None], axis=2)[..., 0]
        is_unfit = kept > self.prices[self.each, np.take_along_axis(palettes, places, axis=1)]
        chances = rng.choice(settings.reset_chances, (count, 1)) * (1.15 - weights)
        is_reset = is_unfit | (rng.random(places.shape) < chances)
        return palettes, prices, np.where(is_reset, prices.argmin(axis=2), places)

    def _screened(self, picks: Array, cutoff: float) -> tuple[Array, Screened | None]:
        """Screen those of the picks that are new and cheap enough, and tell which they are."""
        screens = self.screens
        keys = [row.tobytes() for row in picks]
        firsts = {key: k for k, key in enumerate(keys) if key not in self.seen}
        self.seen.update(firsts)
        chosen = np.array(list(firsts.values()), int)
        chosen = chosen[self.allowed[self.each, picks[chosen]].all(axis=1)]
        if not len(chosen):
            return chosen, None
        batch = screens.batch(self.design, picks=picks[chosen][:, self.parts])
        costs = screens.objective.of_batch(batch)
        cheap = np.flatnonzero(costs < cutoff)[: self.most_screened]
        if not len(cheap):
            return cheap, None
        return chosen[cheap], screens.quick(batch.part(cheap), costs[cheap])

    def generation(self, picks: Array, cutoff: float) -> list[Screened]:
        """Breed from these picks of the bars, and return the children that cost under `cutoff`."""
        settings = self.settings
        parent = heaviest(picks, self.screens.stock.sections.areas, self.parts)
        palettes, prices, places = self._children(parent)
        found = []
        floor = np.inf
        for _ in range(settings.repairs + 1):
            chosen, screened = self._screened(np.take_along_axis(palettes, places, axis=1), cutoff)
            if screened is None:
                break
            found.append(screened)
            # What no pick mends is for the joints to mend.
            floor = np.minimum(floor, screened.of_bars.min(axis=0))
            excesses = (screened.of_bars - np.maximum(floor, 1)).max(axis=1, initial=0)
            excesses = self._by_part(excesses)
            fails = excesses > settings.overload * self.rng.random((len(chosen), 1)) ** 2
            palettes, prices, places = palettes[chosen], prices[chosen], places[chosen]
            is_tried = fails[..., None] & (np.arange(palettes.shape[1]) == places[..., None])
            prices = np.where(is_tried, np.inf, prices)
            is_parents = (palettes[:, None] == parent[:, None]) & (prices < np.inf)
            goes_back = self.rng.random(fails.shape) < settings.back_chance
            goes_back &= is_parents.any(axis=2)
            others = np.where(goes_back, is_parents.argmax(axis=2), prices.argmin(axis=2))
            places = np.where(fails & (prices.min(axis=2) < np.inf), others, places)
        return found

    def candidates(self, generations: int, cutoff: float) -> Screened | None:
        """Return the most promising picks. Some break a rule by what the joints might mend."""
        screens, settings = self.screens, self.settings
        lenience = np.exp(self.rng.uniform(*np.log(settings.soft_shares))) * settings.penalty
        picks = self.design.picks
        best = np.zeros((0, len(picks)), int)
        shortlist = min(settings.shortlist, self.most_screened)
        result = None
        for _ in range(generations):
            found = self.generation(picks, cutoff)
            if not found:
                break
            soft = [scored(each.costs, each.violations, lenience) for each in found]
            pool = np.concatenate([each.batch.picks for each in found])
            pool = pool[np.argsort(np.concatenate(soft))[:shortlist]]
            pool = np.concatenate([picks[None], best, pool])
            whole = screens.whole(screens.batch(self.design, is_local=True, picks=pool))
            scores = scored(whole.costs, whole.violations, lenience)
            ranks = 1 + np.argsort(scores[1:])[: settings.finalists]
            result = whole.part(ranks)
            best = result.batch.picks
            picks = pool[scores.argmin()]
            cutoff = min(cutoff, screens.scores(whole).min())
        return result and result._replace(batch=replace(result.batch, is_local=False))
