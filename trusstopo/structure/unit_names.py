"""The names of a problem's units label its numbers and never change them."""

from dataclasses import dataclass

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
NEWTONS = {"N": 1.0, "daN": 10.0, "kN": 1e3, "MN": 1e6, "kgf": 9.80665, "tf": 9806.65}
NEWTONS |= {"lbf": 4.4482216152605, "kip": 4448.2216152605}
_MASSES = {("N", "m"): "kg", ("N", "mm"): "t", ("kN", "m"): "t", ("lbf", "ft"): "slug"}
_STRESSES = {("N", "m"): "Pa", ("kN", "m"): "kPa", ("MN", "m"): "MPa", ("N", "mm"): "MPa"}
_STRESSES |= {("kN", "mm"): "GPa", ("lbf", "in"): "psi", ("kip", "in"): "ksi"}
_HANDY = {"Pa": (1e-6, "MPa"), "kPa": (1e-3, "MPa"), "m²": (1e6, "mm²")}


@dataclass(frozen=True)
class UnitNames:
    """An empty name is a unit that was not given."""

    length: str = ""
    force: str = ""
    mass: str = ""

    def of(self, quantity: str) -> str:
        length = self.length
        pair = (self.force, length)
        names = {"length": length, "force": self.force, "mass": self.mass}
        names |= {"frequency": "Hz", "angle": "°"}
        if length:
            names |= {"area": f"{length}²", "volume": f"{length}³", "inertia": f"{length}⁴"}
        if length and self.force:
            names["work"] = f"{self.force}·{length}"
            names["stress"] = _STRESSES.get(pair, f"{self.force}/{length}²")
            names["mass"] = self.mass or _MASSES.get(pair, f"{self.force}·s²/{length}")
        return names.get(quantity, "")

    def handy(self, quantity: str) -> tuple[float, str]:
        """Return a factor and a unit in which an engineer would read this quantity."""
        return _HANDY.get(self.of(quantity), (1.0, self.of(quantity)))

    def after(self, text: str, quantity: str) -> str:
        """Return the text of a value followed by its unit."""
        unit = self.of(quantity)
        return text + unit if unit in ("", "°") else f"{text} {unit}"

    def heading(self, text: str, quantity: str) -> str:
        return f"{text} ({self.of(quantity)})" if self.of(quantity) else text
