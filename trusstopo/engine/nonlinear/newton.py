"""The Newton system of every method, made symmetric and reduced (Canelas 2005, section 3.2.3).

    [ B      -∇gᵀ   -∇hᵀ ] [ dx ]   [ a ]        B     the Hessian of the Lagrangian, or a stand-in
    [ Λ ∇g    G          ] [ dλ ] = [ b ]        Λ, G  positive diagonals, from the linearised
    [ ∇h                 ] [ dμ ]   [ c ]              complementarity

With w = Λ/G, the bounds on a variable only add their w to the diagonal of B, and both sides of a
range share one row. What is factorised has a row for each variable and each constraint:

    [ B + diag(Σw) + δ    Jᵀ     ]      (J is the Jacobian of the constraints)
    [ J                  -1/Σw   ]      (-1/Σw is a tiny constant for an equality)

δ is the least shift that gives the matrix the inertia of a minimum (Wächter and Biegler 2006).
"""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.linalg import LinAlgError

from trusstopo.arrays import Array
from trusstopo.engine.nonlinear.program import Point, Program, Stalled
from trusstopo.linalg.indefinite import Symmetric

SOFT_EQUALITY = 1e-12  # lets dependent equalities through
LARGEST_SHIFT = 1e30


class Step(NamedTuple):
    x: Array
    lam: Array
    mu: Array

    def plus(self, other: "Step", weight: float = 1.0) -> "Step":
        return Step(*(part + weight * more for part, more in zip(self, other)))


class NewtonSystem:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.factors = Symmetric()
        self.rows = np.union1d(program.sides[0][~program.is_bound], program.equal)
        self.shift = 0.0
        self._last_shift = 0.0
        self.softness = SOFT_EQUALITY

    def _matrix(self, hessian: Any, jacobian: sp.coo_array, diagonal: Array) -> Any:
        total = len(diagonal)
        if isinstance(hessian, np.ndarray):
            rows = jacobian.toarray()
            matrix = np.block([[hessian, rows.T], [rows, np.zeros((len(rows), len(rows)))]])
            matrix[np.diag_indices(total)] += diagonal
            return matrix
        # Joined as triplets, because a sum of sparse matrices drops zeros and changes the pattern.
        each = np.arange(total)
        below = jacobian.row + self.program.size
        rows = np.r_[hessian.row, below, jacobian.col, each]
        columns = np.r_[hessian.col, jacobian.col, below, each]
        values = np.r_[hessian.data, jacobian.data, jacobian.data, diagonal]
        return sp.csc_array((values, (rows, columns)), shape=(total, total))

    def factor(self, point: Point, hessian: Any, lam: Array, g: Array) -> None:
        """Factorise the system whose diagonals Λ and G are `lam` and `g`."""
        program = self.program
        size = program.size
        rows = self.rows
        self.g = g
        self.w = lam / g
        self.total = program.summed(self.w).clip(min=1e-100)
        barrier = np.where(self.total > 1e-100, self.total, 0.0)[:size]
        stack = sp.vstack([sp.eye_array(size, format="csr"), point.jacobian], format="csr")
        jacobian = stack[rows].tocoo()
        hessian = hessian.tocoo() if sp.issparse(hessian) else hessian
        is_equality = np.isin(rows, program.equal)
        self.shift = 0.0
        while self.shift < LARGEST_SHIFT:
            below = np.where(is_equality, self.softness, 1 / self.total[rows])
            matrix = self._matrix(hessian, jacobian, np.r_[barrier + self.shift, -below])
            try:
                negatives = self.factors.factor(matrix, definite=len(rows) == 0)
            except LinAlgError:
                negatives = -1
            if negatives == len(rows):
                self._last_shift = self.shift or self._last_shift
                return
            if self.shift == 0:
                self.shift = max(self._last_shift / 3, 1e-20) if self._last_shift else 1e-4
                continue
            self.shift *= 8 if self._last_shift else 100
            if negatives < len(rows):  # a shift does not cure this; dependent rows cause it
                self.softness = min(100 * self.softness, 1e-8)
        raise Stalled("the Newton system cannot be factorised")

    def solve(self, a: Array | float, b: Array | float, c: Array | float) -> Step:
        program = self.program
        size = program.size
        places, signs, _ = program.sides
        scaled = b / self.g
        pull = program.summed(signs * scaled)
        wanted = pull / self.total
        wanted[program.equal] = c
        solution = self.factors.solve(np.r_[a + pull[:size], wanted[self.rows]])
        dx = solution[:size]
        net = np.zeros(len(program.lower))
        net[self.rows] = -solution[size:]
        change = np.r_[dx, (wanted - net / self.total)[size:]]
        return Step(dx, scaled - self.w * signs * change[places], net[program.equal])
