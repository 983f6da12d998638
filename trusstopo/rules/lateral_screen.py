"""The screen for sideways buckling, of many small trusses at once.

With α the factor that a case's struts need, it finds the largest μ of (K(0) - K(α)) φ = μ K(0) φ.
That is 1 exactly where the check is, and elsewhere about the needed factor over the real one.
"""

from functools import lru_cache

import numpy as np
from scipy.linalg import lapack

from trusstopo.analysis.grillage import entry_places, springs_of
from trusstopo.analysis.grillage_beams import CLAMPED, Beams, end_freedoms
from trusstopo.analysis.grillage_mechanisms import can_turn
from trusstopo.arrays import Array
from trusstopo.rules.batch import Batch
from trusstopo.rules.lateral_bars import Needs, rigidities
from trusstopo.rules.struts import IDLE
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.lateral_supports import KEY, Holds, holds_at
from trusstopo.structure.materials import Materials
from trusstopo.structure.sections import Sections
from trusstopo.structure.truss import Truss, remembered

MODES = 2  # rows for each case, since a symmetric truss has its modes in close pairs
FAR = 0.8  # any lower utilisation is given as this, which takes no eigenvalue
FAR_IF_LOCAL = 0.6  # a program should see a limit coming
CAP = 10.0  # the utilisation of a mechanism
SOARING = 1e6  # a μ that gives that
ACCURACY = 1e-7  # of μ
NEARLY_CLAMPED = 0.9995 * CLAMPED  # the stability functions have their pole just above
RIGID = 1e60  # the spring of a rigid hold that only some variants have


def _tables(ground: GroundStructure, catalogue: Sections) -> tuple[Array, Array, Needs]:
    """Return E I, G J and the needs of each section, for one material after another."""
    records = ground.properties.materials
    kinds, rows = np.indices((len(records), len(catalogue.areas))).reshape(2, -1)
    materials, sections = Materials(records, kinds), catalogue.part(rows)
    return *rigidities(materials, sections), Needs.of(ground, materials, sections)


@remembered
def _places(layout: Truss, free: bytes, cases: int) -> Array:
    """Return where the beams' entries lie in a run of matrices, each with one spare place."""
    is_free = np.frombuffer(free, bool)
    starts = (is_free.sum() ** 2 + 1) * np.arange(cases)
    return entry_places(layout.bars, is_free)[:, None] + starts[:, None]


@lru_cache(maxsize=4)
def _holds_at(layout: Truss, nodes: bytes) -> Holds:
    """Many batches in a row have their joints in one place."""
    joints = np.frombuffer(nodes).reshape(-1, 2)
    is_supported = np.resize(layout.restraints.supported, len(joints))
    holds = holds_at(layout.ground, joints, is_supported)
    return Holds(*(values.reshape(-1, len(layout.nodes)) for values in holds))


def _holds(batch: Batch, count: int) -> tuple[Array, Array]:
    """Return the stiffness and the twist at the joints of the first variants, where they stand."""
    nodes = batch.nodes[:count].astype(float, copy=False)
    distinct = nodes[0] if (nodes == nodes[0]).all() else nodes
    return _holds_at(batch.layout, distinct.tobytes()).with_bought(batch.bought[:count])


def _matrices(places: Array, entries: Array, springs: Array) -> Array:
    """Return one variant's matrix for each case, with its upper triangle filled."""
    count = len(springs)
    size = count**2 + 1
    cases = entries.shape[1]
    matrices = np.bincount(places.ravel(), entries.ravel(), cases * size).reshape(cases, size)
    matrices[:, :: count + 1] += springs
    return matrices[:, :-1].reshape(cases, count, count)


def _exceeds(loaded: Array, unloaded: Array, value: float) -> bool:
    """Tell whether some μ is above this value, at a small part of an eigenvalue's price."""
    shifted = loaded - (1 - value) * unloaded
    return bool(lapack.dpotrf(shifted.T, lower=True, clean=False, overwrite_a=True)[1])


def _worst(matrices: Array, weights: Array) -> Array:
    """Return a μ for each case: the largest where it is the worst, and perhaps FAR elsewhere. The
    first matrix is unloaded. The cases of greatest weight are tried first."""
    values = np.full(len(weights), FAR)
    worst = FAR
    for case in np.argsort(-weights).tolist():
        if _exceeds(matrices[1 + case], matrices[0], worst):
            least, *_, failed = lapack.dsygvx(
                matrices[1 + case].T, matrices[0].T, jobz="N", range="I", iu=1, abstol=ACCURACY
            )
            values[case] = worst = SOARING if failed else 1 - least[0]
    return values


def _lowest_modes(matrices: Array) -> tuple[Array, Array]:
    """Return the largest μ of each case as (cases, MODES), with their modes. A case that is far
    from its limit has none."""
    unloaded, *loaded = matrices
    values = np.full((len(loaded), MODES), FAR_IF_LOCAL)
    modes = np.zeros((*values.shape, len(unloaded)))
    for case, matrix in enumerate(loaded):
        if _exceeds(matrix, unloaded, FAR_IF_LOCAL):
            least, vectors, *_, failed = lapack.dsygvx(matrix.T, unloaded.T, range="I", iu=MODES)
            values[case], modes[case] = (SOARING, 0) if failed else (1 - least[:MODES], vectors.T)
    return values, modes


def _changes(layout: Truss, beams: Beams, stiffnesses: Array, values: Array, modes: Array) -> Array:
    """Return how each variant's μ differ from the first's, by the energies of its modes, which have
    φᵀK(0)φ = 1 and are given as (cases, MODES, freedoms)."""
    at_ends = modes.reshape(-1, modes.shape[-1]).T[end_freedoms(layout.bars)]
    variants, bars = beams.lengths.shape
    strains = beams.strains.swapaxes(0, 1).reshape(bars, -1, 6) @ at_ends
    squares = (strains**2).reshape(bars, variants, 4, -1).swapaxes(0, 1)
    weights = stiffnesses.swapaxes(1, 2).reshape(variants, -1, 4 * bars)
    energies = weights @ squares.reshape(variants, 4 * bars, -1)
    energies = (energies - energies[0]).reshape(variants, -1, *values.shape)
    cases = np.arange(len(values))
    return (1 - values) * energies[:, 0] - energies[:, 1 + cases, cases]


def _eigenvalues(batch: Batch, beams: Beams, stiffnesses: Array, needed: Array) -> Array:
    """Return μ as (variants, cases, MODES). A local batch has its first variant's holds."""
    layout = batch.layout
    solved = 1 if batch.is_local else len(batch)
    stiffness, twist = _holds(batch, solved)
    turns = can_turn(layout, batch.nodes[:solved], stiffness, twist)
    values = np.full((*needed.shape, MODES), SOARING)
    if turns.all():
        return values
    springs = springs_of(stiffness, twist)
    is_free = springs.min(axis=0) < np.inf
    springs = np.minimum(springs[:, is_free], RIGID)
    places = _places(layout, is_free.tobytes(), stiffnesses.shape[2])
    entries = beams.part(slice(solved)).entries(stiffnesses[:solved])
    if batch.is_local:
        first, vectors = _lowest_modes(_matrices(places, entries[0], springs[0]))
        modes = np.zeros((*first.shape, len(is_free)))
        modes[..., is_free] = vectors
        values = first + _changes(layout, beams, stiffnesses, first, modes)
        return np.maximum(values, FAR_IF_LOCAL)
    values[~turns] = FAR
    for variant in np.flatnonzero(~turns).tolist():
        matrices = _matrices(places, entries[variant], springs[variant])
        values[variant, :, 0] = _worst(matrices, needed[variant])
    return values


def screened(batch: Batch) -> Array:
    """Return the utilisations as (variants, MODES for each case), or one row without loads. A local
    batch has all its rows right. Another has the worst right, and the rest may be too low."""
    layout = batch.layout
    if not batch.ground.is_loaded:
        return CAP * can_turn(layout, batch.nodes, *_holds(batch, len(batch)))[:, None]
    bending, torsion, needs = batch.table(KEY, _tables)
    rows = layout.materials.rows * len(batch.catalogue.areas) + batch.picks
    beams = Beams(batch.lengths, batch.directions, bending[rows], torsion[rows])
    forces = batch.forces
    pushes = -forces * (forces < -IDLE * np.abs(forces).max(axis=(1, 2), keepdims=True))
    needed, squashed = needs.factors(rows[:, None], pushes)
    factored = np.zeros((*rows.shape, 1 + needed.shape[1]))
    factored[..., 1:] = (needed[..., None] * forces).swapaxes(1, 2)
    # A case that would take a beam past its pole is solved just short of it, and scaled up after.
    clamped = (beams.softening * factored).max(axis=1) / NEARLY_CLAMPED
    beyond = np.maximum(clamped, 1.0)
    stiffnesses = beams.stiffnesses(factored / beyond[:, None])
    values = _eigenvalues(batch, beams, stiffnesses, needed) * beyond[:, 1:, None]
    by_one_strut = np.maximum(clamped[:, 1:], squashed * (squashed > 1))
    values[..., 0] = np.maximum(values[..., 0], by_one_strut)
    values = values.reshape(len(batch), -1)
    # Near a pole μ soars, and its logarithm keeps a slope for the search to follow.
    return np.fmin(np.where(values <= 1, values, 1 + np.log(values)), CAP)
