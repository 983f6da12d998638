"""Convert a problem's grades and its quantities with units to numbers in its [units]."""

from collections.abc import Iterator
from math import isclose, isnan
from typing import Any, NamedTuple

from trusstopo.errors import InputError
from trusstopo.io.read import dimensions
from trusstopo.io.read.dimensions import Dimension
from trusstopo.io.read.quantities import has_quantity, split
from trusstopo.io.read.schema import SCHEMA, Faulty, Measured, Named
from trusstopo.io.read.tables import Table, Tables
from trusstopo.io.read.unit_sizes import size_in_si
from trusstopo.io.read.values import is_list, shown
from trusstopo.structure.grades import named_grade
from trusstopo.structure.unit_names import KILOGRAMS, US_UNITS, UnitNames

FROM_GRADE = ("young", "tension", "ultimate", "density", "expansion")


class Place(NamedTuple):
    """A place is a key that takes a quantity, in the table that holds it."""

    key: str
    table: Table
    name: str
    form: Measured

    @property
    def value(self) -> Any:
        return self.table[self.name]

    @property
    def dimension(self) -> Dimension:
        is_on_line = self.form.dimension == dimensions.PRESSURE and "line" in self.table
        return dimensions.PER_LENGTH if is_on_line else self.form.dimension


class _Converted(float):
    """A message shows this number as it was written."""

    text: str

    def __repr__(self) -> str:
        return repr(self.text)


def places(value: Any, form: Any = SCHEMA, key: str = "") -> Iterator[Place]:
    if isinstance(form, list) and isinstance(value, list):
        for k, entry in enumerate(value):
            yield from places(entry, form[0], f"{key}[{k + 1}]")
    elif isinstance(form, Named | dict) and isinstance(value, dict):
        for name, item in value.items():
            inner = form.form if isinstance(form, Named) else form.get(name)
            place = f"{key}.{name}".lstrip(".")
            if isinstance(inner, Measured):
                yield Place(place, value, name, inner)
            else:
                yield from places(item, inner, place)


def _from_si(value: float, dimension: Dimension, units: UnitNames) -> float:
    needed = {
        "length": dimension.length
        or dimension.mass
        or (dimension.temperature and isnan(units.kelvins)),
        "force": dimension.force or dimension.mass,
    }
    if lacking := [f"units.{key}" for key, needs in needed.items() if needs and not units.of(key)]:
        raise InputError(f"needs {' and '.join(lacking)}, to be converted to; add [units]")
    if dimension.mass and isnan(units.kilograms):
        raise InputError(
            f"gives a mass, and units.mass = {units.mass!r} is no unit to convert it to; "
            f"choose from {', '.join(KILOGRAMS)}"
        )
    value /= units.metres**dimension.length * units.newtons**dimension.force
    value /= units.kilograms**dimension.mass * units.kelvins**dimension.temperature
    return float(f"{value:.15g}")  # so that 6 in is exactly half a foot


def in_units(value: Any, dimension: Dimension, units: UnitNames) -> Any:
    """Return a value, or a list of any depth, with a number for each text that has a unit."""
    if is_list(value):
        return [in_units(item, dimension, units) for item in value]
    if not has_quantity(value):
        return value
    try:
        number, unit = split(value)
        size = size_in_si(unit, dimension, units.force in US_UNITS)
        converted = _Converted(_from_si(number * size, dimension, units))
    except InputError as error:
        raise InputError(f"{shown(value)} {error}") from None
    converted.text = value
    return converted


def convert_texts(tables: Tables, chosen: list[Place]) -> None:
    """Put numbers in those of these places that have text with a unit."""
    for place in chosen:
        if not place.form.holds_text(written := place.value):
            continue
        tables.converted[place.key] = shown(written)
        place.table[place.name] = Faulty
        if tables.are_valid("units"):
            with tables.faults.at(place.key):
                numbers = in_units(written, place.dimension, tables.units)
                place.table[place.name] = place.form.read(numbers)


def _fill_from_grade(tables: Tables, key: str, table: Table) -> None:
    name, grade = named_grade(table["grade"])
    if "tension" not in table:
        steps = grade.thicknesses
        table["thicknesses"] = tuple((t / tables.units.metres, *kept) for t, *kept in steps)
    for each in (each for each in FROM_GRADE if each not in table):
        try:
            dimension = SCHEMA["material"][each].dimension
            table[each] = _from_si(getattr(grade, each), dimension, tables.units)
        except InputError as error:
            raise InputError(f"{name} {error}") from None
        tables.converted[f"{key}.{each}"] = name


def convert_grades(tables: Tables) -> None:
    """Give each material the values of its grade that it does not state."""
    for name, values in tables.materials().items():
        if "grade" not in values:
            continue
        key = f"materials.{name}" if name else "material"
        table = tables.given["materials"][name] if name else tables.given["material"]
        if tables.are_valid("units"):
            with tables.faults.at(f"{key}.grade"):
                _fill_from_grade(tables, key, table)
                continue
        table["grade"] = Faulty


def _mass_scale(tables: Tables) -> float:
    """A plain number is a consistent mass, whatever its label, and a converted one is not."""
    units = tables.units
    masses = [place for place in places(tables.given) if place.dimension.mass]
    converted = [place.key for place in masses if place.key in tables.converted]
    scale = units.kilograms / units.consistent.kilograms
    if not converted or isnan(scale) or isclose(scale, 1):
        return 1.0
    for place in masses:
        if place.key not in converted and place.value not in (0, Faulty):
            tables.faults.add(
                place.key,
                f"beside {converted[0]}, which is converted to {units.mass}, a plain number could "
                f"be in {units.mass} or in {units.consistent.of('mass')}; write it with its unit",
            )
    return scale


def convert(tables: Tables) -> None:
    convert_texts(tables, list(places(tables.given)))
    convert_grades(tables)
    tables.mass_scale = _mass_scale(tables)
