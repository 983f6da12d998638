import numpy as np
import pytest
from shared.section_tables import read

IPE = "name,h (mm),b (mm),tw (mm),tf (mm),A (cm2),{}\nIPE 300,300,150,7.1,10.7,53.8,{}\n"


def only(text, length="cm"):
    return read(text, length).catalogue.section(0)


@pytest.mark.parametrize(
    ("headings", "values"),
    [
        ("Iy (cm4),Iz (cm4),It (cm4),Iw (dm6)", "8356,604,20.1,0.126"),
        ("Iy (cm4),Ix (cm4),J (10^3 mm4),Cw (10^9 mm6)", "604,8356,201,126"),
        ("Ix (cm4),Iy (cm4),J,Cw", "8356,604,201,126"),
        (
            "Iy (cm4),Iz (cm4),Torsional index,Torsional constant (cm4),Warping constant H (dm6)",
            "8356,604,35,20.1,0.126",
        ),
    ],
)
def test_a_table_gives_its_own_properties(headings, values):
    found = only(IPE.format(headings, values)).properties
    assert found == pytest.approx((8356, 604, 20.1, 126e3, 0, 0))


def test_the_dimensions_give_the_properties_that_are_not_listed_on_the_safe_side():
    section = only(IPE.format("Iz (cm4)", "604"))
    shares = np.divide(section.properties[:4], (8356, 604, 20.1, 126e3))
    assert shares.min() > 0.7 and shares.max() <= 1
    assert section.dimensions[:4] == pytest.approx((30, 15, 0.71, 1.07))


def test_a_value_that_the_dimensions_cannot_give_is_passed_over_with_a_warning():
    listing = read(IPE.format("Iy (cm4),Iz (cm4),It (cm4)", "83560,604,201"))
    i_x, _, j, *_ = listing.catalogue.section(0).properties
    assert i_x < 8356 and j < 20.1
    assert [text.partition(" than")[0] for text in listing.warnings] == [
        f"t.csv lists a greater {word} for 'IPE 300'" for word in ("inertia", "J")
    ]


def test_a_radius_of_gyration_gives_the_strong_axis():
    section = only(IPE.format("iy (cm),iz (cm)", "12.5,3.35"))
    assert section.properties.i_x == pytest.approx(53.8 * 12.5**2)


def test_an_angles_greatest_inertia_is_neither_its_i_x_nor_its_warping_constant():
    section = only("name,A,Iw,Iu,Iz\nL6X4X1/2,4.75,20.0,20.0,3.55\n", "in")
    assert section.properties[:2] == pytest.approx((17.3, 6.22), 0.01)
    assert 0.82 < section.properties.warping <= 0.843  # which AISC gives


def test_a_tube_has_its_corners_and_its_design_wall_and_keeps_its_nominal_one():
    section = only("name,A,Iy\nHSS6X4X1/4,4.30,11.1\n", "in")
    assert section.dimensions == pytest.approx((6, 4, 0.2325, 0.2325, 0.465, 0))
    assert section.properties.i_x == pytest.approx(20.9, 0.01)
    assert section.wall == 0.25
    assert only("name,A,Iy,Ht,B,tdes\nHSS6X4X1/8,2.23,6.15,6,4,0.116\n", "in").wall == 0.125
    pipe = only("name,A,I,OD,tnom,tdes\nPipe4STD,2.96,6.82,4.5,0.237,0.221\n", "in")
    assert pipe.wall == pytest.approx(0.237)


def test_a_double_angle_has_the_legs_and_the_gap_of_its_row():
    section = only("name,A,Ix,Iy\n2L6X4X1/2X3/4SLBB,9.5,12.4,87.2\n", "in")
    assert (section.dimensions[:2], section.dimensions.gap) == ((4, 6), 0.75)
    assert section.properties[:2] == pytest.approx((12.4, 87.2))


def test_an_unknown_shape_has_the_listed_properties_alone():
    listing = read("name,A (cm2),Ix (cm4),Iy (cm4),J (cm4)\nP1,10,130,45,110\nP2,11,140,50,\n")
    found = listing.catalogue.properties
    assert np.allclose(found[:3], [[130, 140], [45, 50], [110, np.nan]], equal_nan=True)


def test_a_dimension_or_a_constant_that_is_no_number_gets_a_warning():
    listing = read(IPE.format("I (cm4),J (cm4)", "604,#REF!").replace("7.1", "7.1 mm"))
    assert listing.warnings == [
        "t.csv, line 2: '7.1 mm' under 'tw (mm)' is no positive number, so it is passed over.",
        "t.csv, line 2: '#REF!' under 'J (cm4)' is no positive number, so it is passed over.",
    ]
