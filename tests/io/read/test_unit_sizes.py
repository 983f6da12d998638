import pytest

from trusstopo.errors import InputError
from trusstopo.io.read import dimensions as d
from trusstopo.io.read.unit_sizes import size_in_si


@pytest.mark.parametrize(
    ("dimension", "units", "size"),
    [
        (d.LENGTH, "ft|FT|feet|'|ft.", 0.3048),
        (d.LENGTH, "mm|MM|millimetres", 1e-3),
        (d.AREA, "cm2|cm^2|cm*cm", 1e-4),
        (d.INERTIA, "in4|in.^4", 4.162314e-7),
        (d.FORCE, "kN|KN|kn|kilonewtons", 1e3),
        (d.FORCE, "MN", 1e6),
        (d.FORCE, "k|kip|kips|KIPS", 4448.222),
        (d.FORCE, "lb|lbs|lbf", 4.448222),
        (d.FORCE, "t|tf|tonnes", 9806.65),
        (d.MASS, "lb|lbs|lbm|lbf", 0.4535924),
        (d.MASS, "t|tonne|Mg|kN s2/m|kN·s^2/m|kN-s2/m", 1e3),
        (d.PER_LENGTH, "klf|k/ft|kips per ft", 14593.90),
        (d.PER_AREA, "psf|lb/ft2", 47.88026),
        (d.STRESS, "MPa|Mpa|mpa|N/mm2|N mm-2|MN/m^2", 1e6),
        (d.STRESS, "ksi|KSI", 6.894757e6),
        (d.STRESS, "kg/cm2|kgf/cm2", 98066.5),
        (d.DENSITY, "pcf|lb/ft3|lbf/ft3", 16.01846),
        (d.DENSITY, "kN/m3", 101.9716),
        (d.DENSITY, "g/cm3|t/m3|kg/dm3", 1e3),
        (d.ACCELERATION, "g", 9.80665),
        (d.ACCELERATION, "ft/s2|ft/sec^2|ft/s/s", 0.3048),
        (d.RISE, "K|degC|°C|C|deg C", 1),
        (d.RISE, "degF|°F|F", 5 / 9),
        (d.EXPANSION, "/degF|1/°F|in/in/F|per degF", 1.8),
        (d.EXPANSION, "µm/(m·K)", 1e-6),
        (d.FREQUENCY, "Hz|hz|1/s", 1),
        (d.ANGLE, "deg|°|degrees", 1),
        (d.ANGLE, "rad", 57.29578),
    ],
)
def test_sizes(dimension, units, size):
    for unit in units.split("|"):
        assert size_in_si(unit, dimension, False) == pytest.approx(size, 1e-6), unit


@pytest.mark.parametrize(
    ("dimension", "units", "message"),
    [
        (d.FORCE, "ton|tons|t", "short, long or metric"),
        (d.FORCE, "mN|mt|kt|kNm|furlong|kdegC|nan", "unknown unit"),
        (d.STRESS, "mPa", "unknown unit"),
        (d.FORCE, "kN/m|K|m", "is not a force"),
        (d.FREQUENCY, "rad/s", "is not a frequency"),
        (d.RISE, "deg", "is not a change of temperature"),
        (d.LENGTH, "m^9^9^9|m/|m + m|m 2|m1|m22|(m|-20 m|m^0", "cannot be read"),
        (d.LENGTH, "", "no unit"),
    ],
)
def test_traps(dimension, units, message):
    for unit in units.split("|"):
        with pytest.raises(InputError, match=message):
            size_in_si(unit, dimension, True)
