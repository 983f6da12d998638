import pytest

from trusstopo.structure.section_names import designation


@pytest.mark.parametrize(
    "spellings",
    [
        ("HE 200 B", "HEB 200", "HE200B", "he-b 200", "HE-200-B"),
        ("W14X132", "w14x132", "W 14 × 132"),
        ("L4X4X1/4", "L4x4x0.25", "L 4 x 4 x ¼", "L4x.25"),
        ("L3-1/2X3X5/16", "L3x3 1/2x0.3125", "L3½x3x0.313"),
        ("2L6X4X3/8LLBB", "2L6X4X3/8X3/8LLBB", "2L 6x4x0.375 llbb"),
        ("RHS 200x100x6.3", "RHS 100x200x6,3"),
        ("SHS 100x100x4", "SHS 100x4", "RHS 100x100x4.0"),
        ("SHS 100x100x4 cold", "CFSHS 100x4", "SHS 100x100x4 (cold-formed)"),
    ],
)
def test_the_usual_spellings_are_one_designation(spellings):
    assert len(set(map(designation, spellings))) == 1


def test_different_sections_have_different_designations():
    names = ["HE 200 A", "HE 200 AA", "HE 200 B", "W7X24", "WT7X24", "L4X4X3/8", "2L4X4X3/8"]
    names += ["2L4X4X3/8X3/4", "2L6X4X1/2LLBB", "2L6X4X1/2SLBB", "A 0.00012", "A 0.00013"]
    names += ["CHS 48.3x4", "CHS 48.3x4 cold", "HSS4X0.25", "HSS4X4X1/4", "L4X4X1/0", ""]
    assert len(set(map(designation, names))) == len(names)
