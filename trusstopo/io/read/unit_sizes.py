"""The size of a unit such as "kN/m2", by pint, which is only ever given single names."""

import re
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any

from trusstopo.errors import InputError
from trusstopo.io.read.dimensions import ACCELERATION, TWIST, Dimension

# Pint reads almost any letters as some unit: "mt" as a kilogram, and "mPa" as a billionth of what
# was meant. So only these are taken.
_KNOWN = (  # noqa: SIM905
    "meter decimeter centimeter millimeter micrometer kilometer inch foot yard liter second "
    "newton decanewton kilonewton meganewton force_kilogram force_metric_ton force_pound kip "
    "gram kilogram megagram metric_ton pound slug pascal kilopascal megapascal gigapascal bar "
    "pound_force_per_square_inch kip_per_square_inch kelvin hertz degree radian"
).split()
# What engineers write, in any letter case, and pint lacks or takes for something else.
_SPELLINGS = {"n": "N", "dan": "daN", "kn": "kN", "k": "kip", "lbm": "pound", "hz": "Hz"}
_SPELLINGS |= {"pa": "Pa", "kpa": "kPa", "mpa": "MPa", "gpa": "GPa", "'": "ft", '"': "in"}
_SPELLINGS |= {"plf": "lbf/ft", "klf": "kip/ft", "psf": "lbf/ft**2", "ksf": "kip/ft**2"}
_SPELLINGS |= {"pcf": "lb/ft**3", "kcf": "kip/ft**3", "pci": "lb/inch**3", "°": "degree"}
_SPELLINGS |= dict.fromkeys(("c", "°c", "degc", "celsius", "°k", "degk"), "kelvin")
_SPELLINGS |= dict.fromkeys(("f", "°f", "degf", "fahrenheit"), "delta_degF")
_FACTOR = re.compile(r"""([A-Za-zµμ°]+|['"])\.?(?:\^?(-1|-?[2-4]))?(?:[ *·⋅-]+(?=\D)|(?<=\.)|$)""")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _named(name: str, dimension: Dimension, is_us: bool) -> Any:
    from pint import PintError

    units = _registry()
    lower = name.lower()
    if lower in ("ton", "tons") or (lower == "t" and is_us):
        raise InputError("may be in short, long or metric tons; write tonne, kg, kip or lb")
    if name == "K":
        return units.kelvin
    if name == "g" and dimension == ACCELERATION:
        return units.standard_gravity
    if lower == "knm" and dimension == TWIST:
        return units.Unit("kN*m")
    if lower in _SPELLINGS and name != "mPa":
        return units.Unit(_SPELLINGS[lower])
    for spelling in (name, lower):
        with suppress(PintError):
            if (known := units.get_name(spelling)) in _KNOWN:
                return units.Unit(known)
    raise InputError(f"has the unknown unit '{name}'; give {dimension}")


def _product(text: str, dimension: Dimension, is_us: bool) -> Any:
    product = _registry().Quantity(1.0)
    rest = re.sub(r"^\((.*)\)$", r"\1", text.strip())
    while found := _FACTOR.match(rest):
        product = product * _named(found[1], dimension, is_us) ** int(found[2] or 1)
        rest = rest[found.end() :]
    if rest:
        raise InputError(f"has a unit that cannot be read; give {dimension}")
    return product


@lru_cache(256)
def size_in_si(unit: str, dimension: Dimension, is_us: bool) -> float:
    """Return the size in metres, newtons, kilograms, kelvins, seconds and degrees of angle.

    A mass stands for its weight on Earth, and a weight for its mass, where the dimension asks so.
    """
    if not unit:
        raise InputError(f"is not a number, and has no unit; give a number, or {dimension}")
    units = _registry()
    unit = re.sub(r"(?i)(deg|°) (?=[CFK]\b)", r"\1", unit.replace("º", "°"))
    above, *below = re.split(r"/|\bper\b", unit)
    if not all(map(str.strip, below)):
        raise InputError(f"has a unit that cannot be read; give {dimension}")
    given = _product("" if below and above.strip() == "1" else above, dimension, is_us)
    for part in below:
        given = given / _product(part, dimension, is_us)
    if dimension == TWIST and "radian" in str(given.to_base_units().units):
        given = given * units.radian  # without an angle, it is the moment for a radian
    wanted = units.Quantity(1.0)
    for name, power in zip(("m", "N", "kg", "K", "s", "degree"), dimension[2:]):
        wanted = wanted * units.Unit(name) ** power
    for power in (0, 1, -1) if dimension.force or dimension.mass else (0,):
        # Base units keep the radian, so that rad/s is not taken for Hz.
        ratio = (given * units.standard_gravity**power / wanted).to_base_units()
        if ratio.units == units.dimensionless:
            return float(ratio.magnitude)
    raise InputError(f"is not {dimension}")
