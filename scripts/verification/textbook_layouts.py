"""Warren, Pratt and Howe girders for a problem whose loads and supports lie along one chord."""

from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from verification.stated_loads import listed_out, selected
from verification.stated_nodes import given_nodes
from verification.stated_units import plain

Tables = dict[str, Any]
TAPERS = (1.0, 0.8, 0.6)  # a cantilever's depth at its tip, over that at its root


class Form(NamedTuple):
    """Each panel of the loaded chord has one joint of the free chord, and a brace from each end.
    That joint is over the middle in a Warren girder, and over an end in the other two."""

    place: float  # of that joint in its panel, from the nearer end of the girder
    parts: int  # panels between two loaded joints
    taper: float
    ends_at_wall: bool  # the last diagonal runs to the foot of the free chord
    side: int  # 1 if the free chord is above
    depth: float  # as a share of the room on that side


class Layout(NamedTuple):
    nodes: NDArray
    loaded_chord: list[tuple[int, int]]
    free_chord: list[tuple[int, int]]
    braces: list[tuple[int, int]]


class Girders:
    def __init__(self, tables: Tables) -> None:
        tables = plain(tables)
        given = given_nodes(tables)
        is_used = np.any([case.loads.any(axis=1) for case in listed_out(tables, given)], axis=0)
        self.wall = None
        for support in tables["supports"]:
            if "where" in support:
                self.wall = support["where"].get("x")
            else:
                is_used[selected(support, given, given)] = True
        self.deck = np.array(sorted(given[is_used].tolist()))
        if self.wall == self.deck[0, 0]:
            self.deck = self.deck[::-1]
        ends = self.deck[[0, -1], 1]
        self.room = {1: given[:, 1].max() - ends.max(), -1: ends.min() - given[:, 1].min()}

    def forms(self, depths: int) -> Iterator[Form]:
        """There are none if the problem is no girder."""
        if len(self.deck) < 2 or not np.diff(self.deck[:, 0]).all():
            return
        roots = [(1.0, False)] if self.wall is None else list(product(TAPERS, (False, True)))
        sides = [side for side, room in self.room.items() if room > 1e-6 * np.ptp(self.deck)]
        for place, parts, root, side, k in product(
            (0.5, 0, 1), (1, 2), roots, sides, range(depths)
        ):
            if place != 1 or not root[1]:
                yield Form(place, parts, *root, side, (k + 1) / depths)

    def _places(self, form: Form, panels: int) -> list[float]:
        """Three braces would meet in the middle of some, so there they are Warren girders."""
        if self.wall is not None:
            return [form.place] * (panels - 1) + [1 if form.ends_at_wall else form.place]
        half = [form.place] * (panels // 2)
        if form.place == 1 and half and panels % 2 == 0:
            half[-1] = 0.5
        return half + [0.5] * (panels % 2) + [1 - own for own in half[::-1]]

    def layout(self, form: Form) -> Layout:
        first, last = self.deck[[0, -1]]
        pieces = [np.linspace(a, b, form.parts, endpoint=False) for a, b in pairwise(self.deck)]
        deck = np.vstack([*pieces, last])
        count = len(deck)
        places = self._places(form, count - 1)
        along = list(deck[:-1, 0] + places * np.diff(deck[:, 0]))
        along += [self.wall] * (self.wall is not None and places[-1] != 1)
        shares = (np.array(along) - first[0]) / (last[0] - first[0])
        depths = form.depth * self.room[form.side] * (form.taper + (1 - form.taper) * shares)
        free = np.c_[along, first[1] + shares * (last[1] - first[1]) + form.side * depths]
        braces = [(k + end, count + k) for k in range(count - 1) for end in (0, 1)]
        return Layout(
            np.vstack([deck, free]),
            list(pairwise(range(count))),
            list(pairwise(range(count, count + len(free)))),
            braces[:-1] if self.wall is not None and places[-1] == 1 else braces,
        )
