"""A loading is the cases of a problem, each with its actions and displacement limits."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from trusstopo.arrays import Array, locate

LoadPattern = tuple[str, Array]  # a case, and whether each of its switches is on
CANCELLED_LOAD = 1e-14  # the most that is left of a load that was added and taken away again


@dataclass(frozen=True)
class GivenLoad:
    """A given load is one entry of a problem's loads, before any factor."""

    case: str
    nodes: Array
    forces: Array  # (nodes, axes)
    placement: str = "all"
    spread: Array | None = None  # the polyline that it acts along, or the outline of its area


@dataclass(frozen=True)
class GivenDeformation:
    """An entry that gives a temperature or a settlement, before any factor."""

    case: str
    rises: Array  # as a row of `Loading.temperatures`
    nodes: Array = field(default_factory=lambda: np.zeros(0, int))  # whose ground settles
    displacement: Array = field(default_factory=lambda: np.zeros(1))
    moves: bool = False  # whether they settle each in turn


def by_case(loads: Sequence[GivenLoad]) -> dict[str, list[GivenLoad]]:
    """Group loads by case, ignoring capitals, under each case's name as it was first spelt."""
    cases = dict[str, list[GivenLoad]]()
    for load in loads:
        cases.setdefault(load.case.casefold(), []).append(load)
    return {group[0].case: group for group in cases.values()}


@dataclass(frozen=True)
class Switches:
    """These loads of a case may each be on or off. The case as listed has them all on."""

    nodes: Array
    forces: Array  # (switches, axes)

    def fields(self, node_count: int) -> Array:
        """Return each load by itself, as (switches, nodes, axes)."""
        fields = np.zeros((len(self.nodes), node_count, self.forces.shape[1]))
        fields[np.arange(len(self.nodes)), self.nodes] = self.forces
        return fields


def pattern_name(case: str, pattern: Array) -> str:
    return f"{case} @ {''.join('01'[on] for on in pattern.tolist())}"


@dataclass(frozen=True)
class LimitedPlace:
    """A limited place is the nodes and axes that one displacement limit selects."""

    key: str
    nodes: Array
    axes: Array  # whether it limits each
    box: Array | None  # the low and high corners, if it is a range
    is_list: bool  # whether it names its nodes one by one


@dataclass(frozen=True)
class DisplacementLimits:
    """A limit is infinite where none was given. One that was given for a box, or for everywhere,
    also holds at any joint that comes to lie there."""

    named: Array  # (cases, nodes, axes), at the nodes that were selected one by one
    boxes: Array  # (boxes, 2, axes): the low and high corners
    in_boxes: Array  # (cases, boxes, axes)
    places: tuple[LimitedPlace, ...]  # of the limits that have a selection
    in_places: Array  # (cases, places, axes)

    @property
    def in_cases(self) -> Array:
        """Return whether each case has any limit."""
        return np.isfinite(np.hstack([self.named, self.in_boxes])).max(axis=(1, 2))

    def on_joints(self, source: Array) -> "DisplacementLimits":
        named = np.where(source[:, None] < 0, np.inf, self.named[:, source])
        return replace(self, named=named)

    def mapped(self, change: Callable[[Array], Array]) -> "DisplacementLimits":
        """Return a copy with this change made to each array of limits."""
        named, in_boxes, in_places = map(change, (self.named, self.in_boxes, self.in_places))
        return replace(self, named=named, in_boxes=in_boxes, in_places=in_places)

    def at(self, points: Array) -> Array:
        """Return all the limits, as (cases, nodes, axes), for nodes at these points."""
        limits = self.named.copy()
        for (low, high), in_box in zip(self.boxes, self.in_boxes.swapaxes(0, 1)):
            inside = ((low <= points) & (points <= high)).all(axis=1)
            limits[:, inside] = np.minimum(limits[:, inside], in_box[:, None])
        return limits


@dataclass(frozen=True)
class Loading:
    """The first `strength` cases limit the stresses; the rest, for service, do not.

    `aside` holds the service cases that a solve passes over, which are analysed at its end.
    """

    cases: tuple[str, ...]
    forces: Array  # (cases, nodes, axes)
    strength: int
    weights: Array | None = None  # (cases, axes): that of a unit volume of [material], factored
    limits: DisplacementLimits | None = None
    switches: Mapping[str, Switches] = field(default_factory=dict)  # by the name of their case
    aside: "Loading | None" = None
    # A column for each listed bar and then one for any other, or a single column for all.
    temperatures: Array | None = None
    settlements: Array | None = None  # (cases, nodes, axes), of the ground under the supports

    @property
    def imposes(self) -> bool:
        return self.temperatures is not None or self.settlements is not None

    def temperatures_of(self, ids: Array) -> Array:
        """Return the rise in these candidates, as (cases, bars); -1 is a bar that is not listed."""
        if self.temperatures is None:
            return np.zeros((len(self.cases), len(ids)))
        return self.temperatures[:, ids % self.temperatures.shape[1]]

    def without_imposed(self) -> "Loading":
        return replace(self, temperatures=None, settlements=None)

    def on_bars(self, ids: Array) -> "Loading":
        """Return the loading for a list of bars that began as these candidates."""
        if self.temperatures is None:
            return self
        return replace(self, temperatures=self.temperatures_of(np.append(ids, -1)))

    @property
    def loaded(self) -> Array:
        """Return whether each node has a load in any case."""
        return (self.forces != 0).max(axis=(0, 2))

    def only(self, cases: Array) -> "Loading":
        """Return these cases in this order, in which those for strength must come first."""
        names = tuple(self.cases[case] for case in cases)
        limits = self.limits and self.limits.mapped(lambda values: values[cases])
        return replace(
            self,
            cases=names,
            forces=self.forces[cases],
            strength=int((cases < self.strength).sum()),
            weights=None if self.weights is None else self.weights[cases],
            limits=limits if limits and limits.in_cases.any() else None,
            switches={name: self.switches[name] for name in names if name in self.switches},
            temperatures=None if self.temperatures is None else self.temperatures[cases],
            settlements=None if self.settlements is None else self.settlements[cases],
        )

    def for_strength(self) -> "Loading":
        return replace(self, limits=None).only(np.arange(self.strength))

    def for_solving(self, with_limits: bool) -> "Loading":
        """Return the loading with the service cases that would limit nothing set aside."""
        loading = self if with_limits else replace(self, limits=None)
        active = np.arange(len(self.cases)) < self.strength
        if loading.limits is not None:
            active |= loading.limits.in_cases
        if active.all():
            return loading
        aside = self.only(np.flatnonzero(~active))
        return replace(loading.only(np.flatnonzero(active)), aside=aside)

    def all_for_strength(self) -> "Loading":
        return replace(self, strength=len(self.cases), limits=None)

    def bare(self) -> "Loading":
        """Return every case with its applied loads alone."""
        return Loading(self.cases, self.forces, len(self.cases))

    def with_patterns(self, patterns: Sequence[LoadPattern]) -> "Loading":
        """Add a case for each pattern of a case's switches, placed after that case."""
        count = len(self.cases)
        bases = np.array([*range(count), *(self.cases.index(case) for case, _ in patterns)])
        names = [*self.cases, *(pattern_name(*pattern) for pattern in patterns)]
        order = np.argsort(bases, kind="stable")
        loading = self.only(bases[order])
        for place, (case, on) in zip(np.argsort(order)[count:], patterns):
            switches = self.switches[case]
            np.subtract.at(loading.forces[place], switches.nodes[~on], switches.forces[~on])
        rounding = CANCELLED_LOAD * np.abs(self.forces[bases[order]])
        loading.forces[np.abs(loading.forces) <= rounding] = 0.0
        return replace(loading, cases=tuple(names[k] for k in order))

    def patterns_in(self, names: Sequence[str]) -> list[LoadPattern]:
        """Return the load patterns that these names of cases stand for."""
        parts = (name.rpartition(" @ ") for name in names)
        return [
            (case, np.array(list(digits)) == "1")
            for case, _, digits in parts
            if case in self.switches and len(digits) == len(self.switches[case].nodes)
        ]

    def at(self, source: Array) -> "Loading":
        """Return the loading on joints that stand for these nodes; -1 is a new joint."""
        old = (source >= 0)[:, None]
        switches = {}
        for case, each in self.switches.items():
            joints = locate(each.nodes, source)
            switches[case] = Switches(joints.clip(min=0), each.forces * (joints >= 0)[:, None])
        return replace(
            self,
            forces=self.forces[:, source] * old,
            limits=self.limits and self.limits.on_joints(source),
            switches=switches,
            aside=self.aside and self.aside.at(source),
            settlements=None if self.settlements is None else self.settlements[:, source] * old,
        )

    def scaled(self, force: float, weight: float, displacement: float) -> "Loading":
        """Return the loading in a solver's units, with only the cases that are listed."""
        return Loading(
            self.cases,
            self.forces / force,
            self.strength,
            None if self.weights is None else self.weights / weight,
            self.limits and self.limits.mapped(lambda values: values / displacement),
        )
