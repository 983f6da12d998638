import numpy as np
import pytest

from trusstopo.codes.en1993.compression import CURVES
from trusstopo.structure import shapes

IPE_300 = shapes.i_section(300, 150, 7.1, 10.7, 15)
ALL = [
    shapes.round_tube(100, 5),
    shapes.round_tube(40, 20),
    shapes.box(100, 100, 5, 7.5),
    shapes.box(200, 100, 5, 10),
    shapes.flat(100, 10),
    IPE_300,
    shapes.channel(200, 75, 6, 12.5, 12),
    shapes.tee(150, 150, 7.1, 10.7, 15),
    shapes.angle(150, 90, 10, 12),
    shapes.double_angle(90, 150, 10, 12, 10),
]


def curves(section):
    return CURVES[section.strong_curve] + CURVES[section.curve]


def test_a_channel_agrees_with_the_handbook():
    """This is AISC's C15X50, whose flanges taper, so that its weak axis is left out."""
    section = shapes.channel(15, 3.72, 0.716, 0.65)
    found = section.properties
    assert (section.area, found.i_x) == pytest.approx((14.7, 404), 0.005)
    centroid = (15 * 0.716**2 / 2 + 1.3 * 3.004 * (0.716 + 1.502)) / section.area
    assert (-found.x_0 - centroid, found.warping) == pytest.approx((0.583, 492), 0.005)


def test_a_solid_rectangle_has_the_torsion_constant_of_elasticity():
    assert shapes.flat(1, 1).properties.torsion == pytest.approx(0.1406, 0.002)
    bar = shapes.flat(1, 2)
    assert bar.properties[:3] == pytest.approx((8 / 12, 2 / 12, 0.229 * 2), 0.002)
    assert bar.dimensions[:4] == (2, 1, 0.5, 0.5)


def test_an_angle_has_its_least_inertia_about_the_inclined_axis():
    # Its centroid is 5/6 from each back, and I_xy = -1/3.
    section = shapes.angle(2, 2, 1)
    assert section.properties[:2] == pytest.approx((11 / 12, 11 / 12))
    assert section.inertia == pytest.approx(7 / 12)
    assert section.properties[4:] == pytest.approx((-1 / 3, -1 / 3))


def test_a_double_angle_has_its_true_least_inertia():
    long_backs = shapes.double_angle(150, 75, 10, gap=10)
    single = shapes.angle(150, 75, 10)
    arm = 5 + (150 * 10 * 5 + 65 * 10 * 42.5) / 2150
    assert long_backs.inertia == pytest.approx(2 * (single.properties.i_y + 2150 * arm**2))
    assert long_backs.properties.i_x == pytest.approx(2 * single.properties.i_x)


def test_the_curves_are_those_of_table_6_2():
    stocky = shapes.i_section(0.36, 0.3, 0.0125, 0.0225)
    assert [curves(IPE_300.with_flanges(t)) for t in (40, 41, 101)] == ["ab", "bc", "dd"]
    assert [curves(stocky.with_flanges(t)) for t in (40, 100, 101)] == ["bc", "bc", "dd"]
    assert (curves(ALL[3]), curves(ALL[3].cold_formed())) == ("aa", "cc")


def test_listed_values_raise_no_other_property():
    richer = IPE_300.listed_as("", 1.1 * IPE_300.area, 1.1 * IPE_300.inertia).properties
    assert richer._replace(i_y=richer.i_y / 1.1) == pytest.approx(IPE_300.properties)
    thin = shapes.i_section(300, 150, 0.9 * 7.1, 0.9 * 10.7, 0.9 * 15)
    listed = IPE_300.listed_as("", thin.area, thin.inertia)
    assert (np.array(listed.properties) <= np.multiply(thin.properties, 1 + 1e-12)).all()
    assert listed.dimensions.web < 7.1 == listed.wall


@pytest.mark.parametrize("section", ALL, ids=lambda section: section.shape.name)
@pytest.mark.parametrize("left", [0.8, 0.05])
def test_a_corroded_section_keeps_its_shape_with_thinner_walls(section, left):
    reduced = section.reduced_to(left * section.area)
    drawn = shapes.of_dimensions(reduced.shape, reduced.dimensions)
    assert (drawn.shape, drawn.area) == (section.shape, pytest.approx(reduced.area))
    assert reduced.inertia <= drawn.inertia * (1 + 1e-9)
    assert (np.array(reduced.properties[:4]) <= np.multiply(drawn.properties[:4], 1 + 1e-9)).all()
    if section.shape in shapes.OPEN:
        assert reduced.properties.torsion < 1.2 * left**3 * section.properties.torsion
