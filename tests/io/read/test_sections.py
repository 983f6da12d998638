from pathlib import Path

import numpy as np
import pytest
from helpers import DATA, edit, girder, short_design
from shared.columns import S355, column, existing

import trusstopo
from trusstopo.cli import main


def test_corroding_a_failing_tube_does_not_make_it_pass(capsys):
    assert main(["analyse", str(DATA / "checking/passes/corroded.toml"), "--write", "none"]) == 5
    assert "its inertia is not known" in " ".join(capsys.readouterr().out.split())
    tables = column(3000, 280e3, S355 | {"tension": 275}, section={"catalogue": "SHS"})
    sound, corroded = (
        existing(tables, section="SHS 70x70x6.3", **loss) for loss in ({}, {"area": 1520})
    )
    assert sound.status == corroded.status == "fails"
    assert 0.96 < corroded.inertias[0] / sound.inertias[0] < 1520 / sound.areas[0]
    with pytest.raises(trusstopo.InputError, match="more than the 1563 of SHS 70x70x6.3"):
        existing(tables, section="SHS 70x70x6.3", area=1700)


def test_a_design_keeps_its_existing_bars_and_is_checked_with_them():
    tables = column(3000, 1)
    tables |= {
        "nodes": {"points": [[0, 0], [0, 3000], [4000, 0], [0, -3000]]},
        "bars": {"pairs": [[1, 3], [2, 3], [4, 3]]},
        "section": {"catalogue": "CHS", "most_sections": 2},
        "supports": [{"where": {"x": 0}, "fix": "xy"}],
        "loads": [{"nodes": [3], "force": [0, -1e5]}],
        "groups": [
            {"bars": [1], "section": "SHS 50x50x4", "area": 600},
            {"bars": [3], "section": "CHS 114.3x5"},
        ],
    }
    result = short_design(tables, 300)
    assert result.sections == ("SHS 50x50x4 (83.47% left)", "CHS 114.3x5", "CHS 114.3x5")
    result.save("d", "json,csv")
    for given in ("d", "d/bars.csv", result):
        again = trusstopo.analyse(trusstopo.Problem(**tables), given).result
        assert again.status == "passes" and np.allclose(again.inertias, result.inertias, 1e-12, 0)


def test_sections_must_suit_the_size_of_the_truss():
    Path("t.csv").write_text("name,area,inertia\nS1,1e-11,1e-22\n")
    with pytest.raises(trusstopo.InputError, match="the truss is 8 long"):
        trusstopo.Problem(**girder(section={"catalogue": "t.csv"}))


@pytest.mark.parametrize(
    ("catalogue", "name", "area"),
    [
        ("CHS", "SHS 100x100x4", 1519),
        ("CHS", "SHS 100x100x4 cold", 1495),
        ("CHS", "SHS 100x100x3", 1141),  # which is only made cold
        ("shs-COLD", "SHS 100x100x4", 1495),
        ("SHS-cold", "SHS 100x100x4 cold", 1495),
        ("SHS-cold", "SHS 100x100x4 hot", 1519),
        (["SHS-cold", "SHS"], "SHS 100x4", 1519),
        (["SHS-cold", "SHS"], "SHS 100x4 cold", 1495),
        ("CHS", "HEB 200", 7808),
    ],
)
def test_the_problems_catalogue_decides_between_a_hot_and_a_cold_tube(catalogue, name, area):
    result = existing(column(3000, 1e3, section={"catalogue": catalogue}), section=name)
    assert round(result.areas[0]) == area


def test_a_groups_own_catalogue_decides_before_the_problems():
    tables = column(3000, 1e3, section={"catalogue": "SHS"})
    result = existing(tables, catalogue="SHS-cold", section="SHS 100x100x4")
    assert (result.sections[0], round(result.areas[0])) == ("SHS 100x100x4 cold", 1495)


def test_a_name_that_no_catalogue_has_is_refused():
    with pytest.raises(trusstopo.InputError, match="'W14X1320'; did you mean 'W14X1"):
        existing(column(3000, 1e3), section="W14X1320")
    with pytest.raises(trusstopo.InputError, match="'IPE 300' needs units.length"):
        existing(column(3000, 1e3, units={}), section="IPE 300")


def test_a_list_of_catalogues_offers_the_sections_of_all():
    Path("t.csv").write_text("name,A (mm2),I (cm4)\nCHS 150x2,929.9,254.7\n")
    chosen = [
        short_design(column(length, load, section={"catalogue": names})).sections[0]
        for names, length, load in [
            (["SHS", "t.csv"], 4000, 150e3),
            (["SHS", "t.csv"], 1000, 50e3),
            (["CHS-cold", "CHS"], 1000, 80e3),
            (["CHS-cold", "CHS"], 1000, 1e3),
        ]
    ]
    assert chosen == ["CHS 150x2", "SHS 40x40x2.6", "CHS 42.4x2.6", "CHS 21.3x2"]


@pytest.mark.parametrize("catalogue", ["RHS-cold", "HSS-rectangular", "WT", "2L", "HE"])
def test_a_design_passes_again_from_its_table_of_bars(catalogue):
    tables = column(3000, 2e5, section={"catalogue": catalogue})
    result = short_design(tables)
    result.save("d", "csv")
    again = trusstopo.analyse(trusstopo.Problem(**tables), "d/bars.csv").result
    assert (again.status, again.sections) == ("passes", result.sections)


def test_an_edited_bar_may_name_a_section_in_any_spelling_and_of_any_catalogue():
    tables = column(3000, 2e5, section={"catalogue": "HE"})
    short_design(tables).save("d", "csv")
    found = []
    for name in ("heb200", "ipe300"):
        edit("bars.csv", lambda rows, name=name: rows[0].update(section=name))
        result = trusstopo.analyse(trusstopo.Problem(**tables), "d/bars.csv").result
        found.append((result.sections[0], result.status))
    assert found == [("HE 200 B", "passes"), ("IPE 300", "fails")]  # as it is not on the list
