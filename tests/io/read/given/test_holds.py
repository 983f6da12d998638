"""The `held` column of nodes.csv, and the holds of a result."""

import json
from pathlib import Path

import pytest
from helpers import edit, faults
from shared.sideways import AREA, analysed, warren

import trusstopo

DECK = {"where": {"y": 0}}
OFFER = {"nodes": [7, 8], "price": 5}


def checked(cells, holds=(DECK, OFFER)):
    """Check the Warren truss with these cells by node, the others blank, or with no such column."""
    tables = warren(holds and list(holds))
    rows = ["node;x;y" + ";Held" * (cells is not None)]
    for k, (x, y) in reversed(list(enumerate(tables["nodes"]["points"], 1))):
        rows.append(f"{k};{x};{y}" + ("" if cells is None else f";{cells.get(k, '')}"))
    Path("nodes.csv").write_text("\n".join(rows))
    bars = (f"{first},{second},{AREA}" for first, second in tables["bars"]["pairs"])
    Path("bars.csv").write_text("\n".join(["node1,node2,area", *bars]))
    return analysed(tables, "bars.csv")


def bought(result):
    return [hold.node + 1 for hold in result.lateral_supports if hold.kind == "bought"]


@pytest.mark.parametrize(("yes", "no"), [("1", "0"), ("TRUE", "False"), ("yes", "no"), ("1,0", "")])
def test_a_held_joint_buys_its_offer(yes, no):
    result = checked({1: yes, 2: yes, 7: yes, 8: no})
    assert (result.status, result.warnings, bought(result)) == ("passes", (), [7])


@pytest.mark.parametrize("cell", ["2", "-1", "0.5", "x", "nan", "#N/A"])
def test_any_other_cell_is_refused(cell):
    with pytest.raises(trusstopo.InputError, match=f"nodes.csv, line 4: held is '{cell}'"):
        checked({7: cell})


def test_a_hold_that_the_problem_lacks_is_a_fault_and_does_not_count():
    lacking, turning = faults(checked({6: "1"}))
    assert "node 6" in lacking and "no hold there and offers none" in lacking
    assert "mechanism" in turning


@pytest.mark.parametrize(
    ("holds", "words"), [((DECK, OFFER), "problem holds it"), (None, "takes every joint as held")]
)
def test_a_joint_written_as_free_that_is_checked_as_held_gets_a_warning(holds, words):
    result = checked({2: "0", 3: "0", 7: "1"}, holds)
    (warning,) = result.warnings
    assert result.status == "passes" and words in warning and "(and 1 more)" in warning


def test_without_the_column_nothing_is_bought_and_a_failure_says_so():
    result = checked(None)
    assert result.status == "fails" and not bought(result)
    assert any("a column headed held" in text for text in result.warnings)
    assert not checked(None, ({"twist": 1e5} | DECK, OFFER)).warnings


@pytest.mark.parametrize("given", [None, "d", "d/result.json", "d/bars.csv"])
def test_a_result_keeps_the_holds_that_it_bought(given):
    result = checked({8: "1"})
    result.save("d")
    again = analysed(warren([DECK, OFFER]), given or result)
    assert (again.status, again.warnings, bought(again)) == ("passes", (), [8])


def test_a_result_does_not_buy_where_it_was_held_for_nothing():
    holds = [DECK, {"nodes": [7]}, {"twist": 1e4, "price": 5}]
    assert not bought(analysed(warren(holds), analysed(warren(holds))))


def test_a_result_that_assumed_its_holds_has_none():
    result = analysed(warren([DECK, OFFER]), analysed(warren(None)))
    assert "mechanism" in faults(result)[0] and not bought(result)
    assert any("the problem leaves it free" in text for text in result.warnings)


@pytest.mark.parametrize(
    "holds", [3, [7], [{}], [{"node": 0}], [{"node": 10}], [{"node": 1.5}], [{"node": True}]]
)
def test_a_result_with_damaged_holds_is_refused(holds):
    checked({8: "1"}).save("d")
    document = json.loads(Path("d/result.json").read_text())
    Path("r.json").write_text(json.dumps(document | {"lateral_supports": holds}))
    with pytest.raises(trusstopo.InputError, match="r.json: lateral_supports"):
        analysed(warren([DECK, OFFER]), "r.json")


@pytest.mark.parametrize("cells", [{}, {7: "1"}])
def test_a_designs_tables_buy_on_top_of_a_free_hold_only_if_it_did(cells):
    holds = [DECK, {"nodes": [7], "stiffness": 1e5}, {"twist": 1e4, "price": 5}]
    result = checked(cells, holds)
    result.save("d", "csv")
    again = analysed(warren(holds), "d/bars.csv")
    assert bought(again) == bought(result) == list(cells)
    assert (again.status, again.warnings, again.cost) == ("passes", (), pytest.approx(result.cost))


def test_an_unknown_kind_of_hold_is_refused():
    checked({8: "1"}).save("d", "csv")
    edit("nodes.csv", lambda rows: rows[7].update(hold_kind="hired"))
    with pytest.raises(trusstopo.InputError, match="line 9: hold_kind is 'hired'"):
        analysed(warren([DECK, OFFER]), "d/bars.csv")
