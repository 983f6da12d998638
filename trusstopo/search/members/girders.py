"""Plane starts: girders of the usual kinds, and frames along the outline of a domain."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.search.members.builder import Builder, lacing, subdivided
from trusstopo.structure.clashes import from_segments

WEBS = {"warren": 0.3, "pratt": 0.1, "howe": 0.05, "sparse": 0.55}  # with their odds
PROFILES = {"level": 0.45, "parallel": 0.05, "tapered": 0.35, "bowed": 0.15}
DEPTHS = (0.05, 0.14)  # the range, over a span; a cantilever counts as three times its length
USUAL_DEPTHS = (0.07, 0.1)
PANELS = (1.6, 4.5)  # the range of the longest, over the depth
HEELS = (20.0, 29.0)  # degrees: the range of a chord's slope at its end, under a sparse web
DODGES = 40  # tries to move the braces clear of a keep-out


class GirderKind(NamedTuple):
    web: str
    profile: str
    depths: tuple[float, float]


class Girder:
    """One chord, the deck, runs through the loaded joints, and a second runs beside it. Places are
    along the axis, and levels are across it towards the second chord."""

    def __init__(
        self, builder: Builder, kind: GirderKind, within: tuple[float, float] = (-np.inf, np.inf)
    ) -> None:
        """It takes the loads and feet whose x is `within` that range."""
        self.web, self.profile, self.depths = kind
        self.builder = builder
        self.rng = builder.rng
        self.gap = builder.problem.gap
        loaded, feet = (
            points[points[:, 0] == points[:, 0].clip(*within)]
            for points in (builder.needed, builder.feet)
        )
        nearest = [wall[norms(wall - loaded.mean(axis=0)).argmin()] for wall in builder.walls]
        held = np.vstack([feet, *nearest])
        is_line = len(loaded) > 2 and self.rng.random() < 0.9
        self.axis = axis = int(np.ptp(loaded if is_line else np.r_[loaded, held], axis=0).argmax())
        order = [axis, 1 - axis]
        loaded, held = loaded[:, order], held[:, order]
        is_beyond = np.abs(held[:, 0] - held[:, 0].clip(*np.sort(loaded[:, 0])[[0, -1]])) > self.gap
        deck = self._rising(np.r_[loaded, held[is_beyond]])
        is_on_deck = np.abs(np.interp(held[:, 0], *deck.T) - held[:, 1]) <= self.gap
        self.deck = self._rising(np.r_[deck, held[is_on_deck]])
        self.others = held[: len(feet)][~is_on_deck[: len(feet)], :]
        self.walls = held[len(feet) :, 0]
        self.ends = self.deck[[0, -1], 0]
        spans = np.diff(np.r_[self.ends[0], np.sort(held[:, 0]), self.ends[1]])
        self.span = max(3 * spans[0], *spans, 3 * spans[-1])
        self.is_cantilever = self.span > spans.max()
        self.centre = held[:, 0].mean() if self.is_cantilever else self.ends.mean()

    def _rising(self, points: Array) -> Array:
        points = points[np.argsort(points[:, 0], kind="stable")]
        return points[np.diff(points[:, 0], prepend=-np.inf) > self.gap]

    def _world(self, points: Array) -> Array:
        return points[:, [self.axis, 1 - self.axis]]

    def _corners(self) -> Array:
        """Return the places of the domain's corners that a frame's legs could start from."""
        regions = self.builder.problem.ground.domain.regions
        lines = [line for region in regions for line in region.outlines()]
        corners = np.concatenate([self.deck[:0], *lines])[:, self.axis]
        return corners[(corners > self.ends[0] + self.gap) & (corners < self.ends[1] - self.gap)]

    def _stations(self, places: Array, has_legs: bool) -> tuple[Array, Array]:
        """Return the places of the second chord's joints, and those of them that must stay."""
        web = self.web
        shortest = np.diff(places).min()
        stations = (places[:-1] + places[1:]) / 2
        if web == "sparse":
            count = max(1, len(stations) - int(self.rng.choice([1, 2, 2, 2, 3])))
            inset = self.rng.uniform(0.8, 1.4)
            stations = np.interp(np.arange(count) + inset, [0, count - 1 + 2 * inset], self.ends)
        elif web != "warren" and len(places) > 2:
            # Which way the posts lean decides which way the diagonals run.
            lean = np.sign((self.centre - places[1:-1]).round(9)) * (1 if web == "pratt" else -1)
            stations = places[1:-1] + 0.05 * shortest * lean
        fixed = np.r_[self.walls, self._corners() if has_legs else self.others[:, 0]]
        is_crowded = (np.abs(stations[:, None] - fixed) < 0.3 * shortest).any(axis=1)
        if has_legs and len(fixed) > 1:
            is_crowded |= (stations < fixed.min()) | (stations > fixed.max())
        return self.builder.mirrored(np.r_[stations[~is_crowded], fixed], self.axis), fixed

    def _levels(self, stations: Array, deck: Array, limits: Array, depth: float) -> Array:
        """`deck` and `limits` are the levels of the deck and of the space's edge at the stations."""
        profile = self.profile
        middle = np.interp(self.centre, stations, deck)
        if profile == "parallel":
            return deck + min(depth, (limits - deck).min())
        if profile == "level":
            level = max(middle + depth, deck.max() + depth / 2.5)
            return np.minimum(
                level, limits if self.rng.random() < 0.2 else limits * 0 + limits.min()
            )
        out = np.abs(stations - self.centre) / np.abs(self.ends - self.centre).max()
        if profile == "bowed":
            return deck + np.minimum(1.15 * depth, limits - deck) * (
                1 - out ** self.rng.uniform(2, 3)
            ).clip(min=0.2)
        flat = 0.0 if self.is_cantilever else self.rng.choice([out.min(), *out])
        fall = self.rng.uniform(0.15, 0.8) * (out - flat).clip(min=0) / (1 - flat + 1e-9)
        return np.minimum(middle + 1.1 * depth, limits.min()) - depth * fall

    def _heel_levels(self, stations: Array, sign: int) -> Array:
        """Return the levels up to which the second chord can run on to the deck's ends."""
        slope = np.tan(np.radians(self.rng.uniform(*HEELS)))
        ends = self.deck[[0, -1]]
        return (sign * ends[:, 1] + slope * np.abs(stations[:, None] - ends[:, 0])).min(axis=1)

    def _dodged(self, deck: Array, second: Array, fixed: Array) -> Array:
        """Slide the second chord's joints at random, until no brace leaves the domain."""
        domain = self.builder.problem.ground.domain
        spread = 0.3 * np.median(np.diff(deck[:, 0]))
        moved = second
        for _ in range(0 if domain.is_free else DODGES):
            pairs = lacing(deck[:, 0], moved[:, 0])
            is_clear = domain.covers(
                self._world(deck[pairs[:, 0]]), self._world(moved[pairs[:, 1]])
            )
            is_loose = np.isin(np.arange(len(moved)), pairs[~is_clear, 1]) & ~np.isin(
                moved[:, 0], fixed
            )
            if not is_loose.any():
                return moved
            places = moved[:, 0] + is_loose * spread * self.rng.normal(size=len(moved))
            places = self.builder.mirrored(places.clip(*self.ends), self.axis)
            moved = np.c_[places, np.interp(places, *second.T)]
        return second

    def build(self) -> None:
        builder, rng = self.builder, self.rng
        builder.joints(builder.feet)
        if len(self.deck) < 2:
            return
        probes = subdivided(self.deck, np.ptp(self.ends) / 48)
        ways = self._world(np.array([[0.0, 1.0], [0.0, -1.0]]))
        rooms = np.array([builder.room(self._world(probes), way) for way in ways])
        odds = rooms.mean(axis=1) ** 2
        side = int(rng.random() * odds.sum() > odds[0])
        sign, room = 1 - 2 * side, rooms[side]
        if not room.any():
            return
        depth = self.span * np.exp(rng.uniform(*np.log(self.depths)))
        depth = max(depth, 0.45 * np.median(np.diff(self.deck[:, 0])) * rng.random() ** 0.2)
        depth = min(depth, np.quantile(room, 0.7) or room.max())
        deck = subdivided(self.deck, depth * rng.uniform(*PANELS))
        drops = sign * (self.others[:, 1] - np.interp(self.others[:, 0], *deck.T))
        has_legs = bool(len(drops)) and drops.min() > rng.uniform(1.5, 2.5) * depth
        stations, fixed = self._stations(deck[:, 0], has_legs)
        if not len(stations):
            return
        levels = sign * np.interp(stations, *deck.T)
        limits = levels + builder.room(self._world(np.c_[stations, sign * levels]), ways[side])
        levels = self._levels(stations, levels, limits, depth)
        if self.web == "sparse" and not self.is_cantilever:
            levels = np.minimum(levels, self._heel_levels(stations, sign))
        if len(drops) and not has_legs and drops.min() > 0:
            levels = np.interp(stations, *self._rising(self.others * [1, sign]).T)
        second = self._dodged(deck, np.c_[stations, sign * np.minimum(levels, limits)], fixed)
        builder.laced([self._world(deck), self._world(second)], [(0, 1)], self.axis)
        for foot in self.others if has_legs else ():
            self._leg(foot, deck, second, depth)

    def _leg(self, foot: Array, deck: Array, second: Array, depth: float) -> None:
        """Lace two chords from a foot to the nearest joints of the girder's."""
        heads = [chord[np.abs(chord[:, 0] - foot[0]).argmin()] for chord in (deck, second)]
        count = max(1, round(norms(heads[0] - foot) / depth / self.rng.uniform(1.5, 5)))
        shares = np.linspace(0, 1, count + 1), np.r_[0, np.arange(1, count) + 0.2, count] / count
        chords = [foot + share[:, None] * (head - foot) for share, head in zip(shares, heads)]
        chords = [self._world(chord[np.argsort(chord[:, 1])]) for chord in chords]
        self.builder.laced(chords, [(0, 1)], 1 - self.axis)


def girder(builder: Builder) -> None:
    web, profile = (builder.rng.choice([*odds], p=[*odds.values()]) for odds in (WEBS, PROFILES))
    kind = GirderKind(web, profile, DEPTHS)
    piers = np.unique(builder.feet[:, 0])
    has_loads = [
        ((a < builder.needed[:, 0]) & (builder.needed[:, 0] < b)).any() for a, b in pairwise(piers)
    ]
    if len(piers) < 3 or builder.walls or not all(has_loads) or builder.rng.random() < 0.5:
        return Girder(builder, kind).build()
    # Over several supports, each span may be a girder of its own.
    for within in pairwise([-np.inf, *piers[1:-1], np.inf]):
        Girder(builder, kind, within).build()


def warren(builder: Builder) -> None:
    """Build the girder of a textbook."""
    Girder(builder, GirderKind("warren", "level", USUAL_DEPTHS)).build()


def frame(builder: Builder) -> None:
    """Run chords along the edges of the domain and of what it keeps out, for bracing to join."""
    problem, rng = builder.problem, builder.rng
    domain = problem.ground.domain
    builder.joints(builder.feet)
    spacing = problem.ground.size * np.exp(rng.uniform(np.log(0.1), np.log(0.6)))
    edges = [ends for line in domain.outlines() if len(line) < 20 for ends in pairwise(line)]
    for start, end in edges:
        nodes = builder.layout.nodes
        points = np.vstack([start, nodes[from_segments(nodes, start, end) <= problem.gap], end])
        points = points[np.argsort(points @ (end - start))]
        points = points[np.r_[True, norms(np.diff(points, axis=0)) > problem.gap]]
        points = subdivided(points, spacing * rng.uniform(0.7, 1.4))
        space = problem.space
        is_inside = (points == points.clip(space.low[-1], space.high[-1])).all(axis=1)
        if len(points := points[is_inside & domain.contains(points)]) > 1:
            joints = builder.joints(points)
            builder.link(np.c_[joints[:-1], joints[1:]])
