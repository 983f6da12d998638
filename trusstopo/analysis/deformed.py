"""Equilibrium on the deformed truss: large displacements, with small strains.

    force of a bar      N = E A ((l - L) / L - α ΔT)    l is its deformed length, d its direction
    tangent stiffness   (E A / L) d dᵀ + (N / l) (I - d dᵀ)

The loads keep their directions, and grow from zero in steps that cannot pass over a limit point.
Temperature and settlement grow with them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError

from trusstopo.analysis.assembly import Assembly, LowerTriangle
from trusstopo.analysis.imposed import Imposed
from trusstopo.arrays import Array, dots, norms
from trusstopo.linalg.cholesky import Cholesky
from trusstopo.structure.truss import Truss, remembered, spans

# A shallow arch snaps at 0.19 of the load at which its forces alone would buckle it. So a step is
# taken only if the truss would stay stable under this many times the step's change of forces.
CAUTION = 6.0
# Temperature and settlement can flatten an arch without any force. So with them a step must also
# end with each bar within this angle of where it was predicted to be.
ASTRAY = 1e-3
LEAST_STEP = 2e-5  # of the loads; where none so long can be taken, the truss is at its limit
ITERATIONS = 14
CONTRACTION = 0.6  # of the work of the residual, that an iteration with a fixed matrix must reach
ACCURACY = 1e-20  # of the loads' work, for that of the residual
STALLED_ACCURACY = 1e-14  # likewise, where it stops falling
DENSE_ENTRIES = 100_000


class State(NamedTuple):
    reached: float  # the share of the loads that is carried; below 1, that is the limit load
    u: Array  # the displacements of the freedoms
    forces: Array


class Actions(NamedTuple):
    """One case's loads at the freedoms, and what it imposes on the bars as in `Imposed`."""

    loads: Array
    strains: Array | float = 0.0
    offsets: Array | float = 0.0

    def times(self, factor: float) -> "Actions":
        return Actions(factor * self.loads, factor * self.strains, factor * self.offsets)


class Deformed:
    """A truss that is no mechanism. `spans` are its bars' vectors without load, which an
    imperfection changes."""

    def __init__(self, truss: Truss) -> None:
        self.assembly = assembly = Assembly(truss.restraints, truss.bars)
        self.spans = spans(truss.nodes, truss.bars)
        self.rigidities = truss.materials.moduli * truss.areas
        apart = assembly.differences.T
        self._apart = apart.toarray() if self.spans.size * assembly.count < DENSE_ENTRIES else apart
        self._tangent = LowerTriangle(assembly)
        self._cholesky = Cholesky(self._tangent.pattern, assembly.blocks)

    def _differences(self, u: Array) -> Array:
        """Turn (..., freedoms) into the change of each bar's span, as (..., bars, axes)."""
        return (self._apart @ u.T).T.reshape(*u.shape[:-1], *self.spans.shape)

    def actions(self, loads: Array, imposed: Imposed | None) -> Actions:
        """Gather one case's loads at the joints and its imposed deformations."""
        loads = self.assembly.reduced(loads)
        return Actions(loads, imposed.strains, imposed.offsets) if imposed else Actions(loads)

    def _strained(self, spans: Array, u: Array, actions: Actions) -> tuple[Array, Array]:
        """Return the bars' spans as deformed, and their forces."""
        change = self._differences(u) + actions.offsets
        now = spans + change
        before = norms(spans)
        stretch = dots(change, spans + now) / (norms(now) + before)  # which loses no digits
        return now, self.rigidities * (stretch - actions.strains * before) / before

    def _locked(self, spans: Array, now: Array, actions: Actions) -> Array:
        """Return the forces that the imposed deformations would add with the freedoms locked."""
        stretch = (actions.offsets * now).sum(axis=-1) / norms(now)
        return self.rigidities * (stretch / norms(spans) - actions.strains)

    def _work(self, actions: Actions, u: Array) -> float:
        """Return the size of the work that the actions do, against which errors are measured."""
        locked = self._locked(self.spans, self.spans, actions)
        return abs(actions.loads @ u) + locked**2 @ (norms(self.spans) / self.rigidities)

    def _residual(self, actions: Actions, u: Array, now: Array, forces: Array) -> Array:
        residual = actions.loads - self._resisted(now, forces)
        if self.assembly.restraints.springs is None:
            return residual
        return residual - u @ self.assembly.support_stiffness

    def _resisted(self, now: Array, forces: Array) -> Array:
        pulls = now * (forces / norms(now))[..., None]
        return (self._apart.T @ pulls.reshape(*forces.shape[:-1], -1).T).T

    def _is_stable(self, spans: Array, now: Array, forces: Array) -> bool:
        """Factorise the tangent stiffness, and tell whether it is positive definite."""
        lengths = norms(now)
        sideways = forces / lengths
        along = (self.rigidities / norms(spans) - sideways) / lengths**2
        blocks = along[:, None, None] * now[:, :, None] * now[:, None]
        blocks += sideways[:, None, None] * np.eye(now.shape[1])

        try:
            self._cholesky.factor(self._tangent.values(blocks))
        except LinAlgError:
            return False
        return True

    def is_stable(self, forces: Array) -> bool:
        """Tell whether the undeformed truss has a buckling factor above 1 under these forces."""
        return self._is_stable(self.spans, self.spans, forces)

    def influences(self, bars: Array) -> Iterator[Array]:
        """Yield for each of these bars the force that it takes from unit loads that pull the ends
        of each bar apart along each axis, as (bars, axes). The analysis is linear."""
        self.is_stable(np.zeros(len(self.spans)))
        springs = self.rigidities / norms(self.spans)
        for bar in bars:  # by reciprocity, from a pull in that bar alone
            pulls = np.where(np.arange(len(springs)) == bar, springs, 0.0)
            yield self._differences(self._cholesky.solve(self._resisted(self.spans, pulls)))

    def _newton(self, spans: Array, actions: Actions, u: Array) -> Array | None:
        """Balance the loads, or return None unless each iterate on the way is stable."""
        before = np.inf
        for _ in range(ITERATIONS):
            now, forces = self._strained(spans, u, actions)
            if not self._is_stable(spans, now, forces):
                return None
            residual = self._residual(actions, u, now, forces)
            change = self._cholesky.solve(residual)
            u = u + change
            error = change @ residual / self._work(actions, u)
            if error < ACCURACY or before / 2 < error < STALLED_ACCURACY:
                return u
            before = error
        return None

    def _step(
        self, spans: Array, actions: Actions, state: State, rate: Array, to: float
    ) -> State | None:
        """Try one step. `rate` is the derivative of the displacements by the share of the loads."""
        now = self._strained(spans, state.u, actions.times(state.reached))[0]
        ahead = (to - state.reached) * rate

        def is_safe(change: Array) -> bool:
            return self._is_stable(spans, now, state.forces + CAUTION * change)

        stretch = dots(self._differences(ahead), now) / norms(now)
        locked = self._locked(spans, now, actions.times(to - state.reached))
        if not is_safe(self.rigidities * stretch / norms(spans) + locked):
            return None
        u = self._newton(spans, actions.times(to), state.u + ahead)
        if u is None:
            return None
        corrections = norms(self._differences(u - state.u - ahead)) / norms(spans)
        if locked.any() and corrections.max() > ASTRAY:
            return None
        forces = self._strained(spans, u, actions.times(to))[1]
        return State(to, u, forces) if is_safe(forces - state.forces) else None

    def follow(self, actions: Actions, spans: Array | None = None) -> State:
        """Load the truss up to these actions, or to the limit point before them."""
        spans = self.spans if spans is None else spans
        state = State(0.0, np.zeros(len(actions.loads)), np.zeros(len(spans)))
        if not (actions.loads.any() or self._locked(spans, spans, actions).any()):
            return state._replace(reached=1.0)
        step = 1.0
        while state.reached < 1:
            now, forces = self._strained(spans, state.u, actions.times(state.reached))
            if not self._is_stable(spans, now, forces):
                break
            locked = self._locked(spans, now, actions)
            rate = self._cholesky.solve(actions.loads - self._resisted(now, locked))
            while not (
                ahead := self._step(spans, actions, state, rate, min(state.reached + step, 1))
            ):
                step /= 2
                if step < LEAST_STEP:
                    return state
            state = ahead
            step *= 1.5
        return state

    def imperfect(self, actions: Actions, perfect: State, changes: Array) -> list[State]:
        """Load the truss with each change of the spans, as (imperfections, bars, axes). Most lie so
        near to the perfect truss that its matrix serves them; any other is followed from zero."""
        all_spans = self.spans + changes
        self._is_stable(self.spans, *self._strained(self.spans, perfect.u, actions))
        u = np.tile(perfect.u, (len(changes), 1))
        errors = np.full(len(changes), np.inf)
        going = np.arange(len(changes))
        while len(going):
            strained = self._strained(all_spans[going], u[going], actions)
            residuals = self._residual(actions, u[going], *strained)
            steps = np.array([self._cholesky.solve(residual) for residual in residuals])
            found = dots(steps, residuals) / self._work(actions, perfect.u)
            falls = found < CONTRACTION * errors[going]
            errors[going] = found
            u[going] += steps
            going = going[falls & (found > ACCURACY)]
        forces = self._strained(all_spans, u, actions)[1]
        return [
            State(1.0, u[k], forces[k])
            if error < STALLED_ACCURACY
            else self.follow(actions, all_spans[k])
            for k, error in enumerate(errors)
        ]


@remembered
def deformed_of(truss: Truss) -> Deformed:
    return Deformed(truss)
