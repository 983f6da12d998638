"""Many variants of one layout, analysed side by side, for the rules to screen.

The variants share their bars, supports and loads. They differ in where their joints stand, in their
sections, and in the lateral supports that they buy. Every array has a first axis over them.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from trusstopo.analysis.assembly import Assembly
from trusstopo.analysis.imposed import imposed_on
from trusstopo.arrays import Array, dots, norms
from trusstopo.rules.terms import Allowance
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.lateral_supports import bought_holds
from trusstopo.structure.sections import Sections
from trusstopo.structure.truss import Truss, remembered

T = TypeVar("T")
FAINT = 1e-12  # of the stiffest bar: a spring on each freedom, so that a mechanism can be solved
COMPUTED = ("spans", "lengths", "directions", "areas", "equilibrium", "stiffness", "_response")


@remembered
def assembly_of(layout: Truss) -> Assembly:
    return Assembly(layout.restraints, layout.bars, np.ones(len(layout.nodes), bool), dense=True)


@remembered
def _incidence(layout: Truss) -> Array:
    """This is 1 where a bar ends at a joint, as (bars, joints)."""
    return (layout.bars[:, :, None] == np.arange(len(layout.nodes))).sum(axis=1).astype(float)


@remembered
def _basis(ground: GroundStructure) -> str:
    """Return all that a table may take from a problem: its materials, units, size and single
    values. A catalogue may outlive its problem, and a problem is made anew with each pattern."""
    values = {key: value for key, value in ground.stated.items() if np.isscalar(value)}
    return repr((ground.properties.materials, ground.units, ground.size, values))


@remembered
def _tables(catalogue: Sections, basis: str) -> dict[str, Any]:
    return {}


@dataclass(frozen=True, eq=False)
class Batch:
    """`layout` has what the variants share, and `catalogue` the sections that they pick from. Both
    last for many batches, so what follows from either alone is worth remembering on it. The
    layout's own coordinates and sections are those of no variant."""

    layout: Truss
    catalogue: Sections
    nodes: Array  # (variants, joints, axes)
    picks: Array  # (variants, bars)
    bought: Array  # (variants, joints)
    allowance: Allowance = Allowance()
    is_local: bool = False  # all have the first one's holds, and about its modes of buckling
    is_still: bool = False  # all have the first one's joints

    @classmethod
    def of(cls, truss: Truss) -> "Batch":
        """Return an analysed truss as the only variant, with the response that it has."""
        picks = np.arange(len(truss.bars))
        batch = cls(
            truss, truss.sections, truss.nodes[None], picks[None], bought_holds(truss)[None]
        )
        assert truss.displacements is not None
        vars(batch)["_response"] = (truss.displacements[None], truss.forces[None])
        return batch

    def __len__(self) -> int:
        return len(self.picks)

    def part(self, chosen: Array) -> "Batch":
        """Return these variants, with what was computed for them."""
        kept = {name: getattr(self, name)[chosen] for name in ("nodes", "picks", "bought")}
        batch = replace(self, **kept)
        for name in vars(self).keys() & COMPUTED:
            value = vars(self)[name]
            is_pair = isinstance(value, tuple)
            vars(batch)[name] = tuple(each[chosen] for each in value) if is_pair else value[chosen]
        return batch

    @property
    def ground(self) -> GroundStructure:
        return self.layout.ground

    @cached_property
    def spans(self) -> Array:
        first, second = self.layout.bars.T
        return self.nodes[:, second] - self.nodes[:, first]

    @cached_property
    def lengths(self) -> Array:
        return norms(self.spans)

    @cached_property
    def directions(self) -> Array:
        return self.spans / self.lengths[..., None]

    @cached_property
    def areas(self) -> Array:
        return self.catalogue.areas[self.picks]

    @property
    def springs(self) -> Array:
        return self.layout.materials.moduli * self.areas / self.lengths

    @property
    def loads(self) -> Array:
        """These are (variants, cases, joints, axes), with the self-weight."""
        layout = self.layout
        applied = layout.applied_loads
        if (weights := self.ground.loading.weights) is None:
            return np.broadcast_to(applied, (len(self), *applied.shape))
        halves = self.areas * self.lengths * (layout.materials.relative_densities / 2)
        return applied + (halves @ _incidence(layout))[:, None, :, None] * weights[:, None]

    @cached_property
    def equilibrium(self) -> Array:
        """This is B, as (variants, freedoms, bars)."""
        assembly = assembly_of(self.layout)
        along = assembly.differences.reshape(assembly.count, -1, assembly.axes)
        matrix = along[..., 0] * self.directions[:, None, :, 0]
        for axis in range(1, assembly.axes):
            matrix += along[..., axis] * self.directions[:, None, :, axis]
        return matrix

    @cached_property
    def stiffness(self) -> Array:
        springs = self.springs
        matrix = (self.equilibrium * springs[:, None]) @ self.equilibrium.swapaxes(1, 2)
        np.einsum("vii->vi", matrix)[...] += FAINT * springs.max(axis=1, keepdims=True)
        if self.layout.restraints.springs is not None:
            matrix += assembly_of(self.layout).support_stiffness
        return matrix

    def _determinate_response(self) -> tuple[Array, Array]:
        """Equilibrium alone gives the forces, and one inverse serves variants with one geometry."""
        assembly = assembly_of(self.layout)
        inverse = np.linalg.inv(assembly.equilibrium(self.directions[0]))
        forces = assembly.reduced(self.loads) @ inverse.T
        return assembly.expanded((forces / self.springs[:, None]) @ inverse), forces

    @cached_property
    def _response(self) -> tuple[Array, Array]:
        assembly = assembly_of(self.layout)
        is_plain = self.layout.restraints.springs is None and not self.ground.loading.imposes
        if self.is_still and is_plain and assembly.count == len(self.layout.bars):
            return self._determinate_response()
        springs = self.springs[:, None]
        loads = assembly.reduced(self.loads)
        locked: Array | float = 0.0
        settled: Array | float = 0.0
        if imposed := imposed_on(self.layout):
            stretches = dots(imposed.offsets, self.directions[:, None])
            locked = springs * (stretches - imposed.strains * self.lengths[:, None])
            loads = loads - locked @ self.equilibrium.swapaxes(1, 2)
            settled = imposed.displacements
        u = np.linalg.solve(self.stiffness, loads.swapaxes(1, 2)).swapaxes(1, 2)
        return assembly.expanded(u) + settled, springs * (u @ self.equilibrium) + locked

    @property
    def displacements(self) -> Array:
        """These are (variants, cases, joints, axes)."""
        return self._response[0]

    @property
    def forces(self) -> Array:
        """These are (variants, cases for strength, bars)."""
        return self._response[1][:, : self.ground.loading.strength]

    @cached_property
    def demands(self) -> Array:
        """These are each bar's greatest tension and compression with their allowances, as
        (2, variants, bars)."""
        pull = self.forces.max(axis=1) + self.allowance.pull
        return np.array([pull, self.allowance.push - self.forces.min(axis=1)]).clip(min=0)

    def table(self, name: str, make: Callable[[GroundStructure, Sections], T]) -> T:
        """Return what follows from the catalogue and the problem's `_basis`, made only once."""
        tables = _tables(self.catalogue, _basis(self.ground))
        if name not in tables:
            tables[name] = make(self.ground, self.catalogue)
        return tables[name]
