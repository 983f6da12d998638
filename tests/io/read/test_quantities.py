import pytest

from trusstopo.errors import InputError
from trusstopo.io.read.quantities import split


@pytest.mark.parametrize(
    ("text", "number", "unit"),
    [
        ("210GPa", 210, "GPa"),
        (" −3\xa0kN/m ", -3, "kN/m"),
        ("+.5 in", 0.5, "in"),
        ("12e-6/K", 12e-6, "/K"),
        ("12e-6 1/K", 12e-6, "1/K"),
        ("12 × 10⁻⁶ /K", 12e-6, "/K"),
        ("15 cm²", 15, "cm^2"),
        ("3/8 in", 0.375, "in"),
        ("-1-1/2 in", -1.5, "in"),
        ("20 ft 6 in", 246, "in"),
        ("-20'-6 1/2\"", -246.5, "in"),
        ("2,5 kN", 2.5, "kN"),
        ("0,125 m", 0.125, "m"),
        ("4,176,000 ksf", 4176000, "ksf"),
        ("1,200.5 kN", 1200.5, "kN"),
        ("210 000 MPa", 210000, "MPa"),
    ],
)
def test_numbers(text, number, unit):
    assert split(text) == (number, unit)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("29,000 ksi", "write 29000 or 29.000"),
        ("1.200,5 kN", "separators"),
        ("1.200.000 N", "separators"),
        ("1/0 in", "fraction"),
        ("1 200/3 in", "fraction"),
        ("20 ft 6", "feet and inches"),
        ("20 ft 16 in", "feet and inches"),
        ("1 " + "m/" * 99, "too long"),
    ],
)
def test_what_is_not_clear_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        split(text)
