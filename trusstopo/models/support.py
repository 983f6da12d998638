"""Checks that a model can take a problem."""

from collections.abc import Callable, Iterator

import numpy as np

from trusstopo.errors import InputError
from trusstopo.models.kinds import MODELS, Model
from trusstopo.rules.displacement import Displacement
from trusstopo.rules.stability import Rigidity
from trusstopo.structure.candidates import ListedBars
from trusstopo.structure.ground import GroundStructure, point_text

MOST_NAMED = 6


def _options(ground: GroundStructure) -> Iterator[tuple[str, Callable[[Model], bool]]]:
    """Yield each option in use that some model cannot take, with a test for those that can."""
    if ground.loading.weights is not None:
        yield "design.gravity", lambda model: not model.stiffest
    if ground.loading.weights is not None and ground.properties.differ_in_density:
        yield "design.gravity with several densities", lambda model: model.honours(Rigidity)
    if ground.properties.differ_in_modulus:
        yield (
            "groups.material with another modulus",
            lambda model: model.honours(Rigidity) or not model.elastic,
        )
    if ground.properties.joint_cost > 0:
        yield "design.joint_cost", lambda model: not model.stiffest
    if ground.properties.have_cables:
        yield "groups: compression = 0, for cables that go slack", lambda model: not model.elastic
    # A model may leave out the rules of a problem that is written for `design`.
    is_for_design = ground.stated or ground.loading.strength < len(ground.cases)
    if ground.loading.limits is not None and not is_for_design:
        yield Displacement.key, lambda model: model.honours(Displacement)


def left_out(ground: GroundStructure, model: Model) -> list[str]:
    """Return the keys of the problem's rules that the model does not honour."""
    if model.honours(Rigidity):
        return []
    loading = ground.loading
    given = {
        Displacement.key: None if model.honours(Displacement) else loading.limits,
        "supports.stiffness (they are taken as rigid)": ground.restraints.springs,
        "loads.temperature": loading.temperatures,
        "loads.displacement": loading.settlements,
        "densities (it goes by volume)": ground.properties.differ_in_density or None,
    }
    return [*(key for key, value in given.items() if value is not None), *ground.stated]


def require_support(ground: GroundStructure, model: Model) -> None:
    """Raise if the model lacks a value or is given an option that it cannot honour."""
    faults = []
    for key, takes in _options(ground):
        if not takes(model):
            others = " or ".join(f"'{name}'" for name, other in MODELS.items() if takes(other))
            mend = f"use model {others}" if others else "use `trusstopo design`"
            faults.append(f"{key}: the {model.name} model cannot honour this; {mend}")
    missing = dict.fromkeys(key for rule in model.stated(ground) for key in rule.missing(ground))
    faults += [f"{key}: missing; the {model.name} model needs it" for key in missing]
    if not (faults or ground.idealised.has_work or model.honours(Rigidity)):
        faults.append(f"loads: missing; the {model.name} model needs some. Try `trusstopo design`")
    if faults:
        raise InputError(*faults)


def require_attached(ground: GroundStructure) -> None:
    """Raise if a load acts where no listed bar reaches."""
    if not isinstance(ground.candidates, ListedBars):
        return
    is_loaded = ground.restraints.free(ground.loading.for_strength().forces).any(axis=(0, 2))
    loose = np.setdiff1d(np.flatnonzero(is_loaded), ground.candidates.pairs)
    if (loose >= len(ground.nodes) - ground.added_nodes).any():
        points = ", ".join(map(point_text, ground.nodes[loose[:MOST_NAMED]]))
        more = f" and {len(loose) - MOST_NAMED} more" if len(loose) > MOST_NAMED else ""
        raise InputError(
            f"loads: no listed bar reaches the loaded points {points}{more}. Those of divisions "
            "are new nodes; remove divisions, so that the load goes to the joints on its line, or "
            "list bars to them"
        )


def require_refinable(ground: GroundStructure, model: Model) -> None:
    loading = ground.loading.for_solving(model.honours(Displacement))
    if model.elastic and (len(loading.cases) > 1 or loading.switches):
        raise InputError(
            f"the {model.name} model can be refined with one load case only; "
            "with several cases use model 'plastic', "
            "which takes no displacement limits"
        )
