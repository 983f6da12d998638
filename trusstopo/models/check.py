"""The independent check. It sees a truss and its problem, and nothing that a solver built."""

import numpy as np

from trusstopo.models.kinds import Model
from trusstopo.structure.truss import Truss


def faults(truss: Truss, model: Model) -> list[str]:
    """Return every way in which the truss breaks the rules that the model honours."""
    if not (len(truss.ids) and np.isfinite(truss.forces).all() and (truss.areas > 0).all()):
        return ["the areas or forces are not usable numbers"]
    return [fault for rule in model.stated(truss.ground) for fault in rule.faults(truss)]
