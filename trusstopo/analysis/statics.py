"""Linear elastic analysis of any truss, also one that is a mechanism in unloaded directions.

Such a truss has unique forces but many displacements. A faint string along each bar picks the
smoothest: a node in the middle of a straight chain stays in line with its neighbours. Iterative
refinement against the true stiffness then takes the strings' share of the load back out.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from trusstopo.analysis.assembly import Assembly
from trusstopo.analysis.imposed import Imposed, locked_forces
from trusstopo.arrays import Array, largest, norms
from trusstopo.linalg.gram import Gram
from trusstopo.structure.restraints import Restraints
from trusstopo.structure.truss import Truss, lengths_and_directions

STRING = 1e-9  # a string's stiffness, as a share of its bar's
BALANCED = 1e-10  # a smaller imbalance means that the loads are carried
RELEASED = 1e-12  # of the largest force with the freedoms locked: less is left by rounding alone


def imbalance(residual: Array, loads: Array, locked: float = 0.0) -> float:
    """Return one case's error in equilibrium, relative to its largest load, or to the largest force
    that its temperature and settlement would give with the freedoms `locked`.

    A load far smaller than the largest must not vanish in that measure, so the error at each
    loaded node also counts, at 1e-5 of its share of that node's own load.
    """
    sizes = norms(loads)
    errors = norms(residual)
    scale = sizes.max(initial=locked) or 1.0
    loaded = sizes > 1e-10 * scale
    return max(largest(errors) / scale, 1e-5 * largest(errors[loaded] / sizes[loaded]))


def locked_sizes(truss: Truss) -> Array:
    """Return the largest force in each case while the freedoms are locked."""
    return np.abs(locked_forces(truss)).max(axis=1)


def imbalances(truss: Truss) -> Array:
    """Return the error in equilibrium of an analysed truss, in each case."""
    loads = truss.restraints.free(truss.loads)
    return np.array(list(map(imbalance, truss.residuals, loads, locked_sizes(truss))))


class Response(NamedTuple):
    displacements: Array  # (cases, nodes, axes)
    forces: Array  # (cases, bars)
    residuals: Array  # the loads left uncarried
    imbalance: float


class Stiffness:
    """`springs` holds each bar's axial stiffness, E·area/length."""

    def __init__(self, nodes: Array, restraints: Restraints, bars: Array, springs: Array) -> None:
        self.restraints = restraints
        self.springs = springs
        self.assembly = assembly = Assembly(restraints, bars)
        self._geometry = lengths_and_directions(nodes, bars)
        self.equilibrium = assembly.equilibrium(self._geometry[1])
        columns = sp.hstack([self.equilibrium, assembly.differences], format="csc")
        self.gram = Gram(assembly.with_supports(columns), assembly.blocks)
        self._string: float | None = None

    @classmethod
    def of(cls, truss: Truss) -> "Stiffness":
        return cls(truss.nodes, truss.restraints, truss.bars, truss.springs)

    def _factor(self, string: float) -> None:
        if string != self._string:
            strings = np.repeat(string * self.springs, self.assembly.axes)
            self.gram.factor(np.r_[self.springs, strings, self.assembly.elastic_supports[1]])
            self._string = string

    def _refine(
        self, loads: Array, u: Array, forces: Array, locked: float
    ) -> tuple[Array, Array, Array]:
        def residual(u: Array, forces: Array) -> Array:
            resisted = self.equilibrium @ forces
            if self.restraints.springs is not None:
                resisted += self.assembly.support_stiffness @ u
            return loads - self.assembly.expanded(resisted)

        left = residual(u, forces)
        for _ in range(40):
            if imbalance(left, loads, locked) < 1e-14:
                break
            change = self.gram.solve(self.assembly.reduced(left))
            # Forces are summed apart from displacements, whose differences would lose digits.
            better = forces + self.springs * (self.equilibrium.T @ change)
            rest = residual(u + change, better)
            if not np.linalg.norm(rest) < 0.9 * np.linalg.norm(left) and forces.any():
                break
            u = u + change
            forces = better
            left = rest
        return u, forces, left

    def respond(
        self,
        loads: Array,
        forces: Array | None = None,
        displacements: Array | None = None,
        locked: Array | None = None,
    ) -> Response:
        """Return the response to `loads`, starting from `forces` or `displacements` if given.
        `locked` is as for `imbalance`, in each case."""
        loads = self.restraints.free(loads)
        locked = np.zeros(len(loads)) if locked is None else locked
        u = np.zeros((len(loads), self.assembly.count))
        if displacements is not None:
            u = np.ascontiguousarray(self.assembly.reduced(displacements))
            forces = self.springs * (u @ self.equilibrium)
        elif forces is None:
            forces = np.zeros((len(loads), len(self.springs)))
        for string in (STRING, 0.0):  # bars thinner than the strings need the second pass
            self._factor(string)
            states = [self._refine(*case) for case in zip(loads, u, forces, locked)]
            u, forces, left = (np.array(part) for part in zip(*states))
            error = max(map(imbalance, left, loads, locked))
            if error <= BALANCED / 10:
                break
        return Response(self.assembly.expanded(u), forces, left, error)

    def respond_with(self, loads: Array, imposed: Imposed | None) -> Response:
        """Return the response to `loads` together with any temperature and settlement."""
        if imposed is None:
            return self.respond(loads)
        forces = self.springs * imposed.stretches(*self._geometry)
        locked = np.abs(forces).max(axis=1)
        response = self.respond(loads, forces, locked=locked)
        is_left = np.abs(response.forces) > RELEASED * locked[:, None]
        return response._replace(
            displacements=response.displacements + imposed.displacements,
            forces=np.where(is_left, response.forces, 0.0),
        )

    def mechanism(self, response: Response, loads: Array) -> tuple[int, Array] | None:
        """If a load is not carried, return the worst case and the unit motion that it causes."""
        if response.imbalance <= BALANCED:
            return None
        case = int(np.argmax(list(map(imbalance, response.residuals, self.restraints.free(loads)))))
        residual = response.residuals[case]
        loose = residual * ~self.assembly.used[:, None]
        if loose.any():
            return case, loose / largest(loose)
        self._factor(STRING)
        motion = self.gram.solve(self.assembly.reduced(residual))
        for _ in range(4):  # take out the part that strains the bars
            forces = self.springs * (self.equilibrium.T @ motion)
            motion = motion - self.gram.solve(self.equilibrium @ forces)
        return case, self.assembly.expanded(motion / (largest(motion) or 1.0))
