"""The names of a problem's units, their sizes, and the units in which an engineer reads results."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import isnan, nan

STANDARD_GRAVITY = 9.80665
POUND = 0.45359237
METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
NEWTONS = {"N": 1.0, "daN": 10.0, "kN": 1e3, "MN": 1e6, "kgf": 9.80665, "tf": 9806.65}
NEWTONS |= {"lbf": 4.4482216152605, "kip": 4448.2216152605}
KELVINS = {"C": 1.0, "K": 1.0, "F": 5 / 9}
KILOGRAMS = {"kg": 1.0, "g": 1e-3, "t": 1e3, "tonne": 1e3, "lb": POUND, "lbm": POUND}
KILOGRAMS |= {"kip": 1e3 * POUND, "slug": NEWTONS["lbf"] / METRES["ft"]}
KSI = NEWTONS["kip"] / METRES["in"] ** 2
US_UNITS = ("in", "ft", "lbf", "kip")
_MASSES = {("N", "m"): "kg", ("N", "mm"): "t", ("kN", "m"): "t", ("lbf", "ft"): "slug"}
_STRESSES = {("N", "m"): "Pa", ("kN", "m"): "kPa", ("MN", "m"): "MPa", ("N", "mm"): "MPa"}
_STRESSES |= {("kN", "mm"): "GPa", ("lbf", "in"): "psi", ("kip", "in"): "ksi"}
_HANDY = {"m²": (1e6, "mm²"), "ft²": (144.0, "in²")}
_HANDY |= {"m": (1e3, "mm"), "cm": (10.0, "mm"), "ft": (12.0, "in")}


@dataclass(frozen=True)
class UnitNames:
    """An empty name is a unit that was not given, and its size is NaN."""

    length: str = ""
    force: str = ""
    mass: str = ""
    temperature: str = ""

    @property
    def metres(self) -> float:
        return METRES.get(self.length, nan)

    @property
    def newtons(self) -> float:
        return NEWTONS.get(self.force, nan)

    @property
    def pascals(self) -> float:
        return self.newtons / self.metres**2

    @property
    def kelvins(self) -> float:
        return KELVINS.get(self.of("temperature").lstrip("°"), nan)

    @property
    def consistent(self) -> "UnitNames":
        """These have the unit of mass that a unit of force gives a unit of acceleration."""
        return replace(self, mass="")

    @property
    def kilograms(self) -> float:
        if self.of("mass") == self.consistent.of("mass"):
            return self.newtons / self.metres
        return KILOGRAMS.get(self.mass.lower().removesuffix("s"), nan)

    def of(self, quantity: str) -> str:
        length = self.length
        pair = (self.force, length)
        degree = self.temperature or (length and ("F" if length in US_UNITS else "C"))
        names = {"length": length, "force": self.force, "mass": self.mass}
        names |= {"frequency": "Hz", "angle": "°"}
        names["temperature"] = degree if degree in ("", "K") else f"°{degree}"
        if length:
            names |= {"area": f"{length}²", "volume": f"{length}³", "inertia": f"{length}⁴"}
        if length and self.force:
            names["work"] = f"{self.force}·{length}"
            names["stress"] = _STRESSES.get(pair, f"{self.force}/{length}²")
            names["mass"] = self.mass or _MASSES.get(pair, f"{self.force}·s²/{length}")
        return names.get(quantity, "")

    def handy(self, quantity: str) -> tuple[float, str]:
        """Return a factor and a unit in which an engineer would read this quantity. A length is
        a small one, such as a deflection."""
        unit = self.of(quantity)
        is_us = self.force in US_UNITS
        if quantity == "stress" and unit:
            return (self.pascals / KSI, "ksi") if is_us else (self.pascals / 1e6, "MPa")
        if quantity == "mass" and ("·s²/" in unit or unit == "slug") and not isnan(self.kilograms):
            return (self.kilograms / POUND, "lb") if is_us else (self.kilograms, "kg")
        return _HANDY.get(unit, (1.0, unit))

    def after(self, text: str, quantity: str) -> str:
        """Return the text of a value followed by its unit."""
        return _followed(text, self.of(quantity))

    def readable(self, value: float, quantity: str, written: Callable[[float], str]) -> str:
        """Return a value in its handy unit, with the number `written` as the caller likes."""
        factor, unit = self.handy(quantity)
        return _followed(written(factor * value), unit)

    def heading(self, text: str, quantity: str) -> str:
        return _headed(text, self.of(quantity))

    def handy_heading(self, text: str, quantity: str) -> tuple[float, str]:
        """Return the factor for a column in its handy unit, and its heading."""
        factor, unit = self.handy(quantity)
        return factor, _headed(text, unit)


def _followed(text: str, unit: str) -> str:
    return text + unit if unit in ("", "°") else f"{text} {unit}"


def _headed(text: str, unit: str) -> str:
    return f"{text} ({unit})" if unit else text
