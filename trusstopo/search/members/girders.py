"""Plane starts: girders of the usual kinds, with a second chord beside the deck."""

from itertools import pairwise

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.search.members.builder import Builder, lacing, subdivided
from trusstopo.search.members.decks import EVERYWHERE, Deck

WEBS = {
    "warren": 0.15,
    "fitted": 0.25,
    "pratt": 0.07,
    "howe": 0.03,
    "sparse": 0.5,
}  # with their odds
PROFILES = {"level": 0.45, "parallel": 0.05, "tapered": 0.35, "bowed": 0.15}
DEPTHS = (0.05, 0.14)  # the range, over the span
USUAL_DEPTHS = (0.07, 0.1)
PANELS = (1.6, 4.5)  # the range of the longest, over the depth
SHORTEST = 0.04  # of the span: a longer panel is never cut into shorter ones
HEELS = (20.0, 29.0)  # degrees: the range of a chord's slope at its end, under a sparse web
BRACE_SLOPES = (28.0, 42.0)  # degrees: the range of the least, in a web that is fitted
HALVINGS = 2  # of its panels
ON_HOLDS = 0.7  # the chance that the second chord runs through lateral supports beside the deck
DODGES = 40  # tries to move the braces clear of a keep-out


class Girder:
    """Its stations are the places of the second chord's joints. Its levels are heights, counted
    towards the `side` of the deck that this chord is on."""

    def __init__(self, deck: Deck, depths: tuple[float, float]) -> None:
        self.deck = deck
        self.builder = deck.builder
        self.rng = rng = deck.builder.rng
        rooms = [deck.room(np.linspace(deck.ends[0], deck.ends[1], 49), side) for side in (1, -1)]
        odds = np.mean(rooms, axis=1) ** 2
        self.side = -1 if rng.random() * odds.sum() > odds[0] else 1
        if len(deck.hung):
            self.side = -1 if deck.offsets(deck.hung).mean() < 0 else 1
        room = rooms[self.side < 0]
        depth = deck.span * np.exp(rng.uniform(*np.log(depths)))
        for_angles = 0.45 * np.median(np.diff(deck.points[:, 0])) * rng.random() ** 0.2
        self.depth = min(max(depth, for_angles), np.quantile(room, 0.7) or room.max())
        panel = max(self.depth * rng.uniform(*PANELS), SHORTEST * deck.span)
        self.first = subdivided(deck.points, panel)
        drops = self.side * deck.offsets(deck.feet)
        is_far = len(drops) and drops.min() > rng.uniform(1.5, 2.5) * self.depth
        self.has_legs = is_far and not len(deck.hung)
        # The second chord runs through these.
        self.through = deck.rising(np.r_[deck.hung, deck.feet[(drops > 0) & (not self.has_legs)]])
        if not len(self.through) and rng.random() < ON_HOLDS:
            self.through = deck.rising(rng.permutation(deck.holds(self.side))[: rng.integers(1, 3)])
        corners = deck.corners() if self.has_legs else np.zeros(0)
        self.fixed = np.r_[self.through[:, 0], deck.walls, corners]

    def _stations(self, web: str) -> Array:
        deck, places, fixed = self.deck, self.first[:, 0], self.fixed
        shortest = np.diff(places).min()
        stations = (places[:-1] + places[1:]) / 2
        if web == "sparse":
            count = max(1, len(stations) - int(self.rng.choice([1, 2, 2, 2, 3])))
            inset = self.rng.uniform(0.8, 1.4)
            stations = np.interp(np.arange(count) + inset, [0, count - 1 + 2 * inset], deck.ends)
        elif web != "warren" and len(places) > 2:
            # Which way the posts lean decides which way the diagonals run.
            lean = np.sign((deck.centre - places[1:-1]).round(9)) * (1 if web == "pratt" else -1)
            stations = places[1:-1] + 0.05 * shortest * lean
        is_crowded = (np.abs(stations[:, None] - fixed) < 0.3 * shortest).any(axis=1)
        if self.has_legs and len(fixed) > 1:
            is_crowded |= (stations < fixed.min()) | (stations > fixed.max())
        return self.builder.mirrored(np.r_[stations[~is_crowded], fixed], deck.axis)

    def _fitted(self) -> tuple[Array, Array]:
        """Give each panel one station, which is a fixed one if it has any, and halve the panels
        whose braces would be too flat for the depth there. Return those, and the middles."""
        deck, rng = self.deck, self.rng
        slope = np.tan(np.radians(rng.uniform(*BRACE_SLOPES)))
        fixed = self.builder.mirrored(self.fixed, deck.axis)
        lean = 2 * deck.gap * np.sign((deck.centre - fixed).round(9)) * rng.choice([-1, 1])
        places = deck.points[:, 0]
        # A chord that runs on to the deck's end leaves the last panel open.
        is_open = deck.room(deck.ends, self.side) < self.depth / 4
        is_open |= (rng.random() < 0.4) & ~np.isclose(deck.ends[:, None], fixed).any(axis=1)
        is_open &= len(places) > 3
        places = places[is_open[0] * 1 : len(places) - is_open[1]]
        for halvings in range(HALVINGS, -1, -1):
            middles = (places[:-1] + places[1:]) / 2
            stations = middles.copy()
            stations[(np.searchsorted(places, fixed + lean) - 1).clip(0, len(middles) - 1)] = fixed
            depths = np.minimum(deck.room(stations, self.side), self.depth)
            if len(self.through):
                depths = np.abs(np.interp(stations, *self.through.T) - deck.heights(stations))
            is_flat = slope * (np.diff(places) / 2 + np.abs(stations - middles)) > depths
            if not (halvings and is_flat.any()):
                break
            places = np.sort(np.r_[places, middles[is_flat]])
        places = np.unique(np.r_[places, deck.ends])
        self.first = np.c_[places, deck.heights(places)]
        return stations, middles

    def _levels(self, profile: str, stations: Array, base: Array, room: Array) -> Array:
        """`base` is the deck's level at the stations."""
        deck, depth, rng = self.deck, self.depth, self.rng
        middle = np.interp(deck.centre, stations, base)
        lowest = (base + room).min()
        out = np.abs(stations - deck.centre) / np.abs(deck.ends - deck.centre).max()
        if profile == "parallel":
            return base + min(depth, room.min())
        if profile == "level":
            level = max(middle + depth, base.max() + depth / 2.5)
            return np.full(len(base), level if rng.random() < 0.2 else min(level, lowest))
        if profile == "bowed":
            shares = (1 - out ** rng.uniform(2, 3)).clip(min=0.2)
            return base + np.minimum(1.15 * depth, room) * shares
        flat = 0.0 if deck.is_cantilever else rng.choice([out.min(), *out])
        fall = rng.uniform(0.15, 0.8) * (out - flat).clip(min=0) / (1 - flat + 1e-9)
        return min(middle + 1.1 * depth, lowest) - depth * fall

    def _heel_levels(self, stations: Array) -> Array:
        """Return the levels up to which the second chord can run on to the deck's ends."""
        slope = np.tan(np.radians(self.rng.uniform(*HEELS)))
        places, heights = self.first[[0, -1]].T
        return (self.side * heights + slope * np.abs(stations[:, None] - places)).min(axis=1)

    def _dodged(self, second: Array) -> Array:
        """Slide the second chord's joints at random, until no brace leaves the domain."""
        deck, first = self.deck, self.first
        domain = self.builder.problem.ground.domain
        spread = 0.3 * np.median(np.diff(first[:, 0]))
        moved = second
        for _ in range(0 if domain.is_free else DODGES):
            starts, ends = lacing(first[:, 0], moved[:, 0]).T
            is_clear = domain.covers(deck.swapped(first[starts]), deck.swapped(moved[ends]))
            is_blocked = np.bincount(ends, ~is_clear) > 0
            is_blocked &= ~np.isin(moved[:, 0], self.fixed)
            if not is_blocked.any():
                return moved
            places = moved[:, 0] + is_blocked * spread * self.rng.normal(size=len(moved))
            places = self.builder.mirrored(places.clip(*deck.ends), deck.axis)
            if not len(places):
                break
            moved = np.c_[places, np.interp(places, *second.T)]
        return second

    def _leg(self, foot: Array, second: Array) -> None:
        """Lace two chords from a foot to the nearest joints of the girder's."""
        heads = [chord[np.abs(chord[:, 0] - foot[0]).argmin()] for chord in (self.first, second)]
        length = float(norms(heads[0] - foot))
        count = max(1, round(length / self.depth / self.rng.uniform(1.5, 5)))
        shares = np.arange(count + 1) / count, np.r_[0, np.arange(1, count) + 0.2, count] / count
        chords = [foot + share[:, None] * (head - foot) for share, head in zip(shares, heads)]
        self.builder.laced([self.deck.swapped(chord) for chord in chords], [(0, 1)], shares)

    def build(self, web: str, profile: str) -> None:
        deck, side = self.deck, self.side
        if not self.depth:
            return
        stations, middles = (
            self._fitted() if web == "fitted" else (self._stations(web), np.zeros(0))
        )
        if not len(stations):
            return
        base, room = side * deck.heights(stations), deck.room(stations, side)
        levels = self._levels(profile, stations, base, room)
        if len(self.through):
            levels = side * np.interp(stations, *self.through.T)
        elif web == "sparse" and not (deck.is_cantilever or self.has_legs):
            levels = np.minimum(levels, self._heel_levels(stations))
        second = self._dodged(np.c_[stations, side * np.minimum(levels, base + room)])
        chords = [deck.swapped(self.first), deck.swapped(second)]
        order = middles if web == "fitted" and len(middles) == len(second) else second[:, 0]
        self.builder.laced(chords, [(0, 1)], [self.first[:, 0], order])
        for foot in deck.feet if self.has_legs else ():
            self._leg(foot, second)


def _spans(builder: Builder) -> list[tuple[float, float]]:
    """Over several supports, each span may be a girder of its own."""
    piers = np.unique(builder.feet[:, 0])
    loaded = np.searchsorted(piers, np.setdiff1d(builder.needed[:, 0], piers))
    are_loaded = np.isin(np.arange(1, len(piers)), loaded).all()
    if builder.walls or not are_loaded or builder.rng.random() < 0.5:
        return [EVERYWHERE]
    return list(pairwise([-np.inf, *piers[1:-1], np.inf]))


def _girders(builder: Builder, web: str, profile: str, depths: tuple[float, float]) -> None:
    builder.joints(builder.feet)
    for within in _spans(builder):
        if len((deck := Deck(builder, within)).points) > 1:
            Girder(deck, depths).build(web, profile)


def girder(builder: Builder) -> None:
    web, profile = (builder.rng.choice([*odds], p=[*odds.values()]) for odds in (WEBS, PROFILES))
    _girders(builder, web, profile, DEPTHS)


def warren(builder: Builder) -> None:
    """Build the girder of a textbook."""
    _girders(builder, "warren", "level", USUAL_DEPTHS)


def fitted(builder: Builder) -> None:
    """Build a level girder with as many braces as their angles call for."""
    _girders(builder, "fitted", "level", DEPTHS)
