"""Refuse at once a solve that cannot fit in memory."""

from contextlib import suppress

import psutil

from trusstopo.errors import InputError
from trusstopo.linalg import cgroups
from trusstopo.models.convex.adding import needs_rounds
from trusstopo.models.convex.formulations import Formulation


def available() -> float:
    """Return the bytes that this process may still take, under any cap on it or its container."""
    room = [float(psutil.virtual_memory().available)]
    with suppress(ImportError):
        import resource

        cap = resource.getrlimit(resource.RLIMIT_AS)[0]
        if cap != resource.RLIM_INFINITY:
            room.append(cap - psutil.Process().memory_info().vms)
    room.append(cgroups.memory_limit() - psutil.Process().memory_info().rss)
    return min(room)


def estimate(formulation: Formulation, share: float = 1.0) -> float:
    """Return the bytes for the factor and the active bars, to within a factor of two. The figures
    are fitted to solves on grids. `share` is the part of the structure that symmetry leaves."""
    ground = formulation.ground
    nodes = share * len(ground.nodes)
    axes = ground.axes
    cases = len(ground.cases)
    bars = (6 + 3 * axes) * nodes if needs_rounds(ground) else share * ground.candidates.count
    per_node, fitted_at, power = (800, 3300, 0.35) if axes == 2 else (2200, 3800, 0.5)
    sparse = per_node * nodes * (nodes / fitted_at) ** power
    # Listed bars may be far fewer than those of a grid.
    factor = min(sparse * min(1.0, (bars / nodes / 12) ** 2), (axes * nodes) ** 2 / 2) * cases**2
    width = 2 * axes * cases * 2 ** len(ground.mirrors)
    together = 20 * factor + bars * 40 * width**2 / 2 ** len(ground.mirrors)
    case_by_case = 10 * (bars**2 + cases * (axes * nodes) ** 2)
    return min(together, case_by_case) + 2000 * bars * cases


def require_memory(formulation: Formulation) -> None:
    room = available()
    ground = formulation.ground
    if estimate(formulation) <= room:
        return
    # Looking for symmetry takes time, so it is skipped where even that could not help.
    needed = estimate(formulation, 0.5**ground.axes)
    needed = estimate(formulation, 0.5 ** len(formulation.exact) if needed <= room else 1.0)
    if needed > room:
        cases = f" or the {len(ground.cases)} load cases" if len(ground.cases) > 1 else ""
        raise InputError(
            f"this solve needs about {needed / 1e9:,.1f} GB of memory and {room / 1e9:,.1f} GB is "
            f"free; reduce the {len(ground.nodes):,} nodes{cases}"
        )
