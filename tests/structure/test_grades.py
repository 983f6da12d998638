import pytest

from trusstopo.errors import InputError
from trusstopo.structure.grades import named_grade


@pytest.mark.parametrize(
    ("text", "name", "tension", "ultimate"),
    [
        ("s 235", "S235", 235, 360),
        ("S355 JR", "S355JR", 355, 490),
        ("S355J2+N", "S355J2+N", 355, 490),
        ("S355J2H", "S355J2H", 355, 510),
        ("S275ML", "S275ML", 275, 370),
        ("S460 NLH", "S460NLH", 460, 550),
        ("A500 Gr. C", "A500 C", 344.7, 427.5),
        ("a500-b", "A500 B", 317.2, 399.9),
        ("ASTM A992", "A992", 344.7, 448.2),
        ("A572 Grade 50", "A572 50", 344.7, 448.2),
        ("A53B", "A53 B", 241.3, 413.7),
    ],
)
def test_spellings(text, name, tension, ultimate):
    found, grade = named_grade(text)
    assert found == name == named_grade(found)[0]
    assert (grade.tension, grade.ultimate) == pytest.approx((1e6 * tension, 1e6 * ultimate), 2e-4)


@pytest.mark.parametrize("text", ["A500", "A572", "A572 60", "S690", "S355MC", "S3555", "C24"])
def test_no_grade_is_guessed(text):
    with pytest.raises(InputError, match="choose from S235, .* A1085, or give young"):
        named_grade(text)
