"""Read a problem's candidates, and what its material, groups and bounds say of them."""

from dataclasses import replace

import numpy as np

from trusstopo import limits
from trusstopo.errors import InputError
from trusstopo.io.read.geometry import Geometry, numbered, require
from trusstopo.io.read.materials import StatedMaterials
from trusstopo.io.read.sections import existing_section, group_catalogues
from trusstopo.io.read.tables import Tables
from trusstopo.structure.candidates import Candidates, ListedBars, NodePairs
from trusstopo.structure.ground import Mirror
from trusstopo.structure.materials import Material
from trusstopo.structure.properties import Groups, Properties
from trusstopo.structure.restraints import Restraints
from trusstopo.structure.sections import AvailableSections, Sections
from trusstopo.structure.shapes import Section, Shape
from trusstopo.structure.symmetry import twins


def read_candidates(tables: Tables, geometry: Geometry, restraints: Restraints) -> Candidates:
    bars = tables.values("bars")
    design = tables.values("design")
    shortest = bars.get("min_length", 0.0)
    longest = bars.get("max_length", np.inf)
    if geometry.bars is not None:
        given = [key for key in ("min_length", "max_length") if bars.get(key)]
        tables.notes += [f"bars.{key} does not limit listed bars." for key in given]
        return ListedBars(geometry.nodes, geometry.bars)
    if shortest > longest:
        excess = f"{shortest:g} is above max_length, {longest:g}; lower it"
        tables.faults.add("bars.min_length", excess)
    pairs = NodePairs(
        geometry.nodes,
        restraints.anchored,
        geometry.domain,
        max_length=longest,
        overlaps=design.get("joint_cost", 0) > 0,
        lattice=geometry.lattice,
        min_length=shortest,
    )
    if tables.given.get("groups") or design.get("min_area"):
        with tables.faults.at("groups" if tables.given.get("groups") else "design.min_area"):
            cause = "this option needs every candidate stored"
            mend = f"{cause}, so set bars.max_length or use fewer nodes"
            limits.at_most(pairs.count, limits.LISTED_BARS, "candidates", mend)
            return ListedBars(geometry.nodes, pairs.ends(pairs.all()), shortest, longest)
    return pairs


def _groups(
    tables: Tables,
    candidates: Candidates,
    sections: AvailableSections,
    stated: StatedMaterials,
    materials: list[Material],
    existing: list[Section],
) -> Groups | None:
    """Add the groups' materials to `materials`, and the sections of their bars to `existing`."""
    bars_are_known = not any("bars" in fault for fault in tables.faults.found)
    if not (tables.given.get("groups") and isinstance(candidates, ListedBars) and bars_are_known):
        return None
    groups = Groups.empty(candidates.count)
    catalogues = group_catalogues(tables)
    is_read = len(sections.of_groups) == len(catalogues)
    is_read &= not any(": section: " in fault for fault in tables.faults.found)
    for k, (key, entry) in enumerate(tables.entries("groups")):
        with tables.faults.at(key):
            require(entry, "bars")
            bars = numbered(entry["bars"], candidates.count, "bar")
            if len(taken := bars[groups.entry[bars] >= 0]):
                raise InputError(f"bar {taken[0] + 1} is in an earlier group too; keep it in one")
            groups.entry[bars] = k
            choice = 1 + catalogues.index(entry["catalogue"]) if "catalogue" in entry else 0
            section = None
            if is_read:
                section = existing_section(entry, sections.choices[choice], tables)
                groups.choice[bars] = choice
            area = section.area if section else entry.get("area", np.nan)
            groups.label[bars] = k if entry.get("linked", True) and np.isnan(area) else -1
            groups.area[bars] = area
            if section:
                groups.section[bars] = len(existing)
                existing.append(section)
            if section and section.shape == Shape.AREA_ONLY:
                tables.safety_warnings.append(
                    f"{key} gives an area alone, which does not tell the inertia, so its bars "
                    "cannot be checked in compression. Name their section, or give their inertia."
                )
            if (material := stated.of_group(entry)) not in materials:
                materials.append(material)
            groups.material[bars] = materials.index(material)
    return groups


def _require_mirrored(groups: Groups, candidates: Candidates, mirror: Mirror) -> None:
    twin = twins(candidates, candidates.all(), mirror)
    if (differs := (groups.area > 0) & (groups.area != groups.area[twin])).any():
        bar = differs.argmax()
        raise InputError(
            f"bar {bar + 1} has a given area, and symmetry links it to bar {twin[bar] + 1}; "
            "give that bar the same area"
        )
    if (differs := groups.choice != groups.choice[twin]).any():
        bar = differs.argmax()
        raise InputError(
            f"symmetry links bar {bar + 1} to bar {twin[bar] + 1}, which has another catalogue; "
            "give them the same"
        )


def read_properties(
    tables: Tables, candidates: Candidates, mirrors: tuple[Mirror, ...], sections: AvailableSections
) -> tuple[Properties, AvailableSections]:
    """Return the properties, and the sections with those of the existing bars added."""
    design = tables.values("design")
    stated = StatedMaterials(tables, candidates.nodes.shape[1])
    materials = [stated.records[""]]
    existing: list[Section] = []
    groups = _groups(tables, candidates, sections, stated, materials, existing)
    rows = [0] if groups is None else np.unique(groups.material).tolist()
    properties = Properties(
        materials=stated.checked(materials, rows),
        groups=groups,
        min_area=design.get("min_area", 0.0),
        max_area=design.get("max_area", np.inf),
        joint_cost=design.get("joint_cost", 0.0),
    )
    if properties.min_area > properties.max_area:
        excess = f"{properties.min_area:g} is above max_area, {properties.max_area:g}; lower it"
        tables.faults.add("design.min_area", excess)
    with tables.faults.at("groups"):
        if groups is not None:
            for mirror in mirrors:
                _require_mirrored(groups, candidates, mirror)
    if properties.are_like_cables and not properties.have_cables:
        tables.notes.append(
            "A compression limit is tiny beside its tension limit. If those bars are cables, give "
            "their group compression = 0 and use the plastic model: an elastic bar cannot go slack."
        )
    return properties, replace(sections, existing=Sections.of(existing) if existing else None)
