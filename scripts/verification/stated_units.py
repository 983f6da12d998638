"""A problem's tables with every quantity as a plain number, in consistent units."""

import re
from fractions import Fraction
from typing import Any

import numpy as np

Tables = dict[str, Any]
GRAVITY = 9.80665
INCH, FOOT, POUND = 0.0254, 0.3048, 0.45359237
LBF = POUND * GRAVITY
# By dimension, as the powers of force, length and degrees: each unit in N, m and K.
UNITS: dict[tuple[int, int, int], dict[str, float]] = {
    (0, 0, 0): {"Hz": 1, "deg": 1},
    (0, 1, 0): {"m": 1, "cm": 1e-2, "mm": 1e-3, "in": INCH, "ft": FOOT},
    (0, 2, 0): {"mm2": 1e-6, "cm2": 1e-4, "in2": INCH**2},
    (0, 4, 0): {"mm4": 1e-12, "cm4": 1e-8, "in4": INCH**4},
    (1, 0, 0): {"N": 1, "kN": 1e3, "lbf": LBF, "kip": 1e3 * LBF},
    (1, -1, 0): {
        "kN/m": 1e3,
        "kN/mm": 1e6,
        "plf": LBF / FOOT,
        "klf": 1e3 * LBF / FOOT,
        "kip/in": 1e3 * LBF / INCH,
        "kg": 1,  # a mass is a force over an acceleration, and times are always in seconds
        "lb": POUND,
    },
    (1, -2, 0): {
        "kPa": 1e3,
        "MPa": 1e6,
        "GPa": 1e9,
        "psf": LBF / FOOT**2,
        "ksi": 1e3 * LBF / INCH**2,
    },
    (1, -4, 0): {"kg/m3": 1, "pcf": POUND / FOOT**3},
    (0, 0, 1): {"degC": 1, "degF": 5 / 9},
    (0, 0, -1): {"/K": 1, "/degF": 9 / 5},
}
POWERS = {name: powers for powers, names in UNITS.items() for name in names}
SI = {name: size for names in UNITS.values() for name, size in names.items()}


def unit(tables: Tables, name: str) -> float:
    """One of this unit, in those of the problem."""
    own = tables.get("units", {})
    length = own.get("length", "m")
    is_fahrenheit = own.get("temperature", "F" if length in ("in", "ft") else "C") == "F"
    bases = SI[own.get("force", "N")], SI[length], SI["degF" if is_fahrenheit else "degC"]
    return SI[name] / float(np.prod(np.array(bases, float) ** POWERS[name]))


def _converted(tables: Tables, value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _converted(tables, own) for key, own in value.items()}
    if isinstance(value, list):
        return [_converted(tables, own) for own in value]
    if isinstance(value, str) and (found := re.fullmatch(r"(-?\d[\d./e+-]*) (\S+)", value)):
        return float(Fraction(found[1])) * unit(tables, found[2])
    return value


def plain(tables: Tables) -> Tables:
    converted = _converted(tables, tables)
    design = converted.setdefault("design", {})
    if design.get("gravity") is True:
        nodes = tables["nodes"]
        axes = len(nodes["grid"]["size"] if "grid" in nodes else nodes["points"][0])
        design["gravity"] = -GRAVITY * unit(tables, "m") * np.eye(axes)[-1]
    return converted


def reported_mass(tables: Tables) -> float:
    """The unit of a result's mass, in the consistent one. Beside plain densities it is a label."""
    materials = [tables.get("material", {}), *tables.get("materials", {}).values()]
    is_converted = any("grade" in own or isinstance(own.get("density"), str) for own in materials)
    name = tables.get("units", {}).get("mass")
    return unit(tables, name) if name and is_converted else 1.0
