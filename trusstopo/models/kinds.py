"""The four models: their names, what each needs and what each can honour."""

import numpy as np

from trusstopo.errors import InputError, suggestion
from trusstopo.structure.ground import GroundStructure

MODELS = ("compliance", "stress", "implicit", "plastic")
ALIASES = {"1": "compliance", "2": "stress", "3": "implicit"}
STIFFNESS_MODELS = ("compliance", "implicit")  # these minimise compliance, the others volume


def model_name(word: object) -> str:
    name = str(int(word) if isinstance(word, float) and word.is_integer() else word).strip().lower()
    name = ALIASES.get(name, name)
    if name not in MODELS:
        raise InputError(f"unknown model '{word}'; {suggestion(name, (*MODELS, *ALIASES))}")
    return name


def require_support(ground: GroundStructure, model: str) -> None:
    """Raise if the model lacks a value or is given an option that it cannot honour."""
    faults = []
    limited = ground.displacement_limits is not None
    options = {
        "design.gravity": (ground.weight is not None, ("stress", "plastic")),
        "design.joint_cost": (ground.joint_cost > 0, ("stress", "plastic")),
        "displacement_limits": (limited, ("stress",)),
    }
    for key, (given, able) in options.items():
        if given and model not in able:
            others = " or ".join(f"'{name}'" for name in able)
            faults.append(f"{key}: the {model} model cannot honour this; use model {others}")
    if model in STIFFNESS_MODELS:
        missing = {"material.young": ground.young is None, "design.volume": ground.volume is None}
    else:
        ids = ground.candidates.all() if ground.groups else np.zeros(1, int)
        missing = {
            "material.tension": bool(np.isnan(ground.limits(ids)).any()),
            "material.young": model == "stress" and limited and ground.young is None,
        }
    faults += [
        f"{key}: missing; the {model} model needs it" for key, gone in missing.items() if gone
    ]
    if faults:
        raise InputError(*faults)


def require_refinable(ground: GroundStructure, model: str) -> None:
    if model != "plastic" and len(ground.cases) > 1:
        raise InputError(
            f"the {model} model can be refined with one load case only; "
            f"with {len(ground.cases)} cases use model 'plastic', "
            "which takes no displacement limits"
        )
