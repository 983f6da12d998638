"""The ideal truss: the plastic optimum, which knows nothing of buckling, stiffness or sections."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from trusstopo.arrays import Array, norms
from trusstopo.errors import InfeasibleError
from trusstopo.linalg.threads import quiet_blas
from trusstopo.models.convex.adding import Rounds
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.kinds import PLASTIC
from trusstopo.models.monitor import Monitor
from trusstopo.models.scales import Scales
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.design.settings import Settings
from trusstopo.structure.candidates import ListedBars, NodePairs
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss


class Ideal(NamedTuple):
    truss: Truss  # its main bars
    bound: float | None  # on its cost; None if it stands on only some of the nodes or cases


def _size(ground: GroundStructure) -> int:
    return ground.nodes.size * ground.loading.strength**2


def _solved(ground: GroundStructure, settings: Settings, seconds: float | None) -> Ideal | None:
    ground = replace(ground, loading=ground.loading.for_strength()).idealised
    if not ground.has_work:
        return None
    scales = Scales(ground, PLASTIC)
    rounds = Rounds(Formulation(scales.scaled, PLASTIC), Monitor(seconds))
    with quiet_blas(), np.errstate(all="ignore"):
        is_small = ground.candidates.most * len(ground.cases) < settings.exact_ideal_size
        finished = rounds.run(1e-9 if is_small else settings.ideal_gap)
    if not finished:
        return None
    truss = scales.restore(rounds.designs[0])
    return Ideal(
        truss.part(truss.areas > settings.ideal_hair * truss.areas.max()),
        rounds.bound * scales.objective,
    )


def _among(ground: GroundStructure, nodes: Array, source: Array) -> GroundStructure:
    """Restate the problem with any bar between these joints."""
    restated = ground.on_joints(
        nodes, source, ListedBars(nodes, np.zeros((0, 2), int)), np.zeros(0, int)
    )
    pairs = NodePairs(nodes, restated.restraints.anchored, ground.domain, overlaps=True)
    return replace(
        restated, candidates=pairs, properties=replace(restated.properties, groups=None).unbounded()
    )


def _thinned(problem: DesignProblem) -> GroundStructure:
    """Restate the problem on fewer cases, and on nodes that are far from each other."""
    ground = problem.ground
    settings = problem.settings
    strength = ground.loading.strength
    cases = np.linspace(0, strength - 1, min(strength, settings.ideal_cases)).astype(int)
    ground = replace(ground, loading=ground.loading.only(cases))
    chosen = [*np.flatnonzero(problem.needed), *(support.nodes[0] for support in ground.supports)]
    appeal = (1 + ground.restraints.supported) * ground.domain.contains(ground.nodes)
    clear = KDTree(ground.nodes[chosen]).query(ground.nodes)[0]
    for _ in range(min(100, settings.most_ideal_size // 2 // (ground.axes * len(cases) ** 2))):
        chosen.append(np.argmax(clear * appeal))
        clear = np.minimum(clear, norms(ground.nodes - ground.nodes[chosen[-1]]))
    source = np.unique(chosen)
    return _among(ground, ground.nodes[source], source)


def on_given_nodes(problem: DesignProblem, seconds: float | None) -> Ideal | None:
    """Raise InfeasibleError if the candidates carry no truss, and the design must keep to them."""
    ground = problem.ground
    settings = problem.settings
    try:
        if _size(ground) <= settings.most_ideal_size:
            return _solved(ground, settings, seconds)
        found = None if problem.is_listed else _solved(_thinned(problem), settings, seconds)
        return found and found._replace(bound=None)
    except InfeasibleError:
        if (
            problem.keeps_joints
            and _size(ground) <= settings.most_ideal_size
            and ground.loading.weights is None
        ):
            raise
        return None


def on_joints(design: Truss, settings: Settings, seconds: float | None) -> float | None:
    ground = design.ground
    with suppress(InfeasibleError):
        if _size(ground) <= settings.most_ideal_size:
            found = _solved(
                _among(ground, ground.nodes, np.arange(len(ground.nodes))), settings, seconds
            )
            return found and found.bound
    return None
