import json
from pathlib import Path

import numpy as np
import pytest
from helpers import DATA, HOSTILE
from shared.awkward import awkward
from shared.checked_trusses import plane
from shared.imposed_trusses import girder, table, warmed
from shared.shaped_trusses import sampler
from shared.steel import king_post

import trusstopo
from trusstopo.cli import main


def test_a_released_design_opens_whole_and_still_passes():
    folder = DATA / "format-1" / "design"
    result = trusstopo.load_result(folder)
    result.save("again", "json,drawing")
    before, after = (
        json.loads((place / "result.json").read_text("utf-8")) for place in (folder, Path("again"))
    )
    assert result.status == "locally_optimal" and {key: after[key] for key in before} == before
    for name in ("result.json", "bars.csv"):
        assert (
            main(["analyse", str(folder / "problem.toml"), str(folder / name), "--write", "none"])
            == 0
        )


def test_a_saved_design_opens_whole():
    result = plane()
    again = trusstopo.load_result(result.save(".", "json")[0])
    assert str(again) == str(result) and again.checks == result.checks
    assert again.sections == result.sections and np.array_equal(again.mode, result.mode)


def test_files_of_format_1_open_whole():
    saved = trusstopo.load_result(DATA / "format-1")
    assert trusstopo.solve(
        trusstopo.load(DATA / "format-1" / "problem.toml")
    ).objective == pytest.approx(saved.objective, rel=1e-8)
    saved.save("again", "all")
    before, after = (
        json.loads((folder / "result.json").read_text("utf-8"))
        for folder in (DATA / "format-1", Path("again"))
    )
    assert {key: after[key] for key in before} == before


def test_json_has_the_promised_keys_and_loads_back():
    result = awkward()
    result.save(".", "json")
    document, again = (
        json.loads(Path("result.json").read_text("utf-8")),
        trusstopo.load_result("result.json"),
    )
    assert {
        "objective",
        "lower_bound",
        "volume",
        "candidates",
        "iterations",
        "seconds",
        "nodes",
    } <= set(document)
    assert (document["format"], document["name"], document["status"], document["cases"]) == (
        1,
        HOSTILE,
        "optimal",
        [HOSTILE, "_b"],
    )
    assert document["bars"][0]["nodes"] == (result.bars[0] + 1).tolist()
    assert sum(bar["volume"] for bar in document["bars"]) == pytest.approx(result.volume)
    np.testing.assert_equal(vars(again), vars(result))


@pytest.mark.parametrize(
    ("text", "words"),
    [('{"format": 2}', "format 2"), ('{"format": 1}', "'bars' is missing"), ("{", "not a whole")],
)
def test_a_bad_result_file(text, words):
    Path("result.json").write_text(text)
    with pytest.raises(trusstopo.InputError, match=words):
        trusstopo.load_result(".")


def test_an_edited_result_claims_nothing():
    king_post()
    assert trusstopo.load_result("d").status == "passes"
    saved = json.loads(Path("d/result.json").read_text("utf-8"))
    saved["bars"][2]["section"] = "tube 40x2"
    Path("d/result.json").write_text(json.dumps(saved))
    result = trusstopo.load_result("d")
    assert result.status == "edited" and not result.checks and "analyse" in str(result)


@pytest.mark.parametrize("make", [girder, table, warmed, sampler])
def test_shapes_materials_springs_and_what_is_imposed_load_back(make):
    again = trusstopo.load_result(make().save(".", "json")[0])
    np.testing.assert_equal(vars(again), vars(make()) | {"_sources": ()})


def test_a_plain_result_saves_none_of_them():
    document = json.loads(awkward().save(".", "json")[0].read_text("utf-8"))
    assert not {"settlements", "shape_seal"} & set(document)
    assert not {"young", "density", "material", "shape", "dimensions"} & set(document["bars"][0])


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("shape", "tee"),
        ("turned", True),
        ("material", "wood"),
        ("dimensions", {"depth": 0.3, "width": 0.1, "web": 0.01, "flange": 0.01}),
    ],
)
def test_an_edited_shape_or_material_claims_nothing(key, value):
    path = sampler().save(".", "json")[0]
    saved = json.loads(path.read_text("utf-8"))
    saved["bars"][0][key] = value
    path.write_text(json.dumps(saved))
    assert (sampler().status, trusstopo.load_result(path).status) == ("passes", "edited")
