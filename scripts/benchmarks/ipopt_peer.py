"""IPOPT, called with the same SciPy-style problem that our engine gets."""

from types import SimpleNamespace
from typing import Any

import cyipopt
import numpy as np
import scipy.sparse as sp


def ipopt(problem: dict[str, Any], sparse: bool = False, **options: Any) -> SimpleNamespace:
    """`problem` has fun, x0, jac, hess, bounds and at most one NonlinearConstraint."""
    x0, (rows,) = problem["x0"], problem.get("constraints") or [None]
    size = len(x0)
    lower = sp.tril(problem["hess"](x0)).coords if sparse else np.tril_indices(size)
    iterations = []

    def hessian(x: Any, y: Any, weight: float) -> Any:
        if sparse:
            return weight * sp.tril(problem["hess"](x)).data
        return (weight * problem["hess"](x) + (rows.hess(x, y) if rows else 0))[lower]

    callbacks = SimpleNamespace(
        objective=problem["fun"],
        gradient=problem["jac"],
        constraints=rows.fun if rows else lambda x: np.zeros(0),
        jacobian=lambda x: rows.jac(x).ravel() if rows else np.zeros(0),
        hessian=hessian,
        hessianstructure=lambda: lower,
        intermediate=lambda mode, count, *rest: iterations.append(count),
    )
    limits = (rows.lb, rows.ub) if rows else ([], [])
    bounds = (np.broadcast_to(side, size) for side in (problem["bounds"].lb, problem["bounds"].ub))
    solver = cyipopt.Problem(size, len(limits[0]), callbacks, *bounds, *limits)
    for key, value in {"print_level": 0, "sb": "yes", **options}.items():
        solver.add_option(key, value)
    x, info = solver.solve(x0)
    return SimpleNamespace(
        x=x,
        fun=info["obj_val"],
        success=info["status"] in (0, 1),
        nit=max(iterations, default=0),
        multipliers=[-info["mult_g"]] if rows else [],
        bound_multipliers=info["mult_x_L"] - info["mult_x_U"],
    )
