"""The largest eigenvalues μ of S φ = μ K φ for each variant of a batch, where S softens the
stiffness K: it is the mass, or the geometric stiffness with its sign turned."""

import numpy as np
from scipy.linalg import LinAlgError, eigh, lapack

from trusstopo.arrays import Array, dots
from trusstopo.rules.batch import Batch, assembly_of

SINGULAR = 1e6  # stands for the eigenvalues of a mechanism


def _softening(batch: Batch, variant: int, strings: Array, masses: Array | None) -> Array:
    assembly = assembly_of(batch.layout)
    equilibrium = batch.equilibrium[variant]
    if masses is None:
        return assembly.matrix(equilibrium, strings=strings[variant])
    lumped = np.diag(batch.layout.masses[assembly.joints])
    return assembly.matrix(equilibrium, masses=masses[variant], lumped=lumped)


def _quotients(batch: Batch, modes: Array, strings: Array, masses: Array | None) -> Array:
    """Return each variant's Rayleigh quotients with these modes, which are in rows."""
    layout = batch.layout
    shapes = assembly_of(layout).expanded(modes)
    first, second = shapes[:, layout.bars.T].swapaxes(0, 1)
    moves = dots(second - first, second - first)
    stretches = np.einsum("mbi,vbi->vmb", second - first, batch.directions) ** 2
    energies = dots(stretches, batch.springs[:, None])
    if layout.restraints.springs is not None:
        energies += (shapes**2 * layout.restraints.springs).sum(axis=(1, 2))
    if masses is None:
        return dots(moves - stretches, strings[:, None]) / energies
    shares = dots(first + second, first + second) / 4 + moves / 12
    return (masses @ shares.T + dots(shapes, shapes) @ layout.masses) / energies


def largest_eigenvalues(
    batch: Batch, count: int, strings: Array, masses: Array | None = None
) -> Array:
    """Return (variants, count). S comes from each bar's `masses`, or else its `strings`, -N / l.
    A local batch takes the modes of its first variant."""
    size = assembly_of(batch.layout).count
    found = np.zeros((len(batch), count))
    count = min(count, size)
    for variant in range(len(batch) if count else 0):
        pencil = _softening(batch, variant, strings, masses), batch.stiffness[variant]
        try:
            values, modes = eigh(
                *pencil, subset_by_index=(size - count, size - 1), check_finite=False
            )
        except LinAlgError:
            found[variant if not batch.is_local else slice(None)] = SINGULAR
            continue
        found[variant, :count] = values[::-1]
        if batch.is_local:
            found[:, :count] = _quotients(batch, modes.T[::-1], strings, masses)
            break
    return found


def unstable(batch: Batch, strings: Array) -> Array:
    """Tell which variants buckle under these `strings`. A local batch fares as its first."""
    own = slice(1 if batch.is_local else None)
    assembly, equilibrium = assembly_of(batch.layout), batch.equilibrium[own]
    weights = strings[own, None]
    matrices = batch.stiffness[own] + (equilibrium * weights) @ equilibrium.swapaxes(1, 2)
    differences = assembly.differences
    matrices -= (differences * weights.repeat(assembly.axes, axis=2)) @ differences.T
    fails = [lapack.dpotrf(each.T, clean=False, overwrite_a=True)[1] > 0 for each in matrices]
    return np.array(fails * len(batch) if batch.is_local else fails)
