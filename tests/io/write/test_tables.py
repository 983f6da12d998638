import csv
from pathlib import Path

import pytest
from helpers import HOSTILE, solved
from shared.awkward import awkward


def test_the_table_of_volumes():
    solved("B-10", 2).save(".", "table")
    lines = [line.replace("|", "").split() for line in Path("volumes.txt").read_text().splitlines()]
    assert list(map(float, lines[4])) == pytest.approx([1, 2, 1, 1, 5, 3, 2, 0.2])
    assert (lines[-2][0], float(lines[-2][1]), float(lines[-1][-1])) == (
        "Total",
        pytest.approx(10),
        pytest.approx(1),
    )


def test_csv_holds_no_formula():
    result = awkward()
    result.save(".", "csv")
    bars, nodes = (
        list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines()))
        for name in ("bars.csv", "nodes.csv")
    )
    assert [float(row[f"force_{HOSTILE}"]) for row in bars] == result.forces[:, 0].tolist()
    assert {row["governing_case"] for row in bars} == {"'" + HOSTILE, "_b"}
    assert [float(row["reaction__b_x"]) for row in nodes] == result.reactions[1, :, 0].tolist()
