"""A solution holds all that is reported about a truss, and needs no problem beside it."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.structure.candidates import ListedBars
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.restraints import Restraints
from trusstopo.structure.shapes import Shape
from trusstopo.structure.truss import spans
from trusstopo.structure.unit_names import UnitNames

IDLE = 1e-9  # a stress below this share of the largest in its case has no sign
SENSES = ("tension", "compression", "both", "unloaded")
SHAPES = {
    Shape.AREA_ONLY: "area only",
    Shape.UNKNOWN: "unknown",
    Shape.ROUND: "round",
    Shape.SQUARE: "square",
    Shape.RECTANGULAR: "rectangular",
    Shape.FLAT: "flat",
    Shape.I_SECTION: "I",
    Shape.CHANNEL: "channel",
    Shape.TEE: "tee",
    Shape.ANGLE: "angle",
    Shape.DOUBLE_ANGLE: "double angle",
}


class Progress(NamedTuple):
    stage: str
    round: int
    bars: int
    iteration: int
    objective: float
    gap: float


class Check(NamedTuple):
    """A check is one rule, at the place and in the case that govern it. For a lower limit, such as
    on an angle, the demand is the limit and the capacity is what the truss has."""

    rule: str
    demand: float
    capacity: float
    quantity: str = ""  # as `UnitNames.of` takes it
    place: str = ""
    case: str = ""
    source: str = ""
    is_least: bool = False
    factor: str = ""  # the resistance or safety factor that it includes, in words

    @property
    def utilisation(self) -> float:
        if self.capacity <= 0:
            return 0.0 if self.demand <= self.capacity else np.inf
        return self.demand / self.capacity


class Member(NamedTuple):
    """A longest straight run of bars of one section. Those of one mark are cut alike."""

    bars: tuple[int, ...]  # places among the solution's bars, from 0
    section: str
    length: float
    mark: str


class Hold(NamedTuple):
    """A joint that a plane design needs held sideways, for this force."""

    node: int  # from 0
    force: float
    kind: str = "given"  # or "support", "bought", or "assumed" where the problem states none
    stiffness: float | None = None  # None if it is taken as rigid
    twist: float = 0.0
    moment: float = 0.0  # about x, which the twist must take


class Joint(NamedTuple):
    """A welded joint, in the case and the mode that govern it."""

    node: int  # from 0
    type: str  # "T", "Y", "X", "K" or "N"; or "support" or "not covered", with no utilisation
    gap: float | None = None
    eccentricity: float | None = None  # positive away from the braces
    mode: str = ""
    utilisation: float | None = None
    case: str = ""
    chord: tuple[int, ...] = ()  # places among the solution's bars, from 0


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Solution:
    name: str
    description: str
    model: str
    status: str
    objective: float
    lower_bound: float | None
    start_objective: float | None
    volume: float
    mass: float | None
    candidates: int
    iterations: int
    seconds: float
    equilibrium_error: float
    warnings: tuple[str, ...]
    history: tuple[Progress, ...]
    cases: tuple[str, ...]
    nodes: Array  # (nodes, axes)
    fixed: Array  # (nodes, axes)
    outlines: tuple[Array, ...]  # of the domain
    loads: Array  # (cases, nodes, axes), without the self-weight
    reactions: Array  # (cases, nodes, axes)
    displacements: Array | None  # (cases, nodes, axes)
    bars: Array  # (bars, 2)
    numbers: Array  # (bars,), from 1: in the problem's list, if it has one
    areas: Array  # (bars,)
    forces: Array  # (bars, cases)
    utilisation: Array | None  # (bars, cases)
    unbraced_lengths: Array  # (bars,)
    buckling: Array | None  # (bars, cases)
    units: dict[str, str] = field(default_factory=dict)
    service: tuple[str, ...] = ()  # the last of the cases, which do not limit strength
    rollers: Array = field(default_factory=lambda: np.zeros(0, int))  # the inclined ones' nodes
    normals: Array = field(default_factory=lambda: np.zeros((0, 1)))  # (rollers, axes)
    checks: tuple[Check, ...] = ()
    young: float | None = None
    density: float | None = None
    sections: tuple[str, ...] | None = None  # of a design's bars
    inertias: Array | None = None  # (bars,)
    widths: Array | None = None  # (bars,): a section's diameter, or its side if it is square
    walls: Array | None = None  # (bars,)
    square: bool = False
    mechanisms: int | None = None
    stability: Array | None = None  # the buckling factor of each strength case; it may be infinite
    mode: Array | None = None  # (nodes, axes): that of the least factor, or else a mechanism
    frequencies: Array | None = None
    ideal_volume: float | None = None  # of the plastic optimum, for a design
    ideal_nodes: str = ""  # which those are: "given" or "own"
    envelope: Array | None = None  # (bars, 2): the least and greatest force, for strength
    notes: tuple[str, ...] = ()  # what the figures assume
    not_covered: tuple[str, ...] | None = None  # by the checks of a design
    labels: tuple[str, ...] | None = None  # of the nodes, if their file numbers them otherwise
    materials: tuple[str, ...] | None = None  # of the bars: a name or a grade, or else ""
    grades: tuple[str, ...] | None = None
    moduli: Array | None = None  # (bars,), as are the next two
    densities: Array | None = None
    expansions: Array | None = None
    mass_scale: float = 1.0  # the unit of the masses and densities, over the consistent one
    springs: Array | None = None  # (nodes, axes): the stiffness of the elastic supports
    temperatures: Array | None = None  # (bars, cases): the rise in each
    settlements: Array | None = None  # (cases, nodes, axes): of the ground under the supports
    shapes: tuple[str, ...] | None = None  # of the bars, in the words of SHAPES
    dimensions: Array | None = None  # (bars, 6), as in `Dimensions`; NaN where they are not known
    turned: Array | None = None  # (bars,): whether the width lies in the plane, and not the depth
    cost: dict[str, float] | None = None  # "total", and its parts
    members: tuple[Member, ...] | None = None  # of a design, as are the next four
    lateral_supports: tuple[Hold, ...] | None = None
    lateral_stability: Array | None = None  # the sideways buckling factor of each strength case
    joints: tuple[Joint, ...] | None = None
    secondary_stresses: Array | None = None  # (bars,): the greatest that rigid joints add
    _sources: tuple[str, ...] = ()  # input files, which no output may replace

    @property
    def gap(self) -> float | None:
        """Return the most by which the objective can exceed the optimum, as a share of itself."""
        return None if self.lower_bound is None else 1 - self.lower_bound / self.objective

    @property
    def lengths(self) -> Array:
        """Return the length of each bar, from joint to joint."""
        return norms(spans(self.nodes, self.bars))

    @property
    def volumes(self) -> Array:
        """Return the volume of each bar."""
        return self.areas * self.lengths

    @property
    def masses(self) -> Array | None:
        """Return the mass of each bar, by its own density."""
        if self.mass is None:
            return None
        densities = self.mass / self.volume if self.densities is None else self.densities
        return densities * self.volumes

    @property
    def stresses(self) -> Array:
        """Return the stresses as (bars, cases), with tension positive."""
        return self.forces / self.areas[:, None]

    @property
    def governing_cases(self) -> Array:
        """Return the index of the strength case that works each bar hardest."""
        work = np.abs(self.forces if self.utilisation is None else self.utilisation)
        return work[:, : len(self.cases) - len(self.service)].argmax(axis=1)


def is_design(solution: Solution) -> bool:
    return solution.sections is not None


def restraints_of(solution: Solution) -> Restraints:
    return Restraints(solution.fixed, solution.rollers, solution.normals, solution.springs)


def units_of(solution: Solution) -> UnitNames:
    return UnitNames(**solution.units)


def senses(solution: Solution, case: int | None = None) -> Array:
    """Return each bar's index in SENSES, in one case or over all of them."""
    stresses = solution.stresses if case is None else solution.stresses[:, [case]]
    if case is None and solution.envelope is not None:
        stresses = np.c_[stresses, solution.envelope / solution.areas[:, None]]
    least = IDLE * np.abs(stresses).max(axis=0)
    pulled = (stresses > least).any(axis=1)
    pushed = (stresses < -least).any(axis=1)
    return np.select([pulled & pushed, pulled, pushed], [2, 0, 1], 3)


def candidate_ids(solution: Solution, ground: GroundStructure) -> Array | None:
    """Return the candidate that each bar is, or None if the truss is not on these candidates."""
    candidates = ground.candidates
    if not np.array_equal(solution.nodes, ground.nodes):
        return None
    ids = candidates.ids(solution.bars)
    if ids.min() < 0:
        return None
    listed = solution.numbers - 1
    # Two listed bars may join the same nodes, and only their numbers tell them apart.
    if isinstance(candidates, ListedBars) and listed.max() < candidates.count:
        return np.where(candidates.ids(candidates.ends(listed)) == ids, listed, ids)
    return ids
