"""Warn of valid values that no real material, planet or truss has in the declared units."""

from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import norms
from trusstopo.io.read.tables import Tables
from trusstopo.structure.unit_names import METRES, NEWTONS, UnitNames

STANDARD_GRAVITY = 9.80665
# In SI. The ranges hold from soft plastics and balsa to carbon fibre and tungsten.
MODULI = (3e8, 6.6e11)
STRENGTHS = (8e5, 3.4e9)
DENSITIES = (30.0, 23_000.0)
GRAVITIES = (0.5, 60.0)
SOFT = 2.5e10  # no material with a lower modulus
HEAVY = 3200.0  # is denser than this,
STIFF = 1.5e11  # and none with a higher modulus
LIGHT = 1200.0  # is lighter than this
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


class _Checks:
    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.material = tables.values("material")
        self.design = tables.values("design")
        self.units = UnitNames(**tables.values("units"))
        self.metres = METRES.get(self.units.length, np.nan)
        self.pascals = NEWTONS.get(self.units.force, np.nan) / self.metres**2
        self.modulus = self.material.get("young", np.nan) * self.pascals
        self.gravity = float(norms(np.array(self.design.get("gravity", [0.0]))))

    def _stress(self, key: str, value: float, usual: np.ndarray, meant: str = "") -> str:
        meant = meant or _likeliest(value, PASCALS, usual)
        pascals = value * self.pascals
        size = f"{pascals / 1e9:,.4g} GPa" if pascals >= 1e9 else f"{pascals / 1e6:.4g} MPa"
        text = f"{key} = {value:g} is read in {self.units.of('stress')}, which makes it {size}."
        if np.isclose(PASCALS[meant], self.pascals):
            return f"{text} Check it against the other values of the material."
        return f"{text} If it is in {meant}, write {value * PASCALS[meant] / self.pascals:.4g}."

    def stresses(self) -> Iterator[str]:
        if np.isnan(self.pascals) or self.material.get("young") == 1:  # a placeholder
            return
        meant = ""
        if self.modulus > 0 and not _is_within(self.modulus, MODULI):
            meant = _likeliest(self.material["young"], PASCALS, USUAL_MODULI)
            yield self._stress("material.young", self.material["young"], USUAL_MODULI)
        for table, entry in [("material", self.material), *self.tables.entries("groups")]:
            for key in ("tension", "compression"):
                pascals = entry.get(key, 0.0) * self.pascals
                is_soft = pascals > LARGEST_STRAIN * self.modulus and not meant
                if pascals and (is_soft or not _is_within(pascals, STRENGTHS)) and entry[key] != 1:
                    fits = meant and _is_within(entry[key] * PASCALS[meant], STRENGTHS)
                    unit = meant if fits else ""
                    yield self._stress(f"{table}.{key}", entry[key], USUAL_STRENGTHS, unit)

    def _is_density(self, value: float) -> bool:
        """Tell whether a value in kg/m³ is a likely density for a material of this modulus."""
        modulus = self.modulus if _is_within(self.modulus, MODULI) else np.nan
        is_odd = (modulus < SOFT and value > HEAVY) or (modulus > STIFF and value < LIGHT)
        return _is_within(value, DENSITIES) and not is_odd

    def density(self) -> Iterator[str]:
        """Without gravity or frequencies, the density only gives the mass, in any named unit."""
        value = self.material.get("density", np.nan)
        to_si = self.pascals / self.metres**2  # the consistent unit, in kg/m³
        is_used = self.gravity or "min_frequency" in self.design or "masses" in self.tables.given
        if np.isnan(value * to_si) or self._is_density(value * to_si):
            return
        if (self.units.mass and not is_used) or self.material.get("young") == 1:
            return
        name = UnitNames(self.units.length, self.units.force).of("mass")
        text = (
            f"material.density = {value:g} is read as a mass, in {name} per "
            f"{self.units.of('volume')}, which makes it {value * to_si:,.4g} kg/m³."
        )
        standard = STANDARD_GRAVITY / self.metres
        others = {unit: size for unit, size in DENSITY_UNITS.items() if not np.isclose(size, to_si)}
        choices = {"": to_si / standard} | others
        meant = _likeliest(value, choices, USUAL_DENSITIES)
        mend = f"write {value * choices[meant] / to_si:.4g}"
        if self.gravity and not _is_within(self.gravity / standard, (0.9, 1.1)):
            mend += f", with a gravity of {standard:.4g}"
        if _is_within(value * to_si, DENSITIES):  # so it is only odd beside the modulus
            yield self._stress("material.young", self.material["young"], USUAL_MODULI[:2])
        yield f"{text} If it is {f'in {meant}' if meant else 'a weight'}, {mend}."

    def acceleration(self) -> Iterator[str]:
        in_si = self.gravity * self.metres
        if not in_si > 0:
            return
        standard = STANDARD_GRAVITY / self.metres
        meant = [u for u in METRES if abs(self.gravity * METRES[u] / STANDARD_GRAVITY - 1) < 0.025]
        is_planet = _is_within(in_si, GRAVITIES) and not meant and self.gravity != 1
        if self.units.length in meant or is_planet:
            return
        cause = f"If it is in {meant[0]}/s²" if meant else "On Earth, with a density that is a mass"
        yield (
            f"design.gravity = {self.gravity:g} is read in {self.units.length}/s², which makes it "
            f"{in_si / STANDARD_GRAVITY:.2g} times the Earth's. {cause}, write {standard:.4g}."
        )

    def sizes(self, size: float) -> Iterator[str]:
        if not self.units.length:
            return
        section = self.tables.values("section")
        groups = self.tables.entries("groups")
        areas = {f"{key}.area": entry.get("area", 0) for key, entry in groups}
        areas["section.areas"] = min(section.get("areas", [0]))
        areas["section.least_area"] = section.get("least_area", 0)
        areas["design.min_area"] = self.design.get("min_area", 0)
        truss = f"for a truss of {size:.4g} {self.units.length}. Is it in a smaller unit?"
        for key, area in areas.items():
            if np.sqrt(area) > STOUTEST * size:
                yield f"{key} = {area:g} is read in {self.units.of('area')}, which is huge {truss}"
        for key, entry in self.tables.entries("displacement_limits"):
            if (limit := entry.get("limit", 0)) > LOOSEST * size:
                read = f"{key}.limit = {limit:g} is read in {self.units.length}"
                yield f"{read}, which is no limit {truss}"


def unit_warnings(tables: Tables, size: float) -> list[str]:
    """Return warnings that name a key and the unit likely meant, for a model of this size."""
    checks = _Checks(tables)
    return [*checks.stresses(), *checks.density(), *checks.acceleration(), *checks.sizes(size)]
