import json
from pathlib import Path

import numpy as np
import pytest
from helpers import check, edit
from shared.pratt import CHS, PRATT, again, pratt, saved

import trusstopo


@pytest.mark.parametrize(
    ("heading", "factor"), [("area (cm2)", 1e4), ("A [mm²]", 1e6), ("area/10^-3 m2", 1e3)]
)
def test_a_unit_in_a_heading_is_converted(heading, factor):
    problem = pratt()

    def change(rows):
        for row in rows:
            row[heading] = factor * float(row.pop("area"))
            del row["section"], row["inertia"]

    edit("bars.csv", change)
    assert again(problem).areas == pytest.approx(1.1e-3)


@pytest.mark.parametrize("given", ["d/bars.csv", "d/result.json"])
def test_a_truss_saved_in_metres_is_checked_in_millimetres(given):
    before = again(problem := pratt())
    changes = {
        "units.length": "mm",
        "nodes.points": 1e3 * np.array(PRATT),
        "material": {"young": 210, "tension": 0.235},
    }
    after = trusstopo.analyse(problem.replace(changes), given).result
    assert [check.utilisation for check in after.checks] == pytest.approx(
        [check.utilisation for check in before.checks]
    )


def test_edits_of_values_that_only_follow_are_refused_or_named():
    problem = pratt()
    document = json.loads(Path("d/result.json").read_text())
    document["bars"][3]["wall"] /= 2
    Path("e.json").write_text(json.dumps(document))
    with pytest.raises(trusstopo.InputError, match="bar 4: its width and wall"):
        trusstopo.analyse(problem, "e.json")
    edit("nodes.csv", lambda rows: (rows[1].update(load_main_y=-500), rows[2].update(fix="y")))
    edit("bars.csv", lambda rows: [row.update(grade="S235", finish="red") for row in rows])
    warnings = " ".join(again(problem).warnings)
    assert (
        "loads in nodes.csv" in warnings
        and "passed over: finish" in warnings
        and "another material" in warnings
        and "node 3 at (6, 0) supported" in warnings
    )
    edit("bars.csv", lambda rows: rows[3].update(unbraced_length=7))
    with pytest.raises(trusstopo.InputError, match="bar 4: its length and unbraced_length differ"):
        again(problem)


def test_node_ids_may_have_gaps():
    result = saved("ids-with-a-gap")
    assert result.status == "passes" and result.labels == ("1", "3", "4", "5", "6")
    assert check(result, "strut buckling").utilisation == pytest.approx(0.898, abs=1e-3)


@pytest.mark.parametrize("old, new", [("section", "Querschnitt"), ("area", "Net area mm2")])
def test_sections_and_areas_under_a_strange_heading_are_refused(old, new):
    problem = pratt(**CHS)
    table = Path("d/bars.csv")
    table.write_text(table.read_text().replace(f",{old},", f",{new},", 1))
    with pytest.raises(trusstopo.InputError, match=f"'{new}' is not read"):
        again(problem)
