"""A design problem as arrays: everything that the models need to know."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from trusstopo.arrays import Array, largest, norms
from trusstopo.structure.candidates import Candidates, ListedBars
from trusstopo.structure.domain import Domain, model_size
from trusstopo.structure.loading import GivenDeformation, GivenLoad, Loading
from trusstopo.structure.materials import Material
from trusstopo.structure.properties import Properties
from trusstopo.structure.restraints import Restraints
from trusstopo.structure.sections import AvailableSections
from trusstopo.structure.unit_names import UnitNames

AXES = "xyz"


def point_text(point: Array, digits: int = 7) -> str:
    return "(" + ", ".join(f"{value + 0.0:.{digits}g}" for value in point) + ")"


def node_text(nodes: Array, node: int) -> str:
    return f"node {node + 1} at {point_text(nodes[node])}"


@dataclass(frozen=True)
class Mirror:
    """A plane normal to `axis`. `image` maps each node to its mirror image.

    `partner` and `parity` are set when the whole problem has this symmetry. The mirror turns each
    case's loads into those of its partner, which may be itself, times a parity of +1 or -1.
    """

    axis: int
    position: float
    image: Array
    partner: Array = field(default_factory=lambda: np.zeros(0, int))
    parity: Array = field(default_factory=lambda: np.zeros(0, int))


@dataclass(frozen=True)
class Support:
    """The nodes that one support selects, and the box in which refinement may move them."""

    nodes: Array
    low: Array
    high: Array


@dataclass(frozen=True)
class GroundStructure:
    """`nodes` is (nodes, axes). Solvers scale it, but the candidates keep the real coordinates."""

    name: str
    nodes: Array
    restraints: Restraints
    loading: Loading
    properties: Properties
    candidates: Candidates
    domain: Domain
    description: str = ""
    supports: tuple[Support, ...] = ()
    mirrors: tuple[Mirror, ...] = ()
    model: str | None = None
    volume: float | None = None
    sections: AvailableSections = AvailableSections()
    stated: Mapping[str, Any] = field(default_factory=dict)  # the rules of a design, by their keys
    masses: Array | None = None  # at each node, for the frequencies
    mass_scale: float = 1.0  # the unit of the masses and densities, over the consistent one
    given_loads: tuple[GivenLoad, ...] = ()
    given_deformations: tuple[GivenDeformation, ...] = ()
    units: UnitNames = UnitNames()
    notes: tuple[str, ...] = ()  # what is valid in the problem, but may be a mistake
    safety_warnings: tuple[str, ...] = ()  # those of the notes that come before any search
    fills_space: bool = False  # whether the nodes sample a region, or else are single points
    added_nodes: int = 0  # the last ones, which lines and extra points brought
    labels: Array | None = None  # each node's in the file that it came from, or ""
    read: tuple[tuple[str, str], ...] = ()  # what was taken from such files, and what was not
    sources: tuple[str, ...] = field(default=(), compare=False)  # the files it was read from

    @property
    def axes(self) -> int:
        return self.nodes.shape[1]

    @cached_property
    def size(self) -> float:
        return model_size(self.nodes)

    @property
    def material(self) -> Material:
        return self.properties.material

    def keeps(self, what: str) -> bool:
        """Tell whether a design keeps the problem's "bars", or its "joints"."""
        is_stated = what in self.stated.get("design.keep", ())
        return is_stated or (what == "bars" and self.properties.keeps_all)

    @property
    def cases(self) -> tuple[str, ...]:
        return self.loading.cases

    @property
    def loads(self) -> Array:
        return self.loading.forces

    @property
    def free_loads(self) -> Array:
        """The bars carry these loads, and the rest go straight into the supports."""
        return self.restraints.free(self.loads)

    @property
    def least_weight(self) -> float:
        """The bars that must exist weigh this much, in the heaviest case for strength."""
        weights = self.loading.weights
        if weights is None or not self.properties.are_listed:
            return 0.0
        ids = self.candidates.all()
        lengths = norms(np.diff(self.nodes[self.candidates.ends(ids)], axis=1)[:, 0])
        return largest(norms(weights[: self.loading.strength])) * (
            self.properties.bounds(ids)[0] @ lengths
        )

    @cached_property
    def is_loaded(self) -> bool:
        loading = self.loading
        has_weight = loading.weights is not None
        return bool(self.loads.any() or has_weight or loading.switches or loading.imposes)

    @property
    def idealised(self) -> "GroundStructure":
        """This is the problem with rigid supports, and with no temperature or settlement. None of
        the three changes which forces can be in equilibrium with the loads."""
        loading = self.loading.without_imposed()
        return replace(self, restraints=self.restraints.rigid, loading=loading)

    @property
    def has_work(self) -> bool:
        """This is true if any bar has something to carry for strength."""
        loading = self.loading.for_strength()
        return bool(
            self.restraints.free(loading.forces).any() or loading.switches or self.least_weight
        )

    def on_joints(
        self, nodes: Array, source: Array, bars: ListedBars, ids: Array
    ) -> "GroundStructure":
        """Restate the problem on these joints and bars alone, without mirrors. The bars began as
        the candidates `ids`. Each joint has the supports and loads of its `source`, or none."""
        return replace(
            self,
            nodes=nodes,
            restraints=self.restraints.at(source),
            loading=self.loading.at(source).on_bars(ids),
            properties=self.properties.part(ids),
            masses=None if self.masses is None else self.masses[source] * (source >= 0),
            labels=None if self.labels is None else np.where(source < 0, "", self.labels[source]),
            candidates=bars,
            supports=(),
            mirrors=(),
        )

    @cached_property
    def displacement_limits(self) -> Array | None:
        """These are (cases, nodes, axes), or None if the problem has none."""
        limits = self.loading.limits
        return None if limits is None else limits.at(self.candidates.nodes)
