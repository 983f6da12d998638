"""A design problem as arrays: everything that the models need to know."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from trusstopo.arrays import Array
from trusstopo.structure.candidates import Candidates
from trusstopo.structure.domain import Domain, model_size

AXES = "xyz"


def point_text(point: Array) -> str:
    return "(" + ", ".join(f"{value + 0.0:.7g}" for value in point) + ")"


def node_text(nodes: Array, node: int) -> str:
    return f"node {node + 1} at {point_text(nodes[node])}"


@dataclass(frozen=True)
class Mirror:
    """A plane normal to `axis`. `image` maps each node to its mirror image.

    `parity` is set when the whole problem has this symmetry: for each case, +1 if the mirror
    leaves the loads as they are and -1 if it reverses them.
    """

    axis: int
    position: float
    image: Array
    parity: Array | None = None


@dataclass(frozen=True)
class Groups:
    """For each listed bar: its group or -1, and its own limits or NaN."""

    label: Array
    tension: Array
    compression: Array

    def whole(self, ids: Array) -> Array:
        """These bars and all others of their groups."""
        chosen = np.isin(self.label, self.label[ids]) & (self.label >= 0)
        chosen[ids] = True
        return np.flatnonzero(chosen)


@dataclass(frozen=True)
class Support:
    """The nodes that one support selects, and the box in which refinement may move them."""

    nodes: Array
    low: Array
    high: Array


@dataclass(frozen=True)
class GroundStructure:
    """Shapes: `nodes` and `fixed` are (nodes, axes); `loads` is (cases, nodes, axes)."""

    name: str
    nodes: Array
    fixed: Array
    loads: Array
    cases: tuple[str, ...]
    candidates: Candidates
    domain: Domain
    description: str = ""
    supports: tuple[Support, ...] = ()
    young: float | None = None
    tension: float | None = None
    compression: float | None = None
    density: float | None = None
    weight: Array | None = None  # of a unit of volume, as a vector
    groups: Groups | None = None
    displacement_limits: Array | None = None  # (nodes, axes), infinite where there is none
    mirrors: tuple[Mirror, ...] = ()
    model: str | None = None
    volume: float | None = None
    min_area: float = 0.0
    max_area: float = np.inf
    joint_cost: float = 0.0
    slenderness: float = 2.0  # a tube's diameter over its wall; 2 is a solid round bar
    notes: tuple[str, ...] = ()  # what is valid in the problem, but may be a slip
    sources: tuple[str, ...] = field(default=(), compare=False)  # the files it was read from

    @property
    def axes(self) -> int:
        return self.nodes.shape[1]

    @cached_property
    def size(self) -> float:
        return model_size(self.nodes)

    @property
    def free_loads(self) -> Array:
        """The loads that the bars carry: the rest go straight into the supports."""
        return self.loads * ~self.fixed

    @property
    def has_area_bounds(self) -> bool:
        return self.min_area > 0 or self.max_area < np.inf

    def limits(self, ids: Array) -> Array:
        """The tension and compression limits of these bars, in two rows; NaN if there is none."""
        common = np.array([[self.tension or np.nan], [self.compression or np.nan]])
        if self.groups is None:
            return np.repeat(common, len(ids), axis=1)
        own = np.array([self.groups.tension[ids], self.groups.compression[ids]])
        return np.where(np.isnan(own), common, own)
