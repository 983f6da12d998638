"""Work out a given bar's section from its name, area and inertia, which may have been edited.

A saved bar's volume over its length is the area that it was saved with, which tells the cells that
were edited from those that are left over. Without that, the weaker reading is taken or none.
"""

from typing import NamedTuple

import numpy as np

from trusstopo.errors import InputError, suggestion
from trusstopo.io.read.given.written import Bar
from trusstopo.io.read.headings import LENGTHS
from trusstopo.io.read.values import positive
from trusstopo.solution import SHAPES
from trusstopo.structure import shapes, standard_sections
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.section_names import plain_name
from trusstopo.structure.sections import tube_area
from trusstopo.structure.shapes import Dimensions, Section, Shape

EXACT = 1e-6  # values that differ by a smaller share are the same
SAME_SECTION = 5e-5  # an area that is this near a section's was taken from it
THREE_DIGITS = 6e-3  # the most that rounding to three digits changes a value
SAVED = 0.015  # likewise for a quotient of two
NAMED = 1e-5  # a name gives an area to six digits


class Reading(NamedTuple):
    section: Section
    pick: int = -1  # its row in the catalogue
    is_reshaped: bool = False  # whether the file gives it another shape or other dimensions


def _rounding(value: float) -> float:
    """Return the share by which a value may have been rounded, going by its digits."""
    digits = f"{value:.11e}".partition("e")[0].rstrip("0")
    return min(max(0.5 * 10.0 ** (2 - len(digits)) / float(digits), EXACT), THREE_DIGITS)


def _alike(value: float | None, other: float, share: float) -> bool:
    return value is not None and abs(value - other) <= (1 + 1e-9) * share * max(value, other)


def _existing(ground: GroundStructure, listed: int) -> Section | None:
    groups = ground.properties.groups
    existing = ground.sections.existing
    if listed < 0 or groups is None or existing is None or groups.section[listed] < 0:
        return None
    return existing.section(groups.section[listed])


class GivenBar:
    """`listed` is the bar's id in the problem's list, or -1."""

    def __init__(self, bar: Bar, length: float, listed: int, ground: GroundStructure) -> None:
        self.bar = bar
        self.length = length
        self.existing = _existing(ground, listed)  # the section that its group gives it
        self.ground = ground
        self.sections = ground.sections.choices[ground.properties.choices_of(np.array([listed]))[0]]
        self.name = str(bar.get("section") or "").strip()
        self.area = None if bar.get("area") is None else positive(bar["area"])
        self.inertia = None if bar.get("inertia") is None else positive(bar["inertia"])

    def _measure(self, key: str) -> float:
        value = self.bar.get(key)
        return float(value) if isinstance(value, int | float) and value > 0 else np.nan

    @property
    def saved_area(self) -> float:
        """Return the volume over the length, or NaN if the volume is not given."""
        keys = ("length", "unbraced_length") if self.name else ("length",)
        lengths = (length for length in map(self._measure, keys) if length > 0)
        return self._measure("volume") / next(lengths, self.length)

    def _has_inertia_of(self, reading: Reading, share: float = THREE_DIGITS) -> bool:
        return _alike(self.inertia, reading.section.inertia, share)

    def _of_family(self, area: float) -> Reading:
        return Reading(self.sections.of_areas(np.array([area])).section(0))

    def _with_area(self, area: float, share: float) -> list[Reading]:
        """Return the problem's sections that have this area, the weakest first."""
        catalogue = self.sections.catalogue
        if self.existing and _alike(area, self.existing.area, share):
            return [Reading(self.existing, catalogue.row(self.existing.name) if catalogue else -1)]
        found = []
        if catalogue is not None:
            rows = np.flatnonzero(np.isclose(catalogue.areas, area, share, 0))[::-1]
            found = [Reading(catalogue.section(row), int(row)) for row in rows]
        if self.sections.is_family and not found:
            return [self._of_family(area)]
        return found

    def _by_area(self, area: float) -> Reading:
        found = self._with_area(area, max(SAME_SECTION, _rounding(area) * self.sections.is_family))
        if found:
            return next(filter(self._has_inertia_of, found), found[0])
        if self.inertia is None:
            return Reading(shapes.area_only(area))
        return Reading(shapes.unknown(f"A {area:.6g}", area, self.inertia))

    def _by_name(self) -> Reading:
        sections = self.sections
        catalogue = sections.catalogue
        row = catalogue.row(self.name) if catalogue else -1
        if self.existing and plain_name(self.name) == plain_name(self.existing.name):
            return Reading(self.existing, row)
        if catalogue and row >= 0:
            return Reading(catalogue.section(row), row)
        existing = self.ground.sections.existing
        if existing and (row := existing.row(self.name)) >= 0:
            return Reading(existing.section(row))
        length = self.ground.units.length
        if length and (bundled := standard_sections.find(self.name, length)):
            return Reading(bundled)
        unit = self.bar.get("unit") or length
        area = tube_area(self.name, unit, sections.ratio)
        if area is not None:
            return self._by_area(area * (LENGTHS[unit] / LENGTHS[length]) ** 2 if unit else area)
        if catalogue is None:
            cause = f"'{self.name}' is not one of the problem's {sections.words}"
            raise InputError(f"{cause}; give an area in its place")
        mend = suggestion(self.name, catalogue.names).partition("choose from")[0]
        mend = mend or "name one of its own"
        raise InputError(f"the catalogue has no section '{self.name}'; {mend}")

    def _had_inertia(self, area: float) -> bool:
        """Tell whether the inertia is that of a section with this area."""
        share = 2 * SAVED if self.sections.is_family else THREE_DIGITS
        return any(self._has_inertia_of(other, share) for other in self._with_area(area, SAVED))

    def _resized(self, named: Reading, area: float) -> Reading:
        """Return the section that an edited area means: another, or the named one reduced."""
        is_less = area < named.section.area
        is_existing = self.existing and named.section.name == self.existing.name
        has_size = named.section.dimensions.depth > 0  # as no section of a family has
        if self.sections.is_family and not (is_existing or has_size):
            return self._by_area(area)
        reduced = named.section.reduced_to(area)
        others = self._with_area(area, SAME_SECTION)
        if others := [other for other in others if other.section.name or not has_size]:
            other = others[0]
            is_weaker = other.section.inertia <= reduced.inertia
            if self._has_inertia_of(other) or not is_less or is_weaker:
                return other
        if is_less:
            return Reading(reduced)
        cause = f"its area is more than that of '{self.name}'"
        raise InputError(f"{cause}; name the section that it has")

    def _disagreeing(self, named: Reading, area: float) -> Reading:
        saved = self.saved_area
        by_name, by_area = (abs(value / saved - 1) for value in (named.section.area, area))
        if self.inertia is not None and min(by_name, by_area) < SAVED:
            return named if by_area < by_name else self._resized(named, area)
        if self.inertia is not None and np.isnan(saved):
            fits_name = self._has_inertia_of(named)
            fits_area = self._had_inertia(area)
            if fits_area and not fits_name and named.section.area < area:
                return named
            if fits_name and not fits_area and area < named.section.area:
                return self._resized(named, area)
        raise InputError(f"its area is not that of '{self.name}'; remove one of the two")

    def _sized(self) -> tuple[Reading, list[float]]:
        """Return the section by name and area, and the areas that the bar may have had before."""
        area = self.area
        if not self.name:
            assert area is not None
            return self._by_area(area), [self.saved_area]
        named = self._by_name()
        named_area = named.section.area
        if area is None:
            return named, [self.saved_area]
        if not _alike(area, named_area, THREE_DIGITS):
            return self._disagreeing(named, area), [self.saved_area, area, named_area]
        if self.sections.is_family and named.pick < 0 and not named.section.name:
            # A name is rounded up, so the area is the more exact.
            named = self._of_family(min(area, (1 + NAMED) * named_area))
        elif area < named_area and not _alike(area, named_area, _rounding(area)):
            return named._replace(section=named.section.reduced_to(area)), [named_area]
        return named, [self.saved_area]

    def _with_inertia(self, reading: Reading, before: list[float]) -> Reading:
        section = reading.section
        inertia = self.inertia
        if inertia is None:
            return reading
        # A family's inertia goes with the square of an area that may be rounded too.
        loose = 2 * (_rounding(self.area) + NAMED if self.area else THREE_DIGITS)
        if self._has_inertia_of(reading, _rounding(inertia) + (0 if section.name else loose)):
            return reading
        if inertia < section.inertia:  # it is left over only if the section was changed
            before = [area for area in before if not _alike(area, section.area, SAVED)]
        is_left_over = any(self._had_inertia(area) for area in before if area > 0)
        if is_left_over or section.shape == Shape.AREA_ONLY:
            return reading
        if inertia < section.inertia:
            return reading._replace(section=section._replace(inertia=inertia))
        catalogue = self.sections.catalogue
        is_listed = catalogue and np.isclose(catalogue.inertias, inertia, SAME_SECTION, 0).any()
        is_left_over = bool(is_listed and np.isnan(self.saved_area))
        if inertia > (1 + THREE_DIGITS) * section.inertia and not is_left_over:
            raise InputError(
                f"its inertia is more than the {section.inertia:.4g} of its section; name the "
                "section that it has, or give it area and inertia in [[groups]]"
            )
        return reading

    def _require_derived(self, section: Section) -> None:
        """Values that only follow from others must not have been edited in their place."""
        unbraced = self._measure("unbraced_length")
        length = self._measure("length")
        if np.isnan(length) and _alike(self._measure("volume"), section.area * self.length, SAVED):
            length = self.length
        if self.name and abs(unbraced / length - 1) > SAVED:
            raise InputError(
                "its length and unbraced_length differ, but both follow from its joints; move "
                "those, or give buckling.length_factor"
            )
        sizes = np.array([self._measure("width"), self._measure("wall")])
        areas = np.array([section.area, self.saved_area])
        inertias = np.array([section.inertia, self.inertia or section.inertia])
        drawn = [shapes.tube_dimensions(areas, inertias), shapes.box_dimensions(areas, inertias)]
        known = np.c_[*drawn, section.dimensions[1:3]].T
        is_unchanged = not abs(self.saved_area / section.area - 1) > SAVED
        fits = (np.abs(known / sizes - 1) < 0.03) | np.isnan(sizes)
        has_inertia = _alike(inertias[1], section.inertia, SAVED)
        if is_unchanged and has_inertia and not fits.all(axis=1).any():
            cause = "its width and wall are not those of its section"
            raise InputError(f"{cause}; edit the section instead")

    def _has_outline_of(self, section: Section) -> bool:
        if self.bar.get("shape") not in (None, SHAPES[section.shape]):
            return False
        if (sizes := self.bar.get("dimensions")) is None:
            return True
        if not (isinstance(sizes, dict) and set(sizes) <= set(Dimensions._fields)):
            return False
        return np.allclose(Dimensions(**sizes), section.dimensions, THREE_DIGITS, 0)

    def _is_reshaped(self, section: Section) -> bool:
        """Tell whether the shape or dimensions are neither the section's nor left over."""
        if self._has_outline_of(section):
            return False
        saved = self.saved_area
        before = self._with_area(saved, SAVED) if saved > 0 else []
        return not any(self._has_outline_of(other.section) for other in before)

    def read(self) -> Reading:
        reading, before = self._sized()
        self._require_derived(reading.section)
        section, pick, _ = self._with_inertia(reading, before)
        catalogue, combined = self.sections.catalogue, self.ground.sections.combined
        if pick >= 0 and catalogue and combined:
            pick = combined.row(catalogue.names[pick])
        return Reading(section, pick, self._is_reshaped(section))
