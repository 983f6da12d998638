from pathlib import Path

import pytest
from shared.sideways import analysed, warren

import trusstopo


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2000 kN*m/rad", 2e6),
        ("2000 kNm/rad", 2e6),
        ("2000 kN*m", 2e6),
        ("150 kip-ft/rad", 203372.7),
        ("10 kN*m/deg", 572957.8),
    ],
)
def test_a_twist_may_have_a_unit(text, value):
    assert analysed(warren([{"twist": text}])).lateral_supports[0].twist == pytest.approx(value)


@pytest.mark.parametrize("text", ["2000 kN/m", "2000 kN*m*rad", "2000 kN*m/rad2"])
def test_a_twist_of_another_dimension_is_refused(text):
    with pytest.raises(trusstopo.InputError, match="is not a moment over an angle"):
        trusstopo.Problem(**warren([{"twist": text}]))


@pytest.mark.parametrize(
    "place",
    [
        {"at": [9, 0]},
        {"where": {"y": [2, 3]}},
        {"line": [[0, 2], [8, 2]]},
        {"polygon": [[0, 2], [8, 2], [8, 3]]},
    ],
)
def test_a_selection_outside_the_domain_gets_a_warning(place):
    (warning,) = analysed(warren([{}, place])).warnings
    assert warning.startswith("lateral_supports[2] lies outside the domain")


def test_a_number_that_could_be_a_label_gets_a_warning():
    tables = warren([{"nodes": [6]}])
    rows = (f"{20 - 2 * k},{x},{y}" for k, (x, y) in enumerate(tables["nodes"]["points"]))
    Path("points.csv").write_text("\n".join(["id,x,y", *rows]))
    tables["nodes"] = {"points": "points.csv"}
    assert any("lateral_supports[1].nodes" in text for text in analysed(tables).warnings)
