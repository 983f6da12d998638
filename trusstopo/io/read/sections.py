"""Read a problem's sections: a family, listed areas or a catalogue, and those that exist."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from trusstopo.errors import InputError, suggestion
from trusstopo.io.read.catalogues.columns import SENSIBLE
from trusstopo.io.read.catalogues.table import Listing, read_catalogue
from trusstopo.io.read.tables import Table, Tables
from trusstopo.structure import shapes, standard_sections
from trusstopo.structure.sections import (
    SAME_AREA,
    AvailableSections,
    Sections,
    told_apart,
    tube_area,
)
from trusstopo.structure.shapes import SOLID, Section, tube_factor

STEEL = (1.8e11, 2.2e11)  # its modulus in pascals, which shows that the lengths are metres
_BUNDLED = {name.lower(): name for name in standard_sections.NAMES}


def _family(section: Table) -> AvailableSections:
    ratio = section.get("diameter_to_thickness")
    if "inertia_factor" in section:
        if ratio or "shape" in section:
            raise InputError("inertia_factor stands in place of a shape; keep one or the other")
        return AvailableSections(section["inertia_factor"], None)
    implied = "tube" if ratio else "round"
    if section.get("shape", implied) != implied:
        raise InputError("a tube needs diameter_to_thickness, and a round bar has none")
    if ratio and ratio < SOLID:
        cause = f"diameter_to_thickness {ratio:g} is below 2, which is a solid bar"
        raise InputError(f"{cause}; give 2 or more")
    return AvailableSections(tube_factor(ratio or SOLID), ratio or SOLID)


def length_unit(stated: str | None, young: float | None) -> str | None:
    return stated or ("m" if STEEL[0] <= (young or 0) <= STEEL[1] else None)


def _length(tables: Tables) -> str | None:
    return length_unit(tables.length_unit, tables.values("material").get("young"))


def _one_catalogue(name: str, tables: Tables) -> tuple[Sections, list[Listing]]:
    length = _length(tables)
    if bundled := _BUNDLED.get(name.lower()):
        if length is None:
            cause = f"the catalogue {bundled} needs units.length"
            raise InputError(f'{cause}, such as "m" or "in"; add it')
        return standard_sections.standard(bundled, length), []
    if not Path(name).suffix and not (tables.folder / name).exists():
        mend = f"choose from {', '.join(standard_sections.NAMES)}, or name a CSV table"
        raise InputError(f"there is no catalogue '{name}'; {mend}")
    listing = read_catalogue(tables.folder / name, length)
    return listing.catalogue, [listing]


def _catalogue(names: list[str], tables: Tables) -> tuple[Sections, list[Listing]]:
    """Return the sections of all these catalogues, and any tables that they come from."""
    catalogues, listings = zip(*(_one_catalogue(name, tables) for name in dict.fromkeys(names)))
    joined = catalogues[0] if len(catalogues) == 1 else Sections.joined(told_apart(catalogues))
    return joined, [listing for found in listings for listing in found]


def _of_table(section: Table, tables: Tables) -> tuple[AvailableSections, list[Listing]]:
    if "catalogue" not in section:
        family = _family(section)
        if "areas" not in section:
            return family, []
        areas = np.unique(section["areas"])
        names = np.array([f"A {area:.10g}" for area in areas], object)
        return replace(family, catalogue=replace(family.of_areas(areas), names=names)), []
    if extra := {"shape", "diameter_to_thickness", "inertia_factor", "areas"} & set(section):
        key = min(extra)
        raise InputError(f"a catalogue has its own sections, so {key} means nothing; remove it")
    catalogue, listings = _catalogue(section["catalogue"], tables)
    return AvailableSections(np.nan, None, catalogue), listings


def group_catalogues(tables: Tables) -> list[list[str]]:
    """Return the distinct catalogues that the groups name, in order."""
    named = [entry["catalogue"] for _, entry in tables.entries("groups") if "catalogue" in entry]
    return [name for k, name in enumerate(named) if name not in named[:k]]


def read_sections(tables: Tables) -> tuple[AvailableSections, list[tuple[str, Listing]]]:
    """Return the available sections, and each table that they come from with its key."""
    sections = AvailableSections()
    listings: list[tuple[str, Listing]] = []
    if not tables.are_valid("section", "units"):
        return sections, listings
    with tables.faults.at("section"):
        sections, found = _of_table(tables.values("section"), tables)
        listings += [("section", listing) for listing in found]
    catalogues = []
    for name in group_catalogues(tables):
        key = next(key for key, entry in tables.entries("groups") if entry.get("catalogue") == name)
        with tables.faults.at(f"{key}.catalogue"):
            catalogue, found = _catalogue(name, tables)
            catalogues.append(catalogue)
            listings += [(f"{key}.catalogue", listing) for listing in found]
    return sections.with_catalogues(catalogues), listings


def _named(name: str, sections: AvailableSections, tables: Tables) -> Section:
    """Find a section by name in the problem's catalogue, a bundled one, or its family."""
    length = _length(tables)
    if sections.catalogue and (row := sections.catalogue.row(name)) >= 0:
        return sections.catalogue.section(row)
    if length and (found := standard_sections.find(name, length)):
        return found
    if not length and standard_sections.find(name, "m"):
        raise InputError(f'the section \'{name}\' needs units.length, such as "m" or "in"; add it')
    area = tube_area(name, tables.length_unit or "", sections.ratio)
    if area is not None and sections.is_family:
        return sections.of_areas(np.array([area])).section(0)._replace(name=name)
    bundled = [standard_sections.standard(key, length) for key in standard_sections.NAMES if length]
    catalogues = [*filter(None, [sections.catalogue]), *bundled]
    known = [listed for catalogue in catalogues for listed in catalogue.names]
    mend = suggestion(name, known).partition("choose from")[0] or "give its area and inertia"
    raise InputError(f"no catalogue has the section '{name}'; {mend}")


def existing_section(entry: Table, sections: AvailableSections, tables: Tables) -> Section | None:
    """Return the section of a group's bars, or None if they are new or of the family."""
    area = entry.get("area")
    if "inertia" in entry:
        if "section" in entry or area is None:
            raise InputError("inertia goes with area, in place of a section; give one or the other")
        if entry["inertia"] > SENSIBLE[1] * area**2:
            raise InputError(f"no section of area {area:g} has so much inertia; check its unit")
        return shapes.unknown(f"A {area:.6g}, I {entry['inertia']:.6g}", area, entry["inertia"])
    if "section" not in entry:
        return None if area is None or sections.is_family else shapes.area_only(area)
    section = _named(entry["section"], sections, tables)
    if area is not None and area > (1 + SAME_AREA) * section.area:
        raise InputError(
            f"area {area:g} is more than the {section.area:.4g} of {section.name}; with a section, "
            "it is what is left after a loss"
        )
    is_intact = area is None or area >= (1 - 1e-6) * section.area
    return section if is_intact else section.reduced_to(entry["area"])
