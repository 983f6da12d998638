import pytest

from trusstopo.structure.unit_names import UnitNames


@pytest.mark.parametrize(
    ("names", "quantity", "factor", "unit"),
    [
        (("ft", "kip"), "stress", 1 / 144, "ksi"),
        (("in", "lbf"), "stress", 1e-3, "ksi"),
        (("cm", "kN"), "stress", 10, "MPa"),
        (("ft", "kip"), "mass", 32174.05, "lb"),
        (("ft", "lbf"), "mass", 32.17405, "lb"),
        (("cm", "daN"), "mass", 1e3, "kg"),
        (("m", "kN"), "mass", 1, "t"),
        (("in", "kip", "lb"), "mass", 1, "lb"),
        (("m", "N", "bags"), "mass", 1, "bags"),
        (("ft", "kip"), "area", 144, "in²"),
        (("ft", "kip"), "length", 12, "in"),
        (("m",), "length", 1e3, "mm"),
        (("m",), "stress", 1, ""),
        (("in",), "temperature", 1, "°F"),
        (("mm",), "temperature", 1, "°C"),
        (("ft", "", "", "K"), "temperature", 1, "K"),
        ((), "temperature", 1, ""),
    ],
)
def test_handy_units(names, quantity, factor, unit):
    assert UnitNames(*names).handy(quantity) == (pytest.approx(factor), unit)
