from pathlib import Path

import numpy as np
import pytest
from helpers import DATA, girder, short_design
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
