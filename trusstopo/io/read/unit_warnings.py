"""Warn of valid values that no real material, planet or truss has in the declared units."""

from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import norms
from trusstopo.io.read.conversion import places
from trusstopo.io.read.tables import Table, Tables
from trusstopo.structure.unit_names import METRES, STANDARD_GRAVITY

# In SI. The ranges hold from soft plastics and balsa to carbon fibre and tungsten.
MODULI = (3e8, 6.6e11)
STRENGTHS = (8e5, 3.4e9)
DENSITIES = (30.0, 23_000.0)
GRAVITIES = (0.5, 60.0)
SOFT = 2.5e10  # no material with a lower modulus
HEAVY = 3200.0  # is denser than this,
STIFF = 1.5e11  # and none with a higher modulus
LIGHT = 1200.0  # is lighter than this
FAR_ABOVE = 1.5  # times the tensile strength: a stress limit beyond it is refused
LARGEST_RISE = 200.0  # of temperature, above which steel is weaker
LARGEST_EXPANSION = 5e-4
LARGEST_SETTLEMENT = 0.05  # of the model's size
LARGEST_STRAIN = 0.1  # at the stress limit
STOUTEST = 0.25  # of the model's size: the side of a square with a bar's area
LOOSEST = 0.2  # likewise for a displacement limit
PASCALS = {"Pa": 1.0, "MPa": 1e6, "kPa": 1e3, "GPa": 1e9, "ksi": 6.894757e6, "psi": 6894.757}
DENSITY_UNITS = {"kg/m³": 1.0, "t/m³": 1e3, "t/mm³": 1e12, "kg/mm³": 1e9, "lb/in³": 27679.9}
DENSITY_UNITS |= {"lb/ft³": 16.0185}
# Of steel, aluminium, timber and nylon, which tell the likeliest unit of a value.
USUAL_MODULI = np.array([2.05e11, 7e10, 1.1e10, 2.5e9])
USUAL_STRENGTHS = np.array([3e8, 2e7])
USUAL_DENSITIES = np.array([7850.0, 2700.0, 480.0, 1140.0])


def _is_within(value: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] <= value <= bounds[1]


def _likeliest(value: float, units: dict[str, float], usual: np.ndarray) -> str:
    """Return the unit in which the value is nearest to a usual one."""
    return min(units, key=lambda unit: np.abs(np.log(value * units[unit] / usual)).min())


def _doubt(tables: Tables, key: str, what: str) -> str:
    """A value with a unit was read as it was meant, so all that can be said is that it is odd."""
    return f"{key} = {tables.converted[key]} is {what}. Check its number and its unit."


def _gravity(tables: Tables) -> float:
    gravity = tables.values("design").get("gravity") or [0.0]
    return (
        STANDARD_GRAVITY / tables.units.metres
        if gravity is True
        else float(norms(np.array(gravity)))
    )


class _MaterialChecks:
    def __init__(self, tables: Tables, name: str, material: Table) -> None:
        self.tables = tables
        self.name = name
        self.key = f"materials.{name}" if name else "material"
        self.material = material
        self.units = tables.units
        self.metres = self.units.metres
        self.pascals = self.units.pascals
        self.modulus = material.get("young", np.nan) * self.pascals
        self.gravity = _gravity(tables)

    def _stress(self, key: str, value: float, usual: np.ndarray, meant: str = "") -> str:
        meant = meant or _likeliest(value, PASCALS, usual)
        pascals = value * self.pascals
        size = f"{pascals / 1e9:,.4g} GPa" if pascals >= 1e9 else f"{pascals / 1e6:.4g} MPa"
        text = f"{key} = {value:g} is read in {self.units.of('stress')}, which makes it {size}."
        if np.isclose(PASCALS[meant], self.pascals):
            return f"{text} Check it against the other values of the material."
        return f"{text} If it is in {meant}, write {value * PASCALS[meant] / self.pascals:.4g}."

    def _limits(self) -> Iterator[tuple[str, float]]:
        """Yield the stress limits of the material, and those of its groups."""
        entries = [(self.key, self.material)]
        for key, group in self.tables.entries("groups"):
            if group.get("material", "").casefold() == self.name.casefold():
                entries.append((key, group))
        for table, entry in entries:
            names = filter(entry.get, ("tension", "compression", "ultimate"))
            yield from ((f"{table}.{name}", entry[name]) for name in names)

    def stresses(self) -> Iterator[str]:
        converted = self.tables.converted
        young = f"{self.key}.young"
        is_placeholder = self.material.get("young") == 1 and young not in converted
        if np.isnan(self.pascals) or is_placeholder:
            return
        meant = ""
        is_odd = self.modulus > 0 and not _is_within(self.modulus, MODULI)
        if is_odd and young in converted:
            yield _doubt(self.tables, young, "not the modulus of any structural material")
        elif is_odd:
            meant = _likeliest(self.material["young"], PASCALS, USUAL_MODULI)
            yield self._stress(young, self.material["young"], USUAL_MODULI)
        for key, value in self._limits():
            pascals = value * self.pascals
            is_soft = pascals > LARGEST_STRAIN * self.modulus and not is_odd
            if key in converted:
                if pascals > STRENGTHS[1]:
                    yield _doubt(self.tables, key, "above the strength of any material")
            elif (is_soft or not _is_within(pascals, STRENGTHS)) and value != 1:
                fits = meant and _is_within(value * PASCALS[meant], STRENGTHS)
                yield self._stress(key, value, USUAL_STRENGTHS, meant if fits else "")

    def above_ultimate(self) -> Iterator[str]:
        """No stress limit is above the tensile strength, which a grade gives in the right unit."""
        ultimate = self.material.get("ultimate", np.inf)
        factor, unit = self.units.handy("stress")
        for key, value in self._limits():
            limit, strength = (f"{factor * each:.4g} {unit}".strip() for each in (value, ultimate))
            text = f"it is read as {limit}, which is above the tensile strength of {strength}"
            mend = "write it with its unit, or state ultimate too"
            if value > FAR_ABOVE * ultimate:
                self.tables.faults.add(key, f"{text}; {mend}")
            elif value > ultimate:
                yield f"{key}: {text}; {mend}."

    def expansion(self) -> Iterator[str]:
        value = self.material.get("expansion", 0.0)
        if abs(value) > LARGEST_EXPANSION:
            yield f"{self.key}.expansion = {value:g} is huge for a strain; steel's is 12e-6/K."

    def _is_density(self, value: float) -> bool:
        """Tell whether a value in kg/m³ is a likely density for a material of this modulus."""
        modulus = self.modulus if _is_within(self.modulus, MODULI) else np.nan
        is_odd = (modulus < SOFT and value > HEAVY) or (modulus > STIFF and value < LIGHT)
        return _is_within(value, DENSITIES) and not is_odd

    def density(self) -> Iterator[str]:
        """Without gravity or frequencies, the density only gives the mass, in any named unit."""
        value = self.material.get("density", np.nan)
        to_si = self.pascals / self.metres**2  # the consistent unit, in kg/m³
        if (key := f"{self.key}.density") in self.tables.converted:
            if value > 0 and not _is_within(value * to_si * self.tables.mass_scale, DENSITIES):
                yield _doubt(self.tables, key, "not the density of any structural material")
            return
        vibrates = "min_frequency" in self.tables.values("design") or "masses" in self.tables.given
        is_used = self.gravity or vibrates
        if np.isnan(value * to_si) or self._is_density(value * to_si):
            return
        if (self.units.mass and not is_used) or self.material.get("young") == 1:
            return
        name = self.units.consistent.of("mass")
        text = (
            f"{key} = {value:g} is read as a mass, in {name} per "
            f"{self.units.of('volume')}, which makes it {value * to_si:,.4g} kg/m³."
        )
        standard = STANDARD_GRAVITY / self.metres
        others = {unit: size for unit, size in DENSITY_UNITS.items() if not np.isclose(size, to_si)}
        choices = {"": to_si / standard} | others
        meant = _likeliest(value, choices, USUAL_DENSITIES)
        mend = f"write {value * choices[meant] / to_si:.4g}"
        if self.gravity and not _is_within(self.gravity / standard, (0.9, 1.1)):
            mend += f", with a gravity of {standard:.4g}"
        young = f"{self.key}.young"
        is_only_odd_beside_young = _is_within(value * to_si, DENSITIES)
        if is_only_odd_beside_young and young not in self.tables.converted:
            yield self._stress(young, self.material["young"], USUAL_MODULI[:2])
        yield f"{text} If it is {f'in {meant}' if meant else 'a weight'}, {mend}."


def _acceleration(tables: Tables) -> Iterator[str]:
    units = tables.units
    gravity = _gravity(tables)
    in_si = gravity * units.metres
    if not in_si > 0:
        return
    if "design.gravity" in tables.converted:
        if not _is_within(in_si, GRAVITIES):
            yield _doubt(tables, "design.gravity", "far from the Earth's")
        return
    standard = STANDARD_GRAVITY / units.metres
    meant = [u for u in METRES if abs(gravity * METRES[u] / STANDARD_GRAVITY - 1) < 0.025]
    is_planet = _is_within(in_si, GRAVITIES) and not meant and gravity != 1
    if units.length in meant or is_planet:
        return
    cause = f"If it is in {meant[0]}/s²" if meant else "On Earth, with a density that is a mass"
    yield (
        f"design.gravity = {gravity:g} is read in {units.length}/s², which makes it "
        f"{in_si / STANDARD_GRAVITY:.2g} times the Earth's. {cause}, write {standard:.4g}."
    )


def _sizes(tables: Tables, size: float) -> Iterator[str]:
    units = tables.units
    if not units.length:
        return

    def too_large(key: str, value: float, quantity: str, what: str) -> str:
        what += f" for a truss of {size:.4g} {units.length}"
        if key in tables.converted:
            return _doubt(tables, key, what)
        read = f"{key} = {value:g} is read in {units.of(quantity)}"
        return f"{read}, which is {what}. Is it in a smaller unit?"

    section = tables.values("section")
    areas = {f"{key}.area": entry.get("area", 0) for key, entry in tables.entries("groups")}
    areas["section.areas"] = min(section.get("areas", [0]))
    areas["section.least_area"] = section.get("least_area", 0)
    areas["design.min_area"] = tables.values("design").get("min_area", 0)
    for key, area in areas.items():
        if np.sqrt(area) > STOUTEST * size:
            yield too_large(key, area, "area", "huge")
    for key, entry in tables.entries("displacement_limits"):
        if (limit := entry.get("limit", 0)) > LOOSEST * size:
            yield too_large(f"{key}.limit", limit, "length", "no limit")
    for key, entry in tables.entries("loads"):
        settlement = float(norms(np.array(entry.get("displacement", [0.0]))))
        if settlement > LARGEST_SETTLEMENT * size:
            yield too_large(f"{key}.displacement", settlement, "length", "a huge settlement")


def _rises(tables: Tables) -> Iterator[str]:
    degree = tables.units.of("temperature")
    for key, entry in tables.entries("loads"):
        if abs(rise := entry.get("temperature", 0.0)) * tables.units.kelvins > LARGEST_RISE:
            yield (
                f"{key}.temperature is read as a change of {rise:g} {degree}, and not as a "
                "temperature. No material is weakened for it."
            )


def _degrees(tables: Tables) -> Iterator[str]:
    """Text in the other degree casts doubt on the default that a plain number is read in."""
    degree = tables.units.of("temperature")
    keys = [place.key for place in places(tables.given) if place.dimension.temperature]
    plain = [key for key in keys if key not in tables.converted]
    if tables.units.temperature or not plain:
        return
    for key in filter(tables.converted.__contains__, keys):
        text = tables.converted[key]
        is_text = text.startswith("'")  # and no grade
        if is_text and ("f" in text.lower().replace("ft", "")) != (degree == "°F"):
            yield (
                f"{key} = {text} is in another degree than {plain[0]}, which is read in {degree}. "
                "Give that its unit too, or state units.temperature."
            )


def unit_warnings(tables: Tables, size: float) -> list[str]:
    """Return warnings that name a key and the unit likely meant, for a model of this size."""
    found = []
    for name, material in tables.materials().items():
        checks = _MaterialChecks(tables, name, material)
        found += [
            *checks.stresses(),
            *checks.above_ultimate(),
            *checks.density(),
            *checks.expansion(),
        ]
    found += [*_acceleration(tables), *_sizes(tables, size)]
    return [*found, *_degrees(tables), *_rises(tables)]
