"""A truss of a problem, and the geometry of bars."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property, wraps
from typing import Any, TypeVar

import numpy as np
from scipy.spatial import KDTree

from trusstopo.arrays import Array, norms
from trusstopo.structure.candidates import ListedBars, pair_keys
from trusstopo.structure.domain import model_size
from trusstopo.structure.ground import GroundStructure, Mirror
from trusstopo.structure.materials import Materials
from trusstopo.structure.placement import limits_on
from trusstopo.structure.restraints import Restraints
from trusstopo.structure.sections import Sections
from trusstopo.structure.symmetry import reflect

FEW_JOINTS = 200  # up to which all distances are quicker than a tree

Plane = tuple[int, float]  # an axis, and the position on it
T = TypeVar("T")


def spans(nodes: Array, bars: Array) -> Array:
    return nodes[bars[:, 1]] - nodes[bars[:, 0]]


def lengths_and_directions(nodes: Array, bars: Array) -> tuple[Array, Array]:
    vectors = spans(nodes, bars)
    lengths = norms(vectors)
    return lengths, vectors / lengths[:, None]


def sum_at_nodes(node_count: int, nodes: Array, vectors: Array) -> Array:
    return np.stack([np.bincount(nodes, column, node_count) for column in vectors.T], axis=1)


def resisted(nodes: Array, bars: Array, forces: Array) -> Array:
    """Return the loads, (cases, nodes, axes), that forces (cases, bars) hold in equilibrium."""
    directions = lengths_and_directions(nodes, bars)[1]
    pulls = np.concatenate([-directions, directions])
    ends = bars.T.ravel()
    return np.array(
        [sum_at_nodes(len(nodes), ends, np.tile(q, 2)[:, None] * pulls) for q in forces]
    )


def remembered(analyse: Callable[..., T]) -> Callable[..., T]:
    """Keep a costly result on the function's first argument, which never changes."""

    @wraps(analyse)
    def lookup(subject: Any, *others: Any) -> T:
        key = (analyse.__qualname__, *others)
        results = vars(subject).setdefault("_remembered", {})
        if key not in results:
            results[key] = analyse(subject, *others)
        return results[key]

    return lookup


@dataclass(frozen=True, eq=False)
class Truss:
    """Joints and bars under the supports, loads and rules of the problem `ground`.

    A truss stands either on all the problem's nodes, or on joints of its own. Each bar points to
    a material and a section, and `materials` and `sections` give them as arrays.
    """

    ground: GroundStructure
    nodes: Array  # (joints, axes)
    source: Array  # for each joint, the node whose supports and loads it has, or -1
    bars: Array  # (bars, 2)
    ids: Array  # for each bar, the candidate that it is, or -1
    areas: Array
    forces: Array  # (cases, bars), with no rows until it is analysed
    displacements: Array | None = None  # (cases, joints, axes)
    picks: Array | None = None  # for each bar, its row in the combined catalogue, or below 0
    planes: tuple[Plane, ...] = ()  # in which joints of its own are symmetric
    bought: Array | None = None  # for each joint, whether it buys a lateral support on offer
    # These three are set only in a truss that is given to be checked.
    given_sections: Sections | None = None
    given_numbers: Array | None = None
    given_origins: Array | None = None

    @classmethod
    def of_candidates(
        cls,
        ground: GroundStructure,
        ids: Array,
        areas: Array,
        forces: Array | None = None,
        displacements: Array | None = None,
    ) -> "Truss":
        """Make the truss of these candidates, on the problem's nodes."""
        forces = np.zeros((0, len(ids))) if forces is None else forces
        source = np.arange(len(ground.nodes))
        bars = ground.candidates.ends(ids)
        return cls(ground, ground.nodes, source, bars, ids, areas, forces, displacements)

    def __getstate__(self) -> dict[str, Any]:
        """Leave out what was computed, since a factorisation cannot go to another process."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def part(self, chosen: Array) -> "Truss":
        """Keep only these bars of a truss whose sections follow from its areas."""
        kept = {name: getattr(self, name)[chosen] for name in ("bars", "ids", "areas")}
        return replace(self, forces=self.forces[:, chosen], **kept)

    def trimmed(self) -> "Truss":
        """Drop the joints that have no bar."""
        used, bars = np.unique(self.bars, return_inverse=True)
        nodes, source = self.nodes[used], self.source[used]
        return replace(
            self, nodes=nodes, source=source, bars=bars.reshape(-1, 2), displacements=None
        )

    def in_cases(self, cases: Array) -> "Truss":
        ground = replace(self.ground, loading=self.ground.loading.only(cases))
        displacements = None if self.displacements is None else self.displacements[cases]
        return replace(self, ground=ground, forces=self.forces[cases], displacements=displacements)

    def resized(self, areas: Array) -> "Truss":
        """Take these areas, or the nearest within their bounds."""
        return replace(self, areas=areas.clip(*self.bounds))

    # The joints.

    @property
    def is_on_nodes(self) -> bool:
        return self.nodes is self.ground.nodes

    @cached_property
    def size(self) -> float:
        return self.ground.size if self.is_on_nodes else model_size(self.nodes)

    @cached_property
    def restraints(self) -> Restraints:
        restraints = self.ground.restraints
        return restraints if self.is_on_nodes else restraints.at(self.source)

    @cached_property
    def applied_loads(self) -> Array:
        """These are (cases, joints, axes), without the self-weight."""
        loads = self.ground.loads
        return loads if self.is_on_nodes else loads[:, self.source] * (self.source >= 0)[:, None]

    @property
    def loaded(self) -> Array:
        return (self.applied_loads != 0).max(axis=(0, 2))

    @property
    def masses(self) -> Array:
        """Each joint carries this mass beside that of its bars."""
        masses = self.ground.masses
        return (
            np.zeros(len(self.nodes))
            if masses is None
            else masses[self.source] * (self.source >= 0)
        )

    @property
    def origins(self) -> Array:
        """Each joint stands for this node of the listed bars, wherever it has moved, or for -1."""
        if self.given_origins is not None:
            return self.given_origins
        is_listed = isinstance(self.ground.candidates, ListedBars)
        return self.source if is_listed else np.full(len(self.nodes), -1)

    @cached_property
    def displacement_limits(self) -> Array | None:
        """These are (cases, joints, axes), or None if the problem has none."""
        if self.is_on_nodes or self.ground.loading.limits is None:
            return self.ground.displacement_limits
        limits = limits_on(self.ground, self.nodes, self.source, self.origins)
        return None if limits is None else limits.at(self.nodes)

    @cached_property
    def mirrors(self) -> tuple[Mirror, ...]:
        if self.is_on_nodes:
            return self.ground.mirrors
        return tuple(
            Mirror(*plane, self._nearest(reflect(self.nodes, *plane))) for plane in self.planes
        )

    def _nearest(self, points: Array) -> Array:
        if len(self.nodes) > FEW_JOINTS:
            return KDTree(self.nodes).query(points)[1]
        return norms(points[:, None] - self.nodes).argmin(axis=1)

    @cached_property
    def images(self) -> Array:
        """Each row numbers the joints under one combination of mirrors, the first under none."""
        images = np.arange(len(self.nodes))[None]
        for mirror in self.mirrors:
            images = np.concatenate([images, mirror.image[images]])
        return images

    # The bars.

    @cached_property
    def lengths(self) -> Array:
        return norms(spans(self.nodes, self.bars))

    @cached_property
    def directions(self) -> Array:
        return spans(self.nodes, self.bars) / self.lengths[:, None]

    @property
    def numbers(self) -> Array:
        """Reports name the bars by these: their places from 1 in the problem's list, if any."""
        if self.given_numbers is not None:
            return self.given_numbers
        is_listed = isinstance(self.ground.candidates, ListedBars)
        return 1 + (self.ids if is_listed else np.arange(len(self.ids)))

    def orbit_keys(self, bars: Array) -> Array:
        """Return a key for each pair of joints, equal for pairs that are mirror images."""
        keys = pair_keys(self.images[:, bars].reshape(-1, 2), len(self.nodes))
        return keys.reshape(len(self.images), -1).min(axis=0)

    @cached_property
    def orbits(self) -> Array:
        return self.orbit_keys(self.bars)

    @property
    def bounds(self) -> Array:
        """Two rows hold the least and the largest area of each bar."""
        return self.ground.properties.bounds(self.ids)

    @cached_property
    def is_new(self) -> Array:
        """Tell whether each bar is yet to be made, and does not exist already."""
        groups = self.ground.properties.groups
        if groups is None:
            return np.ones(len(self.ids), bool)
        return np.isnan(groups.part(self.ids).area)

    @cached_property
    def materials(self) -> Materials:
        return self.ground.properties.materials_of(self.ids)

    @cached_property
    def sections(self) -> Sections:
        if self.given_sections is not None:
            return self.given_sections
        offered = self.ground.sections
        groups = self.ground.properties.groups
        if self.picks is None or offered.combined is None:
            sections = self.family_sections(self.areas)
        elif (listed := self.picks >= 0).all():
            sections = offered.combined.part(self.picks)
        else:
            picked = offered.combined.part(self.picks[listed])
            sections = self.family_sections(self.areas).with_rows(listed, picked)
        if groups is None or offered.existing is None:
            return sections
        rows = groups.part(self.ids).section
        return sections.with_rows(rows >= 0, offered.existing.part(rows[rows >= 0]))

    @cached_property
    def choices(self) -> Array:
        """Each bar takes its section from this one of the problem's choices."""
        return self.ground.properties.choices_of(self.ids)

    @property
    def has_catalogue(self) -> Array:
        """Tell whether each bar's choice is a catalogue or a list, and not any area of a family."""
        listed = [choice.catalogue is not None for choice in self.ground.sections.choices]
        return np.array(listed)[self.choices]

    def family_sections(self, areas: Array, bars: Array | slice = slice(None)) -> Sections:
        """Return the sections that these bars would have with areas of any size."""
        sections = self.ground.sections.of_areas(areas)
        for k, choice in enumerate(self.ground.sections.of_groups, 1):
            chosen = self.choices[bars] == k
            sections = sections.with_rows(chosen, choice.of_areas(areas[chosen]))
        return sections

    @property
    def family_laws(self) -> tuple[Array | float, Array | float]:
        """Each bar's family has I = k Aᵖ, with this k and this p."""
        sections = self.ground.sections
        if not sections.of_groups:
            return sections.inertia_factor, sections.power
        laws = np.array([(choice.inertia_factor, choice.power) for choice in sections.choices])
        return laws[self.choices, 0], laws[self.choices, 1]

    @property
    def springs(self) -> Array:
        """Each bar has this axial stiffness, E A / L."""
        return self.materials.moduli * self.areas / self.lengths

    @property
    def volume(self) -> float:
        return float(self.areas @ self.lengths)

    @property
    def mass(self) -> float | None:
        density = self.ground.material.density
        weighted = self.areas * self.materials.relative_densities
        return density and density * float(weighted @ self.lengths)

    # The loads and forces.

    def loads_with(self, areas: Array) -> Array:
        """Return the applied loads and the self-weight of bars of these areas."""
        weights = self.ground.loading.weights
        if weights is None:
            return self.applied_loads
        halves = np.repeat(areas * self.lengths * self.materials.relative_densities / 2, 2)
        volumes = np.bincount(self.bars.ravel(), halves, len(self.nodes))
        return self.applied_loads + volumes[:, None] * weights[:, None]

    @property
    def loads(self) -> Array:
        return self.loads_with(self.areas)

    @property
    def temperatures(self) -> Array:
        """These are the rises, as (cases, bars)."""
        return self.ground.loading.temperatures_of(self.ids)

    @property
    def settlements(self) -> Array:
        """The ground under each joint moves by these, as (cases, joints, axes)."""
        settlements = self.ground.loading.settlements
        if settlements is None:
            return np.zeros(self.applied_loads.shape)
        return settlements[:, self.source] * (self.source >= 0)[:, None]

    @cached_property
    def spring_forces(self) -> Array | float:
        """The elastic supports exert these on the joints. A very stiff one on settled ground
        stretches by less than a displacement's rounding, within which it takes what is needed."""
        if self.restraints.springs is None or self.displacements is None:
            return 0.0
        has_bar = np.bincount(self.bars.ravel(), minlength=len(self.nodes)) > 0
        springs = self.restraints.springs * has_bar[:, None]
        forces = springs * (self.settlements - self.displacements)
        rounding = springs * np.spacing(np.abs(self.settlements))
        needed = resisted(self.nodes, self.bars, self.forces) - self.loads
        return needed.clip(forces - rounding, forces + rounding)

    @property
    def strength_forces(self) -> Array:
        """These are the forces in the cases for strength, which come before those for service."""
        return self.forces[: self.ground.loading.strength]

    @property
    def _unbalanced(self) -> Array:
        return resisted(self.nodes, self.bars, self.forces) - self.loads - self.spring_forces

    @property
    def reactions(self) -> Array:
        """The supports exert these on the joints, their springs included."""
        return self.restraints.taken(self._unbalanced) + self.spring_forces

    @property
    def residuals(self) -> Array:
        """These are the errors in equilibrium."""
        return self.restraints.free(self._unbalanced)

    @property
    def needed_areas(self) -> Array:
        """Each force needs this area to stay within its stress limit, as (cases, bars)."""
        tension, compression = self.materials.limits
        with np.errstate(divide="ignore"):  # no area lets a cable push
            needed = np.abs(self.forces) / np.where(self.forces < 0, compression, tension)
        needed[self.ground.loading.strength :] = 0.0
        return needed
