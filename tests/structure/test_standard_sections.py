import pytest

from trusstopo.structure.standard_sections import standard


@pytest.mark.parametrize(
    ("catalogue", "length", "name", "area", "inertia"),
    [
        ("CHS", "cm", "CHS 114.3x5", 17.2, 257),
        ("SHS", "cm", "SHS 100x100x5", 18.7, 279),
        ("HSS", "in", "HSS 6.625x0.280", 5.20, 26.4),
    ],
)
def test_the_catalogues_agree_with_the_handbooks(catalogue, length, name, area, inertia):
    sections = standard(catalogue, length)
    row = sections.row(name)
    assert (sections.areas[row], sections.inertias[row]) == pytest.approx((area, inertia), 4e-3)
