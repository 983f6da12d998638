"""The elastic response that is reported: with cables that go slack, and in the service cases that
the solve passed over."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trusstopo.analysis.imposed import imposed_on
from trusstopo.analysis.statics import Response, Stiffness, imbalances
from trusstopo.arrays import Array, dots
from trusstopo.errors import InfeasibleError
from trusstopo.models import sizing
from trusstopo.rules.rule import CHECK_TOLERANCE
from trusstopo.structure.loading import Loading
from trusstopo.structure.truss import Truss, resisted, spans

SLACK = 1e-12  # the share of its stiffness that a slack cable keeps, so that it can come taut again
CHANGES = 50  # of the set of slack cables


def _with_cables(truss: Truss, case: int, loads: Array, cables: Array) -> Response:
    """Analyse one case, until the set of slack cables no longer changes."""
    imposed = imposed_on(truss)
    imposed = imposed and imposed.of_cases(slice(case, case + 1))
    free_stretches = 0.0 if imposed is None else imposed.strains[0] * truss.lengths
    slack = np.zeros(len(cables), bool)
    for _ in range(CHANGES):
        springs = np.where(slack, SLACK, 1.0) * truss.springs
        stiffness = Stiffness(truss.nodes, truss.restraints, truss.bars, springs)
        response = stiffness.respond_with(loads[None], imposed)
        stretches = dots(spans(response.displacements[0], truss.bars), truss.directions)
        shortened = cables & (stretches < free_stretches)
        if (shortened == slack).all():
            break
        slack = shortened
    return response._replace(forces=np.where(cables, response.forces.clip(min=0), response.forces))


def _elastic(truss: Truss, loads: Array) -> Truss:
    cables = truss.materials.limits[1] == 0
    if not cables.any():
        return sizing.elastic(truss, loads)
    responses = [_with_cables(truss, *case, cables) for case in enumerate(loads)]
    forces = np.concatenate([each.forces for each in responses])
    displacements = np.concatenate([each.displacements for each in responses])
    return replace(truss, forces=forces, displacements=displacements)


def elastic(truss: Truss) -> Truss:
    return _elastic(truss, truss.loads)


def without_yielding(truss: Truss) -> Truss:
    """Analyse a plastic truss under the loads that its forces balance. The slight rest that the
    check allows would drive its thinnest bars far away."""
    is_loaded = truss.restraints.free(truss.loads).any(axis=(1, 2), keepdims=True)
    return _elastic(truss, is_loaded * resisted(truss.nodes, truss.bars, truss.forces))


def carried(truss: Truss) -> Array:
    """Tell for each case whether the forces balance the loads."""
    return imbalances(truss) <= CHECK_TOLERANCE


def require_carried(truss: Truss, causes: Sequence[str] = ()) -> None:
    if not (is_carried := carried(truss)).all():
        case = is_carried.argmin()
        node = np.abs(truss.residuals[case]).max(axis=1).argmax()
        text = f"in case '{truss.ground.cases[case]}' the truss is a mechanism"
        raise InfeasibleError(". ".join([f"{text}: node {node + 1} is not held", *causes]))


def in_service(truss: Truss, stated: Loading) -> Truss | None:
    """Analyse the truss in the cases that were set aside, if it carries them. `stated` is the
    problem's own loading, since a refined truss may lack a node that they load."""
    aside = truss.ground.loading.aside
    if aside is None:
        return None
    served = elastic(
        replace(truss, ground=replace(truss.ground, loading=aside), displacements=None)
    )
    loads = stated.forces[[stated.cases.index(case) for case in aside.cases]]
    whole = np.count_nonzero(aside.forces, axis=(1, 2)) == np.count_nonzero(loads, axis=(1, 2))
    return served.in_cases(np.flatnonzero(whole & carried(served)))
