"""The figures that a result reports, beside those that the judge works out."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from verification.stated_units import reported_mass
from verification.structure import Structure

ROUNDING = 1e-6  # of two solutions of one ill-conditioned system, over its largest value


def _error(theirs: Any, own: NDArray, scale: float) -> float:
    return float(np.abs(theirs - own).max() / (ROUNDING * scale + 1e-300))


def _states(s: Structure, result: Any) -> dict[str, float]:
    """Each reported case beside the nearest position or pattern of its combination."""
    states = []
    for case in s.cases() + s.cases("service"):
        actions = s.actions(case)
        moves, forces = s.respond(actions)
        states.append((case.name, forces, moves, -s.unbalanced(actions.loads, forces)))
    if not states:
        return {}
    force, move = (max(np.abs(state[k]).max() for state in states) for k in (1, 2))
    worst = np.zeros(3)
    for k, name in enumerate(result.cases):
        errors = [
            [
                _error(result.forces[:, k], forces, force),
                _error(result.displacements[k], moves, move),
                _error(result.reactions[k], reactions, force),
            ]
            for own, forces, moves, reactions in states
            if name.startswith(own)
        ]
        worst = np.maximum(worst, min(errors, key=sum, default=np.inf))
    return dict(zip(("reported forces", "reported displacements", "reported reactions"), worst))


def reported(s: Structure, tables: dict[str, Any], result: Any) -> dict[str, float]:
    """Each difference, over what rounding may cause."""
    shares = _states(s, result)
    if s.masses.any():
        mass = s.masses.sum() / reported_mass(tables)
        shares["reported mass"] = _error(result.mass, mass, mass)
    if factors := [
        own[0][0] for case in s.cases() if (own := s.buckling(s.respond(s.actions(case))[1]))
    ]:
        # Its inverse, since a truss with no struts has a factor that is infinite but for rounding.
        inverse = 1 / min(factors)
        shares["reported stability"] = _error(1 / result.stability.min(), inverse, max(inverse, 1))
    if result.frequencies is not None and len(result.frequencies):
        lowest = s.frequencies()[0]
        shares["reported frequency"] = _error(result.frequencies[0], lowest, lowest)
    return shares
