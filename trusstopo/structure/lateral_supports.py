"""What holds the joints of a plane truss sideways. A support of the truss itself always does."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.structure.clashes import from_segments
from trusstopo.structure.ground import GroundStructure, node_text
from trusstopo.structure.placement import from_box
from trusstopo.structure.tributary import Patch
from trusstopo.structure.truss import Truss, remembered

KEY = "lateral_supports"  # under which a problem states them


@dataclass(frozen=True)
class LateralSupport:
    """One table of [[lateral_supports]]. It holds any joint at one of its `points`, on its `line`,
    in its `box` or on its `patch`, or else any joint at all."""

    key: str
    stiffness: float = np.inf
    twist: float = 0.0  # a moment for each radian about x
    price: float | None = None  # if it is only on offer
    points: Array | None = None
    line: Array | None = None
    box: Array | None = None  # the low and the high corner
    patch: Patch | None = None

    @property
    def is_everywhere(self) -> bool:
        return all(each is None for each in (self.points, self.line, self.box, self.patch))

    def covers(self, joints: Array, margin: float) -> Array:
        if self.points is not None:
            return norms(joints[:, None] - self.points).min(axis=1) <= margin
        if self.line is not None:
            return from_segments(joints[:, None], self.line[:-1], self.line[1:]).min(1) <= margin
        if self.box is not None:
            return from_box(joints, *self.box) <= margin
        if self.patch is not None:
            return np.isin(np.arange(len(joints)), self.patch.holds(joints))
        return np.ones(len(joints), bool)


class Holds(NamedTuple):
    """The holds at each joint: what it has for nothing, and the offer that it may buy on top."""

    stiffness: Array  # infinite if it is rigid, and 0 if there is none
    twist: Array
    offered_stiffness: Array
    offered_twist: Array
    prices: Array  # NaN where there is no offer that would add anything

    @property
    def is_offered(self) -> Array:
        return ~np.isnan(self.prices)

    def with_bought(self, bought: Array) -> tuple[Array, Array]:
        """Return the stiffness and the twist of each joint; `bought` may have leading axes."""
        stiffness = self.stiffness + np.where(bought, self.offered_stiffness, 0.0)
        return stiffness, self.twist + bought * self.offered_twist


def holds_at(ground: GroundStructure, joints: Array, is_supported: Array) -> Holds:
    """Free holds at one joint act together. Of several offers, it has the cheapest."""
    stiffness = np.where(is_supported, np.inf, 0.0)
    twist = np.zeros(len(joints))
    offers = np.tile([[0.0], [0.0], [np.nan]], len(joints))
    supports = ground.stated.get(KEY, ())
    covered = [support.covers(joints, 2 * ground.domain.margin) for support in supports]
    for support, is_there in zip(supports, covered):
        if not support.price:
            stiffness[is_there] += support.stiffness
            twist[is_there] += support.twist
    for support, is_there in zip(supports, covered):
        if support.price:
            adds = np.isfinite(stiffness) | (support.twist > 0)
            is_cheapest = is_there & adds & ~(offers[2] <= support.price)
            offers[:, is_cheapest] = [[support.stiffness], [support.twist], [support.price]]
    return Holds(stiffness, twist, *offers)


@remembered
def holds_of(truss: Truss) -> Holds:
    return holds_at(truss.ground, truss.nodes, truss.restraints.supported)


def given_supports(truss: Truss) -> list[tuple[LateralSupport, Array]]:
    """Return the lateral supports that have no price, each with the joints that it meets."""
    margin = 2 * truss.ground.domain.margin
    given = (support for support in truss.ground.stated[KEY] if not support.price)
    return [(support, support.covers(truss.nodes, margin)) for support in given]


def bought_holds(truss: Truss) -> Array:
    """Tell at which joints the truss buys a hold that is on offer."""
    if truss.bought is None:
        return np.zeros(len(truss.nodes), bool)
    return truss.bought & holds_of(truss).is_offered


def joints_text(truss: Truss, chosen: Array) -> str:
    """Name the first of the chosen joints, and count the others."""
    first, *others = np.flatnonzero(chosen).tolist()
    return node_text(truss.nodes, first) + (f" (and {len(others):,} more)" if others else "")
