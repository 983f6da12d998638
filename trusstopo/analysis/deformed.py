"""Equilibrium on the deformed truss: large displacements, with small strains.

    force of a bar      N = E A (l - L) / L         l is its length as deformed, and d its direction
    tangent stiffness   (E A / L) d dᵀ + (N / l) (I - d dᵀ)

The loads keep their directions, and grow from zero in steps that cannot pass over a limit point.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.linalg import LinAlgError

from trusstopo.analysis.operators import Freedoms
from trusstopo.arrays import Array, distinct_places, dots, norms
from trusstopo.linalg.cholesky import Cholesky
from trusstopo.structure.truss import Truss, spans

# A shallow arch snaps at 0.19 of the load at which its forces alone would buckle it. So a step is
# taken only if the truss would stay stable under this many times the step's change of forces.
CAUTION = 6.0
LEAST_STEP = 2e-5  # of the loads; where none so long can be taken, the truss is at its limit
ITERATIONS = 14
CONTRACTION = 0.6  # of the work of the residual, that an iteration with a fixed matrix must reach
ACCURACY = 1e-20  # of the loads' work, for that of the residual
ROUNDING = 1e-14  # likewise, where it stops falling
DENSE_ENTRIES = 100_000


class State(NamedTuple):
    reached: float  # the share of the loads that is carried; below 1, that is the limit load
    moves: Array  # of the freedoms
    forces: Array


class Deformed:
    """A truss that is no mechanism. `spans` are its bars' vectors without load, which an
    imperfection changes."""

    def __init__(self, truss: Truss) -> None:
        ground = truss.ground
        bars = truss.bars
        used = np.bincount(bars.ravel(), minlength=len(ground.nodes)) > 0
        self.freedoms = freedoms = Freedoms(ground.restraints, used, ground.nodes, 1)
        self.spans = spans(ground.nodes, bars)
        self.rigidities = ground.material.modulus * truss.areas
        # What each of a bar's end freedoms adds to its span, as (bars, 2 × axes, axes).
        signs = freedoms.sign[0, bars] * np.array([-1.0, 1.0])[:, None]
        ends = ground.restraints.frames(bars) * signs[..., None]
        self._ends = ends.reshape(len(bars), -1, ground.axes)
        rows = freedoms.row[0, bars].reshape(len(bars), -1)
        count = freedoms.count
        bar, end, axis = np.nonzero(self._ends)
        apart = sp.csr_array(
            (self._ends[bar, end, axis], (bar * ground.axes + axis, rows[bar, end])),
            shape=(self.spans.size, count),
        )
        self._apart = apart.toarray() if self.spans.size * count < DENSE_ENTRIES else apart
        free = signs.reshape(rows.shape) != 0
        self._lower = free[:, :, None] & free[:, None] & (rows[:, :, None] >= rows[:, None])
        keys = (rows[:, None] * count + rows[:, :, None])[self._lower]
        keys, self._slots = distinct_places(keys)
        starts = np.searchsorted(keys, np.arange(count + 1) * count)
        lower = sp.csc_array((np.ones(len(keys)), keys % count, starts), shape=(count, count))
        self._cholesky = Cholesky(lower, freedoms.blocks)

    def _differences(self, moves: Array) -> Array:
        """From (..., freedoms) to the change of each bar's span, as (..., bars, axes)."""
        return (self._apart @ moves.T).T.reshape(*moves.shape[:-1], *self.spans.shape)

    def _strained(self, spans: Array, moves: Array) -> tuple[Array, Array]:
        """The bars' spans as deformed, and their forces."""
        change = self._differences(moves)
        now = spans + change
        before = norms(spans)
        stretch = dots(change, spans + now) / (norms(now) + before)  # which loses no digits
        return now, self.rigidities * stretch / before

    def _resisted(self, now: Array, forces: Array) -> Array:
        pulls = now * (forces / norms(now))[..., None]
        return (self._apart.T @ pulls.reshape(*forces.shape[:-1], -1).T).T

    def _is_stable(self, spans: Array, now: Array, forces: Array) -> bool:
        """Factorises the tangent stiffness, and tells whether it is positive definite."""
        lengths = norms(now)
        sideways = forces / lengths
        along = (self.rigidities / norms(spans) - sideways) / lengths**2
        own = along[:, None, None] * now[:, :, None] * now[:, None]
        own += sideways[:, None, None] * np.eye(now.shape[1])
        entries = (self._ends @ own @ self._ends.swapaxes(1, 2))[self._lower]
        try:
            self._cholesky.factor(np.bincount(self._slots, entries))
        except LinAlgError:
            return False
        return True

    def is_stable(self, forces: Array) -> bool:
        """Whether the undeformed truss has a buckling factor above 1 under these forces."""
        return self._is_stable(self.spans, self.spans, forces)

    def influences(self) -> Iterator[Array]:
        """For each bar in turn, the force that it takes from unit loads that pull the ends of
        each bar apart along each axis, as (bars, axes). The analysis is linear."""
        self.is_stable(np.zeros(len(self.spans)))
        springs = self.rigidities / norms(self.spans)
        for bar in range(len(springs)):  # by reciprocity, from a pull in that bar alone
            pulls = np.where(np.arange(len(springs)) == bar, springs, 0.0)
            yield self._differences(self._cholesky.solve(self._resisted(self.spans, pulls)))

    def _newton(self, spans: Array, loads: Array, moves: Array) -> Array | None:
        """The moves that balance the loads; None unless each iterate on the way is stable."""
        before = np.inf
        for _ in range(ITERATIONS):
            now, forces = self._strained(spans, moves)
            if not self._is_stable(spans, now, forces):
                return None
            residual = loads - self._resisted(now, forces)
            change = self._cholesky.solve(residual)
            moves = moves + change
            error = change @ residual / abs(loads @ moves)
            if error < ACCURACY or before / 2 < error < ROUNDING:
                return moves
            before = error
        return None

    def _step(
        self, spans: Array, loads: Array, state: State, rate: Array, to: float
    ) -> State | None:
        """`rate` is that of the moves by the share of the loads."""
        now = self._strained(spans, state.moves)[0]
        ahead = (to - state.reached) * rate

        def is_safe(change: Array) -> bool:
            return self._is_stable(spans, now, state.forces + CAUTION * change)

        stretch = dots(self._differences(ahead), now) / norms(now)
        if not is_safe(self.rigidities * stretch / norms(spans)):
            return None
        moves = self._newton(spans, to * loads, state.moves + ahead)
        if moves is None:
            return None
        forces = self._strained(spans, moves)[1]
        return State(to, moves, forces) if is_safe(forces - state.forces) else None

    def follow(self, loads: Array, spans: Array | None = None) -> State:
        """Up to the loads, given at the freedoms, or to the limit point before them."""
        spans = self.spans if spans is None else spans
        state = State(0.0, np.zeros(len(loads)), np.zeros(len(spans)))
        if not loads.any():
            return state._replace(reached=1.0)
        step = 1.0
        while state.reached < 1 and self._is_stable(spans, *self._strained(spans, state.moves)):
            rate = self._cholesky.solve(loads)
            while not (
                ahead := self._step(spans, loads, state, rate, min(state.reached + step, 1))
            ):
                step /= 2
                if step < LEAST_STEP:
                    return state
            state = ahead
            step *= 1.5
        return state

    def imperfect(self, loads: Array, perfect: State, changes: Array) -> list[State]:
        """For each change of the spans, as (imperfections, bars, axes). Most lie so near to the
        perfect truss that its matrix serves them all; any other is followed from zero."""
        all_spans = self.spans + changes
        self._is_stable(self.spans, *self._strained(self.spans, perfect.moves))
        moves = np.tile(perfect.moves, (len(changes), 1))
        errors = np.full(len(changes), np.inf)
        going = np.arange(len(changes))
        while len(going):
            residuals = loads - self._resisted(*self._strained(all_spans[going], moves[going]))
            steps = np.array([self._cholesky.solve(residual) for residual in residuals])
            found = dots(steps, residuals) / abs(loads @ perfect.moves)
            falls = found < CONTRACTION * errors[going]
            errors[going] = found
            moves[going] += steps
            going = going[falls & (found > ACCURACY)]
        forces = self._strained(all_spans, moves)[1]
        return [
            State(1.0, moves[k], forces[k])
            if error < ROUNDING
            else self.follow(loads, all_spans[k])
            for k, error in enumerate(errors)
        ]
