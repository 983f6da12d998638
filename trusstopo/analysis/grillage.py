"""The sideways buckling of a plane truss: the least α at which K(α N) is not positive definite."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.linalg import LinAlgError

from trusstopo.analysis.grillage_beams import CLAMPED, COLUMNS, ROWS, Beams, end_freedoms
from trusstopo.analysis.grillage_mechanisms import can_turn
from trusstopo.arrays import Array, largest
from trusstopo.linalg.cholesky import Cholesky
from trusstopo.structure.truss import Truss

ACCURACY = 1e-9  # of a buckling factor
NIL = 1e-9  # a smaller factor is 0
IDLE = 1e-9  # of the largest force: a smaller compression is rounding
STEP = 1e-6  # of the largest force, for a derivative
ITERATIONS = 2  # of the mode, with each factorisation


class Buckling(NamedTuple):
    factor: float
    mode: Array | None = None  # three freedoms for each joint; none if the factor is 0 or infinite


def springs_of(stiffness: Array, twist: Array) -> Array:
    """Return what the holds add to each freedom, which is infinite where one is rigid."""
    springs = np.stack([stiffness, np.zeros(twist.shape), twist], axis=-1)
    return springs.reshape(*twist.shape[:-1], -1)


def entry_places(bars: Array, is_free: Array) -> Array:
    """Return where each entry of each beam lies in the lower triangle of the free freedoms' matrix,
    counted down the columns. The entries of other freedoms lie just past its end."""
    count = int(is_free.sum())
    numbers = np.where(is_free, np.cumsum(is_free) - 1, -1)[end_freedoms(bars)]
    column, row = np.sort([numbers[:, ROWS], numbers[:, COLUMNS]], axis=0)
    return np.where(column < 0, count**2, column * count + row)


class Grillage:
    """Each joint has a hold of this `stiffness`, from 0 to infinite, and of this `twist`."""

    def __init__(self, truss: Truss, beams: Beams, stiffness: Array, twist: Array) -> None:
        self.truss = truss
        self.beams = beams
        self.is_mechanism = bool(can_turn(truss, truss.nodes, stiffness, twist))
        self.ends = end_freedoms(truss.bars)
        springs = springs_of(stiffness, twist)
        self.is_free = np.isfinite(springs) & np.isin(np.arange(len(springs)), self.ends)
        self.springs = np.where(self.is_free, springs, 0.0)

    @cached_property
    def _pattern(self) -> tuple[sp.csc_array, Array]:
        """These are the lower triangle with the springs alone, and the value that each entry of
        each beam adds to."""
        springs = self.springs[self.is_free]
        count = len(springs)
        places = np.append(entry_places(self.truss.bars, self.is_free), count**2)
        places, slots = np.unique(places, return_inverse=True)
        columns, rows = np.divmod(places[:-1], count)
        values = (rows == columns) * springs[rows]
        return sp.csc_array((values, (rows, columns)), shape=(count, count)), slots[:-1]

    @cached_property
    def _factor(self) -> Cholesky:
        joints = np.flatnonzero(self.is_free) // 3
        return Cholesky(self._pattern[0], np.unique(joints, return_inverse=True)[1])

    @cached_property
    def strains(self) -> sp.csr_array:
        """This gives the four strains of each beam from the freedoms."""
        values = self.beams.strains
        columns = np.broadcast_to(self.ends[:, None], values.shape).ravel()
        starts = np.arange(0, values.size + 1, 6)
        return sp.csr_array((values.ravel(), columns, starts), (len(starts) - 1, len(self.springs)))

    @cached_property
    def _gathered(self) -> sp.csc_array:
        return self.strains.T

    def stiffnesses(self, forces: Array) -> Array:
        return self.beams.stiffnesses(forces[:, None])

    def resisted(self, stiffnesses: Array, motion: Array) -> Array:
        """Return the loads on the freedoms that bend the beams so, without the holds. The motion
        may have a column for each of several."""
        return self._gathered @ (stiffnesses.ravel() * (self.strains @ motion).T).T

    def _values(self, stiffnesses: Array) -> Array:
        lower, slots = self._pattern
        return lower.data + np.bincount(slots, self.beams.entries(stiffnesses).ravel())[: lower.nnz]

    def matrix(self, stiffnesses: Array) -> sp.csc_array:
        """Return that of the free freedoms."""
        lower = self._pattern[0].copy()
        lower.data = self._values(stiffnesses)
        return sp.csc_array(lower + sp.tril(lower, -1).T)

    def _factorise(self, stiffnesses: Array) -> bool:
        """Tell whether the matrix is positive definite."""
        try:
            self._factor.factor(self._values(stiffnesses))
        except LinAlgError:
            return False
        return True

    def is_stable(self, forces: Array) -> bool:
        if self.is_mechanism or (self.beams.softening[:, 0] * forces).max() >= CLAMPED:
            return False
        return self._factorise(self.stiffnesses(forces))

    def sways(self, buckling: Buckling, forces: Array) -> Array:
        """Return in proportion what a unit of each bar's force adds to the energy of their mode."""
        if buckling.mode is None:
            return np.zeros(len(forces))
        buckled = buckling.factor * forces
        step = STEP * largest(buckled)
        gains = (self.stiffnesses(buckled + step) - self.stiffnesses(buckled))[:, 0]
        return (gains * (self.strains @ buckling.mode).reshape(-1, 4) ** 2).sum(axis=1)

    def buckling(self, forces: Array) -> Buckling:
        """Close in on the factor from both sides. Each stable trial improves the mode by inverse
        iteration. A mode's energy is concave in α, so its secant meets 0 beyond the factor."""
        if self.is_mechanism:
            return Buckling(0.0)
        if not (forces < -IDLE * largest(forces)).any():
            return Buckling(np.inf)
        low, high = 0.0, CLAMPED / (self.beams.softening[:, 0] * forces).max()
        unloaded = before = self.stiffnesses(0 * forces)
        mode = np.random.default_rng(0).normal(size=len(self.springs)) * self.is_free
        margin = 0.75  # the share of the bracket that lies above the next trial
        while high - low > ACCURACY * high and high > NIL:
            trial = high - max(margin * (high - low), ACCURACY * high / 2)
            now = self.stiffnesses(trial * forces)
            if not self._factorise(now):
                high, margin = trial, 0.5 if low else 0.75
                continue
            for _ in range(ITERATIONS):
                loads = self.resisted(unloaded, mode) + self.springs * mode
                mode[self.is_free] = self._factor.solve(loads[self.is_free])
                mode /= largest(mode)
            squares = (self.strains @ mode) ** 2
            energy = now.ravel() @ squares + self.springs @ mode**2
            if (fall := (before - now).ravel() @ squares) > 0:
                high = min(high, trial + (trial - low) * max(energy, 0.0) / fall)
            low, before, margin = trial, now, margin / 5
        return Buckling(float(low), mode) if low > NIL else Buckling(0.0)
