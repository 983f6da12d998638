from pathlib import Path

import numpy as np
import pytest
from helpers import assert_utilisation, faults, short_design
from shared.columns import A992, AMERICAN, column, existing
from shared.steel import bracket

import trusstopo


@pytest.mark.parametrize(("area", "utilisation"), [(4e-4, 1.25), (5e-4, 1)])
def test_a_bar_fails_below_the_least_area(area, utilisation):
    result = bracket([2e-3, area], section={"least_area": 5e-4})
    assert_utilisation(result, "least area", utilisation)


def test_an_existing_bar_may_be_below_the_least_area():
    groups = [{"bars": [2], "area": 4e-4}]
    result = bracket([2e-3, 4e-4], section={"least_area": 5e-4}, groups=groups)
    assert_utilisation(result, "least area", 5e-4 / 2e-3)


def test_a_bar_fails_with_an_area_that_is_not_listed():
    section = {"areas": [1e-3, 2e-3]}
    assert faults(bracket([2e-3, 1.5e-3], section=section)) == [
        "bar 2 has none of the listed sections; if it exists already, say so in [[groups]]"
    ]
    assert faults(bracket([2e-3, 1e-3], section=section)) == []


def test_an_existing_bar_fails_if_it_is_given_more_inertia():
    """Both tubes have (D - t) t = 360 mm², and so one area. The wider has 2.2 times the inertia."""
    tables = column(3000, 1e3, section={"catalogue": "tubes.csv"})
    rows = ["name,A (cm2),I (cm4)", "CHS 66x6,11.31,51.40", "CHS 94x4,11.31,114.7"]
    Path("tubes.csv").write_text("\n".join(rows))
    narrow, wide = (existing(tables, section=name) for name in ("CHS 66x6", "CHS 94x4"))
    problem = trusstopo.Problem(**tables, groups=[{"bars": [1], "section": "CHS 66x6"}])
    assert faults(trusstopo.analyse(problem, wide).result) == [
        "groups: bar 1 exists as CHS 66x6, and the truss gives it more inertia"
    ]
    assert faults(trusstopo.analyse(problem, narrow).result) == []


@pytest.mark.parametrize(
    ("catalogue", "wall", "name"),
    [
        ("SHS", 0, "SHS 40x40x2.6"),
        ("SHS", 4, "SHS 40x40x4"),
        ("SHS", 6.01, "SHS 50x50x6.3"),
        ("IPE", 5, "IPE 160"),  # its web
    ],
)
def test_a_design_takes_no_section_under_the_least_wall(catalogue, wall, name):
    tables = column(1000, 1e3, section={"catalogue": catalogue, "least_wall": wall})
    assert short_design(tables).sections == (name,)


def test_the_least_wall_is_the_nominal_one_and_holds_in_a_groups_catalogue():
    groups = [{"bars": [1], "catalogue": "HSS-rectangular"}]
    tables = column(40, 1, A992, **AMERICAN, section={"least_wall": 0.25}, groups=groups)
    assert short_design(tables).sections == ("HSS1-1/2X1-1/2X1/4",)


@pytest.mark.parametrize(
    ("family", "area"),
    [
        ({"diameter_to_thickness": 20}, np.pi * 190 * 10),
        ({"shape": "round"}, np.pi * 25),
        ({"shape": "round", "areas": [70, 80, 90]}, 80),
    ],
)
def test_the_least_wall_gives_a_family_a_least_area(family, area):
    result = short_design(column(100, 10, section=family | {"least_wall": 10}))
    assert result.areas[0] == pytest.approx(area, 1e-4)


def test_a_thinner_bar_fails_unless_it_exists_already():
    thin = short_design(column(1000, 1e3, section={"catalogue": "SHS"}))
    tables = column(1000, 1e3, section={"catalogue": "SHS", "least_wall": 4})
    assert faults(trusstopo.analyse(trusstopo.Problem(**tables), thin).result) == [
        "least wall falls short by 35% at bar 1: 2.6 mm where 4 mm is needed"
    ]
    assert existing(tables, section="SHS 40x40x2.6").status == "passes"
    tubes = {"diameter_to_thickness": 20, "least_wall": 0.005}
    assert_utilisation(bracket([2e-3, np.pi * 0.076 * 0.004], section=tubes), "least wall", 1.25)


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ({"inertia_factor": 1}, "the walls of sections with I = 1 A² are not known"),
        ({"catalogue": ["SHS", "t.csv"]}, "the walls of 'P1' are not known"),
        ({"catalogue": "IPE"}, "15 leaves no section, as the thickest, IPE 600, has 12 mm"),
    ],
)
def test_a_least_wall_that_cannot_be_kept_to_is_refused(section, message):
    Path("t.csv").write_text("name,A (cm2),I (cm4)\nP1,10,45\n")
    with pytest.raises(trusstopo.InputError, match=f"section.least_wall: {message}"):
        short_design(column(1000, 1e3, section=section | {"least_wall": 15}))
