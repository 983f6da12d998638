"""The chain rule: from rules on a truss's quantities v to a program in some unknowns x.

    S = ∂(rows)/∂v    from the rules               Jacobian   S T
    T = ∂v/∂x         from the unknowns            Hessian    Tᵀ (C + Cᵀ) T

C holds the rules' curvature in v, and the curvature of v(x) itself, weighted by Sᵀy.
"""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
import scipy.sparse as sp

from trusstopo.arrays import Array
from trusstopo.engine.nonlinear.program import Program
from trusstopo.models.local.sparsity import SparsityPattern, weighted_rows
from trusstopo.rules.terms import Block, Context, Quantities, Term


class Unknowns(ABC):
    """A choice of unknowns x, within `lower` and `upper`."""

    context: Context
    lower: Array
    upper: Array

    @property
    @abstractmethod
    def varying(self) -> list[Array]:
        """These slots hold the quantities that depend on x."""

    @abstractmethod
    def quantities(self, x: Array) -> Quantities: ...

    @abstractmethod
    def tangent(self, now: Quantities) -> Any:
        """Return T, sparse or dense."""

    @abstractmethod
    def curvature(self, now: Quantities, weights: Array) -> list[Block]:
        """Return C as a term does, for the sum of all the quantities with these weights."""

    def live(self) -> Array:
        live = np.zeros(self.context.slots, bool)
        live[np.concatenate(self.varying, axis=None)] = True
        return live


class LocalProgram:
    """This minimises the one row of `objective`, subject to the rows of the other terms."""

    def __init__(self, unknowns: Unknowns, objective: Term, terms: list[Term]) -> None:
        self.unknowns = unknowns
        self.terms = [objective, *terms]
        self.starts = np.cumsum([0, *(term.count for term in self.terms)])
        live = unknowns.live()
        self._slopes = SparsityPattern(np.ones(self.starts[-1], bool), live)
        self._curvature = SparsityPattern(live, live)
        self._x = np.full(1, np.nan)
        lower, upper = np.empty((2, self.starts[-1]))
        for term, first, last in zip(self.terms, self.starts, self.starts[1:]):
            lower[first:last] = term.lower
            upper[first:last] = term.upper
        self.program = Program(
            objective=lambda x: float(self._values(x)[0]),
            gradient=self._gradient,
            constraints=lambda x: self._values(x)[1:],
            jacobian=lambda x: self._derivatives(x)[1:],
            hessian=self._hessian,
            size=len(unknowns.lower),
            lower=np.concatenate([unknowns.lower, lower[1:]]),
            upper=np.concatenate([unknowns.upper, upper[1:]]),
        )

    def _values(self, x: Array) -> Array:
        if not np.array_equal(x, self._x):
            self._now = self.unknowns.quantities(x)
            self._rows = np.concatenate([term.values(self._now) for term in self.terms], axis=None)
            self._x = x.copy()
            self._jacobian = None
        return self._rows

    def _derivatives(self, x: Array) -> Any:
        self._values(x)
        if self._jacobian is None:
            blocks = [term.slopes(self._now) for term in self.terms]
            self._by_slots = self._slopes.matrix(blocks, self.starts)
            self._tangent = self.unknowns.tangent(self._now)
            self._jacobian = self._by_slots @ self._tangent
        return self._jacobian

    def _gradient(self, x: Array) -> Array:
        row = self._derivatives(x)[:1]
        return (row if isinstance(row, np.ndarray) else row.toarray())[0]

    def _congruence(self, curvature: sp.csr_array) -> Any:
        """Return Tᵀ C T. Rules put the response's slots in C's columns, so few rows count."""
        product = curvature @ self._tangent
        if not isinstance(product, np.ndarray):
            return self._tangent.T @ product
        rows = np.searchsorted(curvature.indptr, curvature.nnz)
        return self._tangent[:rows].T @ product[:rows]

    def _hessian(self, x: Array, weight: float, y: Array) -> Any:
        self._derivatives(x)
        weights = np.append(weight, -y)
        blocks = [
            term.curvature(self._now, weights[first:last])
            for term, first, last in zip(self.terms, self.starts, self.starts[1:])
        ]
        blocks.append(self.unknowns.curvature(self._now, weighted_rows(self._by_slots, weights)))
        half = self._congruence(self._curvature.matrix(blocks))
        hessian = half + half.T
        for term, first, last in zip(self.terms, self.starts, self.starts[1:]):
            if coupled := term.couplings(self._now, weights[first:last]):
                rows = coupled[0] @ self._tangent
                hessian = hessian + (rows.T * coupled[1]) @ rows
        return hessian
