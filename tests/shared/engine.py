"""The engine as SciPy calls it, and a constraint to give it."""

import numpy as np
from scipy import optimize
from scipy.optimize import NonlinearConstraint

import trusstopo


def minimize(fun, x0, method="default", **given):
    return optimize.minimize(
        fun, x0, method=trusstopo.engine.minimize, options={"method": method}, **given
    )


def disc(form=np.array):
    return NonlinearConstraint(
        lambda x: x @ x,
        -np.inf,
        2,
        lambda x: form(2 * x[None]),
        lambda x, y: form(2 * y[0] * np.eye(len(x))),
    )
