import pytest
from shared.section_tables import properties, read


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("name,A [mm²],I [×10⁶ mm⁴]", "1070,0.963"),
        ("name,A x10^2 mm2,I x10^4 mm4", "10.7,96.3"),
        ("name,Area in cm2,Second moment of area (1e-6 m4)", "10.7,0.963"),
        ("name,area_cm2,inertia_cm4", "10.7,96.3"),
        ("name,A (cm2),i (cm)", "10.7,3.0"),
        ("name,A (cm2),i (mm),I (cm4)", "10.7,30,96.3"),
        ("name,A (cm2),I (cm4),Iz (cm4)", "10.7,200,96.3"),
        ("name,A (cm2),Iy (cm4),iz (cm),It (cm4)", "10.7,200,3.0,1.2"),
        ("name,A (cm2),Av (cm2),Surface area (m2/m),Iy (cm4),Iz", "10.7,6.8,0.28,200,96.3"),
        ("name,area (sq in),I (in.4)", "1.6585,2.3136"),
    ],
)
def test_headings_in_many_forms(head, row):
    assert properties(read(f"{head}\nS1,{row}\n"), "S1") == pytest.approx((10.7, 96.3), 1e-4)
