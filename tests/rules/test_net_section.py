import pytest
from helpers import assert_utilisation, check, short_design
from shared.columns import A992, S355, american, column, existing

ANGLE = {"section": "L4X4X1/2", "net_factor": 2.88 / 3.75}


@pytest.mark.parametrize("utilisation", [0.99, 1.01])
@pytest.mark.parametrize(
    ("factor", "available", "words"),
    [
        ({"resistance_factor": 0.9}, 140.4, "resistance factor 0.75"),
        ({"safety_factor": 1.67}, 93.6, "safety factor 2"),
    ],
)
def test_example_d2(factor, available, words, utilisation):
    tables = american(100, -utilisation * available)
    result = existing(tables | {"material": A992 | factor | {"ultimate": 65}}, **ANGLE)
    assert_utilisation(result, "net section", utilisation)
    assert result.utilisation.max() == pytest.approx(utilisation)
    assert words in check(result, "net section").source


@pytest.mark.parametrize(
    ("rule", "given", "stress"),
    [
        ("en1993", {"ultimate": 490}, 0.9 * 490 / 1.25),
        ("en1993", {}, 355 / 1.1),
        ("euler", {"ultimate": 490}, 355 / 1.1),
    ],
)
def test_a_design_is_sized_for_its_net_section(rule, given, stress):
    material = S355 | given | {"safety_factor": 1.1}
    tables = column(1000, -1e5, material, section={"net_factor": 0.7}, buckling={"rule": rule})
    assert short_design(tables, 50).areas[0] == pytest.approx(1e5 / (0.7 * stress), 1e-5)


def test_a_group_of_weaker_steel_does_not_keep_the_whole_tensile_strength():
    result = existing(column(1000, -1, S355 | {"ultimate": 490}), tension=235, **ANGLE)
    assert check(result, "net section").capacity < 0.72 * 360 * 2.88 * 25.4**2


def test_only_an_open_tie_without_a_factor_is_not_covered():
    def is_listed(load, **group):
        return "net section" in " ".join(existing(column(1000, load), **group).not_covered)

    assert is_listed(-1, section="L4X4X1/2")
    assert not is_listed(1, section="L4X4X1/2")
    assert not is_listed(-1, **ANGLE) and not is_listed(-1, section="CHS 88.9x4")
