"""Read the entries of a problem's loads that impose a deformation: temperature and settlement."""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.errors import InputError
from trusstopo.io.read import selections
from trusstopo.io.read.geometry import Geometry, numbered, one_of, vector
from trusstopo.io.read.schema import IMPOSED, LOAD_KINDS, SELECTION
from trusstopo.io.read.tables import Table, Tables
from trusstopo.structure.candidates import Candidates, ListedBars
from trusstopo.structure.ground import AXES, GroundStructure, node_text
from trusstopo.structure.loading import GivenDeformation
from trusstopo.structure.restraints import Restraints


def _rises(entry: Table, candidates: Candidates) -> Array:
    if selectors := [key for key in SELECTION if key in entry]:
        raise InputError(
            f"temperature acts in bars, and {selectors[0]} selects nodes; give the numbers of the "
            "bars as bars, or no selection for all"
        )
    if entry.get("placement", "all") != "all":
        raise InputError("temperature has no placement; give each position its own case")
    if "bars" not in entry:
        return np.array([entry["temperature"]])
    if not isinstance(candidates, ListedBars):
        raise InputError("bars numbers the listed bars, and there are none; add bars.pairs")
    rises = np.zeros(candidates.count + 1)
    rises[numbered(entry["bars"], candidates.count, "bar")] = entry["temperature"]
    return rises


def _settled(
    key: str, entry: Table, geometry: Geometry, restraints: Restraints, notes: list[str]
) -> Array:
    """Return the selected nodes that the displacement of their ground moves."""
    if entry.get("placement") == "any":
        raise InputError('a settlement cannot be placed "any"; give "each", or a case for each set')
    chosen = selections.select(entry, geometry).nodes
    displacement = vector(entry, "displacement", geometry.axes)
    holding = restraints.rigid.at(chosen)
    taken = holding.taken(np.tile(displacement, (len(chosen), 1)))
    moves = np.abs(taken).max(axis=1) > 1e-9 * np.abs(displacement).max()
    if displacement.any() and not moves.any():
        raise InputError(
            f"no support holds {node_text(geometry.nodes, chosen[0])} along the displacement, so "
            "nothing would settle; select supported nodes, or hold them in that direction"
        )
    if displacement.any() and not moves.all() and {"nodes", "labels"} & set(entry):
        loose = node_text(geometry.nodes, chosen[~moves][0])
        notes.append(f"No support holds {loose} along {key}.displacement, so it does not settle.")
    is_held = np.abs(holding.projectors()).max(axis=(0, 1)) > 0
    for axis in np.flatnonzero((displacement != 0) & ~is_held):
        notes.append(f"No node of {key} is held in {AXES[axis]}, so none settles along it.")
    return chosen[moves]


def read_imposed(
    tables: Tables, geometry: Geometry, candidates: Candidates, restraints: Restraints
) -> list[GivenDeformation]:
    found = []
    for key, entry in tables.entries("loads"):
        if not set(IMPOSED) & set(entry):
            continue
        with tables.faults.at(key):
            kind = one_of(entry, *LOAD_KINDS)
            case = entry.get("case", "main")
            if entry.get("projected"):
                raise InputError("projected goes with per_length or per_area; remove it")
            if kind == "temperature":
                found.append(GivenDeformation(case, rises=_rises(entry, candidates)))
                continue
            if "bars" in entry:
                raise InputError("bars goes with temperature; select nodes")
            nodes = _settled(key, entry, geometry, restraints, tables.notes)
            if len(nodes):
                displacement = np.array(entry["displacement"], float)
                moves = entry.get("placement") == "each"
                found.append(GivenDeformation(case, np.zeros(1), nodes, displacement, moves))
    return found


def require_expansions(ground: GroundStructure, tables: Tables) -> None:
    """Note a fault for each material that is heated and has no expansion."""
    loading = ground.loading
    properties = ground.properties
    if loading.temperatures is None:
        return
    ids = np.zeros(1, int)
    if isinstance(ground.candidates, ListedBars):
        ids = ground.candidates.all()
    heated = ids[loading.temperatures_of(ids).any(axis=0)]
    used = [properties.materials[row] for row in np.unique(properties.materials_of(heated).rows)]
    for key in dict.fromkeys(each.key for each in used if each.expansion is None):
        tables.faults.add(f"{key}.expansion", "missing; a temperature needs it, or a grade")
