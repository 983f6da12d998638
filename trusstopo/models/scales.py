"""Lengths, forces and stresses of order one for the solvers, and the way back."""

from dataclasses import replace

import numpy as np

from trusstopo.arrays import largest, norms
from trusstopo.models.kinds import Model
from trusstopo.structure.domain import model_centre
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss


class Scales:
    """`scaled` is the problem with size 1, load 1, modulus 1, and either stress 1 or volume 1.

    The stiffness models ignore the stress limits, so their scaled problem has limits of 1.
    """

    def __init__(self, ground: GroundStructure, model: Model) -> None:
        properties = ground.properties
        self.ground = ground
        self.length = ground.size
        self.force = largest(norms(ground.free_loads).sum(axis=1)) or ground.least_weight
        if model.stiffest:
            assert ground.volume is not None
            self.area = ground.volume / self.length
        else:
            tension, compression = properties.limits(properties.sample_ids)
            typical = np.where(compression > 0, np.sqrt(tension * compression), tension)
            self.area = self.force / float(typical.max())
        stress = self.force / self.area
        self.displacement = stress * self.length / properties.material.modulus
        self.objective = self.area * self.length
        properties = properties.scaled(self.length, self.area, stress)
        if model.stiffest:
            self.objective = self.force * self.displacement
            properties = properties.with_unit_limits()
        loading = replace(ground.loading, forces=ground.free_loads)
        self.scaled = replace(
            ground,
            nodes=(ground.nodes - model_centre(ground.nodes)) / self.length,
            loading=loading.scaled(self.force, stress / self.length, self.displacement),
            properties=properties,
            volume=1.0,
        )

    def restore(self, truss: Truss) -> Truss:
        displacements = (
            None if truss.displacements is None else truss.displacements * self.displacement
        )
        areas = truss.areas * self.area
        for scaled, bound in zip(truss.bounds, self.ground.properties.bounds(truss.ids)):
            areas = np.where(truss.areas == scaled, bound, areas)  # exactly on its bound
        return Truss.of_candidates(
            self.ground, truss.ids, areas, truss.forces * self.force, displacements
        )
