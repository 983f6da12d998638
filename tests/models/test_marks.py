import csv
import json
from dataclasses import replace
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from helpers import DATA
from shared.fabricated import analysed_girder

import trusstopo
from trusstopo.models.marks import marked_members


def rows(name):
    return list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines()))


def uneven(**tables):
    """Its tie is one member of two bars, 2 and 4 long."""
    problem = trusstopo.Problem(
        nodes={"points": [[0, 0], [2, 0], [6, 0], [3, 4]]},
        bars={"pairs": [[2, 4], [2, 3], [1, 4], [3, 4], [1, 2]]},
        material={"young": 210e9, "tension": 355e6, "density": 7850},
        supports=[{"nodes": [1], "fix": "xy"}, {"nodes": [3], "fix": "y"}],
        loads=[{"nodes": [4], "force": [0, -1e3]}],
        **tables,
    )
    return trusstopo.analyse(problem, [1e-3, 2e-3, 1e-3, 1e-3, 2e-3]).result


def test_with_a_cost_a_chord_is_one_row_and_the_marks_are_those_priced():
    result = uneven(cost={"mark": 7})
    result.save(".", "schedule")
    tie, rafters, post = rows("schedule.csv")
    assert [tie[key] for key in ("mark", "length", "count", "bars")] == ["M1", "6.0", "1", "2 5"]
    assert float(tie["mass"]) == pytest.approx(7850 * 6 * 2e-3)
    assert [rafters[key] for key in ("length", "count", "bars")] == ["5.0", "2", "3 4"]
    assert post["mark"] == "M3" and result.cost["marks"] == 3 * 7


def test_without_one_the_rows_are_by_bar_and_a_member_has_its_bars_marks():
    result = uneven()
    result.save(".", "schedule")
    assert [row["bars"] for row in rows("schedule.csv")] == ["2", "5", "3 4", "1"]
    (tie,) = (member for member in result.members if len(member.bars) == 2)
    assert dict(zip(tie.bars, tie.mark.split("+"))) == {1: "M1", 4: "M2"}


def test_a_released_design_keeps_its_marks():
    folder = DATA / "format-1" / "design"
    trusstopo.analyse(trusstopo.load(folder / "problem.toml"), folder).result.save(".", "csv")
    before, after = rows(folder / "bars.csv"), rows("bars.csv")
    assert [row["mark"] for row in after] == [row["mark"] for row in before]


def test_a_turned_member_has_a_mark_of_its_own():
    result = replace(uneven(cost={}), turned=np.arange(5) == 2)
    marks = {member.bars: member.mark for member in marked_members(result)}
    assert marks[(2,)] != marks[(3,)]


@pytest.mark.parametrize("make", [uneven, analysed_girder])
def test_every_file_has_the_same_marks(make):
    make().save(".", "json,csv,schedule,dxf")
    marks = {int(row["bar"]): row["mark"] for row in rows("bars.csv")}
    scheduled = {int(n): row["mark"] for row in rows("schedule.csv") for n in row["bars"].split()}
    data = (line.get_xdata("TRUSSTOPO") for line in ezdxf.readfile("truss.dxf").query("LINE"))
    values = ([tag.value for tag in tags] for tags in data)
    assert marks == scheduled == {each[3]: each[each.index("mark") + 1] for each in values}
    for member in json.loads(Path("result.json").read_text())["members"]:
        assert set(member["mark"].split("+")) == {marks[bar] for bar in member["bars"]}
