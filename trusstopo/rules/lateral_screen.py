"""The screen for sideways buckling, of many small trusses at once.

With α the factor that a case's struts need, it finds the largest μ of (K(0) - K(α)) φ = μ K(0) φ.
That is 1 exactly where the check is, and elsewhere about the needed factor over the real one.
"""

import numpy as np
from scipy.linalg import lapack

from trusstopo.analysis.grillage import entry_places, springs_of
from trusstopo.analysis.grillage_beams import CLAMPED, Beams, end_freedoms
from trusstopo.analysis.grillage_mechanisms import can_turn
from trusstopo.arrays import Array
from trusstopo.rules.batch import Batch
from trusstopo.rules.lateral_bars import Needs, rigidities
from trusstopo.rules.standards import rule_of
from trusstopo.rules.struts import IDLE
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.lateral_supports import holds_at
from trusstopo.structure.materials import Materials
from trusstopo.structure.sections import Sections
from trusstopo.structure.truss import Truss, remembered

MODES = 2  # rows for each case, since a symmetric truss has its modes in close pairs
FAR = 0.8  # any lower utilisation is given as this, which takes no eigenvalue
FAR_IF_LOCAL = 0.6  # a program should see a limit coming
CAP = 10.0  # the utilisation of a mechanism
NEARLY_CLAMPED = 0.9995 * CLAMPED  # the stability functions have their pole just above
RIGID = 1e60  # the spring of a rigid hold that only some variants have


@remembered
def _kept(catalogue: Sections) -> dict[tuple, tuple[Array, Array, Needs]]:
    return {}


def _tables(catalogue: Sections, ground: GroundStructure) -> tuple[Array, Array, Needs]:
    """Return E I, G J and the needs of each section, for one material after another."""
    records = ground.properties.materials
    key = (records, rule_of(ground), ground.stated.get("buckling.curve"))
    if key not in (kept := _kept(catalogue)):
        kinds, rows = np.indices((len(records), len(catalogue.areas))).reshape(2, -1)
        materials, sections = Materials(records, kinds), catalogue.part(rows)
        kept[key] = *rigidities(materials, sections), Needs.of(ground, materials, sections)
    return kept[key]


@remembered
def _places(layout: Truss, is_free: bytes) -> Array:
    return entry_places(layout.bars, np.frombuffer(is_free, bool))


def _holds(batch: Batch, count: int) -> tuple[Array, Array]:
    """Return the stiffness and the twist at the joints of the first variants, where they stand."""
    is_supported = np.tile(batch.layout.restraints.supported, count)
    holds = holds_at(batch.ground, batch.nodes[:count].reshape(-1, 2), is_supported)
    stiffness, twist = holds.with_bought(batch.bought[:count].ravel())
    return stiffness.reshape(count, -1), twist.reshape(count, -1)


def _matrices(layout: Truss, entries: Array, springs: Array, is_free: Array) -> Array:
    """Return one variant's matrix for each case, with its upper triangle filled."""
    count = len(springs)
    size = count**2 + 1
    cases = entries.shape[1]
    places = _places(layout, is_free.tobytes())[:, None] + size * np.arange(cases)[:, None]
    matrices = np.bincount(places.ravel(), entries.ravel(), cases * size).reshape(cases, size)
    matrices[:, :: count + 1] += springs
    return matrices[:, :-1].reshape(cases, count, count)


def _largest(matrices: Array, floor: float, with_modes: bool) -> tuple[Array, Array]:
    """Return the largest μ of each loaded matrix, as (cases, MODES), and if asked their modes. The
    first matrix is unloaded. A case whose μ are all under the floor gets that."""
    unloaded, loaded = matrices[0], matrices[1:]
    count = len(unloaded)
    values = np.full((len(loaded), MODES), floor)
    modes = np.zeros((len(loaded), MODES, count))
    for case, shifted in enumerate(loaded - (1 - floor) * unloaded):
        if not lapack.dpotrf(shifted.T, lower=True, clean=False, overwrite_a=True)[1]:
            continue
        least, vectors, _, _, failed = lapack.dsygvx(
            loaded[case].T, unloaded.T, jobz="V" if with_modes else "N", range="I", iu=MODES
        )
        values[case] = np.inf if failed else 1 - least[:MODES]
        if with_modes and not failed:
            modes[case] = vectors.T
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


def screened(batch: Batch) -> Array:
    """Return the utilisations as (variants, MODES for each case), or one row without loads."""
    layout = batch.layout
    solved = 1 if batch.is_local else len(batch)
    stiffness, twist = _holds(batch, solved)
    turns = can_turn(layout, batch.nodes[:solved], stiffness, twist)
    forces = batch.forces
    if not batch.ground.is_loaded:
        return np.broadcast_to(CAP * turns[:, None], (len(batch), 1))
    bending, torsion, needs = _tables(batch.catalogue, batch.ground)
    rows = layout.materials.rows * len(batch.catalogue.areas) + batch.picks
    beams = Beams(batch.lengths, batch.directions, bending[rows], torsion[rows])
    pushes = -forces * (forces < -IDLE * np.abs(forces).max(axis=(1, 2), keepdims=True))
    needed, squashed = needs.factors(rows[:, None], pushes)
    factored = np.zeros((*rows.shape, 1 + needed.shape[1]))
    factored[..., 1:] = (needed[..., None] * forces).swapaxes(1, 2)
    clamped = (beams.softening * factored).max(axis=1) / NEARLY_CLAMPED
    stiffnesses = beams.stiffnesses(factored / np.maximum(clamped, 1.0)[:, None])
    springs = springs_of(stiffness, twist)
    is_free = np.isfinite(springs).any(axis=0)
    springs = np.minimum(springs[:, is_free], RIGID)
    floor = FAR_IF_LOCAL if batch.is_local else FAR
    values = np.full((len(batch), needed.shape[1], MODES), np.inf)
    entries = beams.part(slice(solved)).entries(stiffnesses[:solved])
    for variant in np.flatnonzero(~turns):
        matrices = _matrices(layout, entries[variant], springs[variant], is_free)
        values[variant], vectors = _largest(matrices, floor, batch.is_local)
    if batch.is_local and np.isfinite(values[0]).all():
        modes = np.zeros((*values.shape[1:], len(is_free)))
        modes[..., is_free] = vectors
        values = values[0] + _changes(layout, beams, stiffnesses, values[0], modes)
    values = np.maximum(values, floor) * np.maximum(clamped[:, 1:, None], 1.0)
    values[..., 0] = np.maximum(
        values[..., 0], np.maximum(clamped[:, 1:], squashed * (squashed > 1))
    )
    # Near a pole μ soars, and its logarithm keeps a slope for the search to follow.
    return np.minimum(np.minimum(values, 1 + np.log(np.maximum(values, 1.0))), CAP).reshape(
        len(batch), -1
    )
