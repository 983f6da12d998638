"""A sized truss, and the geometry of bars."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.structure.candidates import ListedBars
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.materials import Materials
from trusstopo.structure.sections import Sections


def spans(nodes: Array, bars: Array) -> Array:
    return nodes[bars[:, 1]] - nodes[bars[:, 0]]


def lengths_and_directions(nodes: Array, bars: Array) -> tuple[Array, Array]:
    vectors = spans(nodes, bars)
    lengths = norms(vectors)
    return lengths, vectors / lengths[:, None]


def sum_at_nodes(node_count: int, nodes: Array, vectors: Array) -> Array:
    return np.stack([np.bincount(nodes, column, node_count) for column in vectors.T], axis=1)


def resisted(nodes: Array, bars: Array, forces: Array) -> Array:
    """The loads, (cases, nodes, axes), that bar forces (cases, bars) hold in equilibrium."""
    directions = lengths_and_directions(nodes, bars)[1]
    pulls = np.concatenate([-directions, directions])
    ends = bars.T.ravel()
    return np.array(
        [sum_at_nodes(len(nodes), ends, np.tile(q, 2)[:, None] * pulls) for q in forces]
    )


@dataclass(frozen=True)
class Truss:
    """Some candidates of a ground structure with their areas, and forces as (cases, bars)."""

    ground: GroundStructure
    ids: Array
    areas: Array
    forces: Array
    displacements: Array | None = None
    picks: Array | None = None  # each bar's row in the catalogue
    given: Sections | None = None  # each bar's section, in a truss that a user gave

    @cached_property
    def analyses(self) -> dict[str, Any]:
        """Costly results that several rules and reports share, kept by whoever finds them."""
        return {}

    def __getstate__(self) -> dict[str, Any]:
        """Those hold factorisations, which cannot go to another process."""
        return {name: value for name, value in vars(self).items() if name != "analyses"}

    def part(self, chosen: Array) -> "Truss":
        return replace(
            self, ids=self.ids[chosen], areas=self.areas[chosen], forces=self.forces[:, chosen]
        )

    def in_cases(self, cases: Array) -> "Truss":
        ground = replace(self.ground, loading=self.ground.loading.only(cases))
        moves = None if self.displacements is None else self.displacements[cases]
        return replace(self, ground=ground, forces=self.forces[cases], displacements=moves)

    @cached_property
    def bars(self) -> Array:
        return self.ground.candidates.ends(self.ids)

    @cached_property
    def lengths(self) -> Array:
        return norms(spans(self.ground.nodes, self.bars))

    @property
    def volume(self) -> float:
        return float(self.areas @ self.lengths)

    @property
    def loads(self) -> Array:
        """The applied loads and the truss's own weight."""
        halves = np.repeat(self.areas * self.lengths / 2, 2)
        return self.ground.loading.total(
            np.bincount(self.bars.ravel(), halves, len(self.ground.nodes))
        )

    @property
    def reactions(self) -> Array:
        """What the supports must supply; anywhere else, the error in equilibrium."""
        return resisted(self.ground.nodes, self.bars, self.forces) - self.loads

    @property
    def needed_areas(self) -> Array:
        """The area that each force needs to stay within its limit, as (cases, bars)."""
        tension, compression = self.materials.limits
        with np.errstate(divide="ignore"):  # no area lets a cable push
            needed = np.abs(self.forces) / np.where(self.forces < 0, compression, tension)
        needed[self.ground.loading.strength :] = 0.0
        return needed

    @property
    def bounds(self) -> Array:
        """The least and the largest area of each bar, in two rows."""
        return self.ground.properties.bounds(self.ids)

    @cached_property
    def sections(self) -> Sections:
        """With a row for each bar."""
        if self.given is not None:
            return self.given
        offered = self.ground.sections
        groups = self.ground.properties.groups
        if self.picks is None or offered.catalogue is None:
            sections = offered.of_areas(self.areas)
        elif (listed := self.picks >= 0).all():
            sections = offered.catalogue.part(self.picks)
        else:
            picked = offered.catalogue.part(self.picks[listed])
            sections = offered.of_areas(self.areas).with_rows(listed, picked)
        if groups is None or offered.existing is None:
            return sections
        rows = groups.section[self.ids]
        return sections.with_rows(rows >= 0, offered.existing.part(rows[rows >= 0]))

    @cached_property
    def materials(self) -> Materials:
        return self.ground.properties.materials_of(self.ids)

    @property
    def inertias(self) -> Array:
        return self.sections.inertias

    @property
    def numbers(self) -> Array:
        """From 1: the places in the problem's list of bars, if it has one."""
        candidates = self.ground.candidates
        if not isinstance(candidates, ListedBars):
            return np.arange(len(self.ids)) + 1
        return 1 + (self.ids if candidates.origins is None else candidates.origins[self.ids])

    @property
    def springs(self) -> Array:
        """Each bar's axial stiffness."""
        return self.materials.moduli * self.areas / self.lengths

    def resized(self, areas: Array) -> "Truss":
        """With these areas, or the nearest within their bounds."""
        return replace(self, areas=areas.clip(*self.bounds))
