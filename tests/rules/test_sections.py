from pathlib import Path

import pytest
from helpers import assert_utilisation, faults
from shared.columns import column, existing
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
