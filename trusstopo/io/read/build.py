"""Building the ground structure from a problem's tables."""

import copy
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from trusstopo.io.read import schema
from trusstopo.io.read.catalogues.table import size_warnings
from trusstopo.io.read.conversion import convert
from trusstopo.io.read.domains import read_domain
from trusstopo.io.read.geometry import Geometry, read_bars, require
from trusstopo.io.read.gravity import read_gravity, unit_weight
from trusstopo.io.read.imposed import read_imposed, require_expansions
from trusstopo.io.read.lateral_supports import read_lateral_supports
from trusstopo.io.read.loading import read_loading
from trusstopo.io.read.loads import read_loads
from trusstopo.io.read.masses import read_masses
from trusstopo.io.read.nodes import add_nodes, read_nodes
from trusstopo.io.read.properties import read_candidates, read_properties
from trusstopo.io.read.sections import read_sections
from trusstopo.io.read.selections import axis_mask
from trusstopo.io.read.supports import at_their_nodes, read_supports
from trusstopo.io.read.tables import Table, Tables
from trusstopo.io.read.unit_warnings import unit_warnings
from trusstopo.io.read.values import Faults
from trusstopo.structure.candidates import Candidates, ListedBars
from trusstopo.structure.domain import model_size
from trusstopo.structure.ground import AXES, GroundStructure, Mirror
from trusstopo.structure.prices import Prices
from trusstopo.structure.symmetry import declared_mirror


def _geometry(tables: Tables) -> Geometry:
    faults = tables.faults
    loads = (entry for _, entry in tables.entries("loads"))
    vectors = (*schema.LOAD_VECTORS, "displacement")
    axes = {len(entry[key]) for entry in loads for key in vectors if key in entry}
    geometry = None
    if tables.are_valid("nodes"):
        with faults.at("nodes"):
            geometry = read_nodes(tables, axes.pop() if len(axes) == 1 else None)
    if geometry is None or not tables.are_valid("domain"):
        faults.raise_any()
    assert geometry is not None
    read_domain(tables, geometry)
    add_nodes(tables, geometry)
    for name in (*schema.SELECTING, "lateral_supports"):
        for key, entry in tables.entries(name):
            mend = "To select by label, write labels."
            geometry.warn_of_labels(entry.get("nodes", []), f"{key}.nodes", mend)
    with faults.at("bars.pairs" if "pairs" in tables.values("bars") else "nodes.mesh"):
        read_bars(tables, geometry)
    return geometry


def _mirrors(tables: Tables, candidates: Candidates) -> tuple[Mirror, ...]:
    mirrors = {}
    for k, planes in enumerate(tables.values("design").get("symmetry", [])):
        with tables.faults.at(f"design.symmetry[{k + 1}]"):
            axis_mask("".join(planes), candidates.nodes.shape[1])
            for axis, position in planes.items():
                mirrors[axis] = declared_mirror(candidates, AXES.index(axis), position)
    return tuple(mirrors.values())


def _stated(tables: Tables, geometry: Geometry) -> dict[str, Any]:
    stated = {
        f"{table}.{key}": value
        for table, rules in schema.DESIGN_RULES.items()
        for key, value in tables.values(table).items()
        if key in rules
    }
    for _, entry in tables.entries("groups"):
        for key in filter(entry.__contains__, schema.DESIGN_RULES["groups"]):
            stated.setdefault(f"groups.{key}", []).append(entry[key])
    lacks_rule = "buckling.rule" not in stated and tables.are_valid("buckling")
    if "buckling.curve" in stated and lacks_rule:
        tables.faults.add("buckling.curve", 'it goes with rule = "en1993"; add that')
    for key, entry in tables.entries("chords"):
        with tables.faults.at(key):
            require(entry, "line")
            stated.setdefault("chords", []).append(entry["line"])
    if supports := read_lateral_supports(tables, geometry):
        stated["lateral_supports"] = supports
    if tables.given.get("cost") == {}:
        stated["cost.steel"] = Prices().steel
    if tables.given.get("joints") == {}:
        tables.faults.add("joints.rule", 'missing; give "en1993" or "aisc360"')
    return stated


def _load_fault(ground: GroundStructure) -> str | None:
    """Return why there is nothing to design for, or None if there is something."""
    loading = ground.loading.for_strength()
    has_weight = loading.weights is not None
    if ground.has_work or any(ground.stated.get("design.min_frequency", ())):
        return None
    if has_weight and "bars" in ground.stated.get("design.keep", ()):
        return None
    if loading.imposes and isinstance(ground.candidates, ListedBars):
        return None
    if loading.imposes and not loading.forces.any():
        return "temperature and settlement alone call for no bar; add a force, or list the bars"
    if not ground.given_loads:
        alone = "; self-weight is enough only with design.min_area" if has_weight else ""
        return f"missing; add a [[loads]] table with a selection and a force{alone}"
    if not loading.forces.any():
        return "all loads are zero; give at least one a force"
    return "all loads act on supports, so no bar is needed; load a free node"


def _ground(tables: Tables, name: str, source: Path | None) -> GroundStructure:
    faults = tables.faults
    sections, listings = read_sections(tables)
    geometry = _geometry(tables)
    size = model_size(geometry.nodes)
    for key, listing in listings:
        geometry.files.append(listing.path)
        geometry.report.append((listing.path.name, listing.report))
        with faults.at(key):
            tables.safety_warnings += [*listing.warnings, *size_warnings(listing, size)]
    restraints, supports = read_supports(tables, geometry)
    candidates = read_candidates(tables, geometry, restraints)
    mirrors = _mirrors(tables, candidates)
    properties, sections = read_properties(tables, candidates, mirrors, sections)
    gravity = read_gravity(tables, geometry.axes)
    weight = unit_weight(tables, gravity, properties.material)
    before = len(faults.found)
    loads = read_loads(tables, geometry)
    imposed = read_imposed(tables, geometry, candidates, restraints)
    loading = read_loading(
        tables, geometry, loads, imposed, candidates, restraints, mirrors, weight
    )
    for values in (restraints.springs, loading.settlements):
        if values is not None:
            marked = (values != 0).reshape(-1, *geometry.nodes.shape).max(axis=(0, 2))
            supports = at_their_nodes(supports, marked)
    loads_are_valid = len(faults.found) == before and tables.are_valid("", "loads", "design")
    stated = _stated(tables, geometry)
    safety_warnings = (*unit_warnings(tables, size), *tables.safety_warnings)
    ground = GroundStructure(
        name=name,
        description=tables.given.get("description", ""),
        nodes=geometry.nodes,
        restraints=restraints,
        supports=supports,
        loading=loading,
        properties=properties,
        candidates=candidates,
        domain=geometry.domain,
        mirrors=mirrors,
        model=tables.values("design").get("model"),
        volume=tables.values("design").get("volume"),
        sections=sections,
        stated=stated,
        masses=read_masses(tables, geometry, loads if loads_are_valid else None, gravity),
        mass_scale=tables.mass_scale,
        given_loads=tuple(loads),
        given_deformations=tuple(imposed),
        units=tables.units,
        notes=tuple(dict.fromkeys([*safety_warnings, *geometry.notes, *tables.notes])),
        safety_warnings=safety_warnings,
        fills_space=geometry.fills_space,
        added_nodes=geometry.added,
        labels=geometry.node_labels,
        read=tuple(geometry.report),
        sources=tuple(str(file.resolve()) for file in [*geometry.files, source] if file),
    )
    if loads_are_valid and (fault := _load_fault(ground)):
        faults.add("loads", fault)
    if not faults.found:
        require_expansions(ground, tables)
    return ground


def build(
    given: Mapping[str, Any], folder: Path, source: Path | None
) -> tuple[Table, GroundStructure]:
    """Return the cleaned tables and their ground structure, or raise one error for all faults.
    Those tables keep their grades and texts, so that a change of units converts them anew."""
    faults = Faults(str(source or ""))
    given = {key: value for key, value in given.items() if key != schema.SCHEMA_KEY}
    cleaned = schema.clean(given, schema.SCHEMA, "", faults)
    tables = Tables(copy.deepcopy(cleaned), folder, faults)
    convert(tables)
    name = cleaned.get("name", source.stem if source else "truss")
    ground = _ground(tables, name, source)
    faults.raise_any()
    return cleaned, ground
