import json
from pathlib import Path

import pytest
from shared.shaped_trusses import checked, tables

import trusstopo


@pytest.fixture
def problem():
    problem = trusstopo.Problem(**tables("."))
    checked(problem).save(".", "json,csv")
    return problem


def overruled(problem, path):
    warnings = trusstopo.analyse(problem, path).result.warnings
    return [text.partition(" than")[0] for text in warnings if "file" in text or "column" in text]


def edit(old, new):
    text = Path("bars.csv").read_text("utf-8")
    assert text.count(old) == 1
    Path("bars.csv").write_text(text.replace(old, new), "utf-8")


@pytest.mark.parametrize("name", ["result.json", "bars.csv"])
def test_a_saved_truss_is_read_without_remark(problem, name):
    assert overruled(problem, name) == []


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (",,tee,0", ",,channel,0", "3 another shape or size"),
        (",,tee,0", ",S460,tee,0", "3 another material"),
        (",,I,1", ",,I,0", "2 another orientation"),
    ],
)
def test_an_edited_column_is_not_passed_over(problem, old, new, words):
    edit(old, new)
    assert overruled(problem, "bars.csv") == [f"The truss's file gives bar {words}"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda bar: bar["dimensions"].update(depth=0.3), "shape or size"),
        (lambda bar: bar.update(young=1e9), "material"),
        (lambda bar: bar.update(turned=True), "orientation"),
    ],
)
def test_nor_is_an_edited_key(problem, change, words):
    saved = json.loads(Path("result.json").read_text("utf-8"))
    change(saved["bars"][0])
    Path("result.json").write_text(json.dumps(saved))
    assert overruled(problem, "result.json") == [f"The truss's file gives bar 1 another {words}"]


def test_what_an_edited_name_leaves_over_is_no_edit(problem):
    edit("FL 100x20", "CHS 88.9x5")  # which was turned, too
    assert overruled(problem, "bars.csv") == []
    assert trusstopo.analyse(problem, "bars.csv").result.shapes[9] == "round"


def test_a_users_column_headed_shape_still_names_sections(problem):
    result = checked(problem)
    rows = (f'{a + 1},{b + 1},"{name}"' for (a, b), name in zip(result.bars, result.sections))
    Path("bars.csv").write_text("\n".join(["node1,node2,Shape", *rows]))
    assert trusstopo.analyse(problem, "bars.csv").result.sections == result.sections
