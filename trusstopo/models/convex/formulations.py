"""A convex model on a ground structure: the program that serves it on any set of bars."""

from dataclasses import dataclass, replace
from functools import cached_property

from trusstopo.analysis.operators import Operators
from trusstopo.arrays import Array
from trusstopo.models.convex.implicit import Implicit
from trusstopo.models.convex.several_cases import Compliance, Plastic
from trusstopo.models.convex.single_case import SingleCase, SingleCaseStiffness
from trusstopo.models.convex.subproblem import ConeSubproblem, Subproblem
from trusstopo.models.kinds import PLASTIC, Model
from trusstopo.structure.ground import GroundStructure, Mirror
from trusstopo.structure.symmetry import area_groups, closure, exact_mirrors


@dataclass(frozen=True)
class Formulation:
    ground: GroundStructure
    model: Model

    @cached_property
    def exact(self) -> tuple[Mirror, ...]:
        return exact_mirrors(self.ground, swaps=not self.model.analyses)

    @cached_property
    def is_single_case(self) -> bool:
        """Whether there is one case, and each area depends on its bar's force alone."""
        ground = self.ground
        properties = ground.properties
        linked = {m.axis for m in ground.mirrors} - {m.axis for m in self.exact}
        tied = linked or properties.groups or properties.are_bounded
        return len(ground.cases) == 1 and not tied and ground.loading.weights is None

    @cached_property
    def groups(self) -> Array | None:
        """The area variable of every candidate, or None if the problem has no groups."""
        ground = self.ground
        if ground.properties.groups is None:
            return None
        return area_groups(ground, ground.candidates.all(), ground.mirrors)

    def closed(self, ids: Array) -> Array:
        return closure(self.ground, ids, (*self.ground.mirrors, *self.exact))

    def operators(self, ids: Array) -> Operators:
        return Operators(self.ground, self.closed(ids), self.exact)

    def cone_program(self, operators: Operators) -> ConeSubproblem:
        """Return the cone program. Model 3 gets that of model 1, with the same optimum and dual."""
        if self.model.stiffest:
            return (SingleCaseStiffness if self.is_single_case else Compliance)(operators)
        return (SingleCase if self.is_single_case else Plastic)(operators)

    def program(self, operators: Operators) -> Subproblem:
        return Implicit(operators) if self.model.analyses else self.cone_program(operators)


def relaxation(ground: GroundStructure, model: Model) -> Formulation:
    """Return the convex problem whose optimum bounds the model's, which may be the model itself."""
    if model.convex:
        return Formulation(ground, model)
    return Formulation(replace(ground, loading=ground.loading.for_strength()), PLASTIC)
