"""The JSON Schema of the problem file agrees with the reader."""

import json
from pathlib import Path

import numpy as np
import pytest
from helpers import DATA, cantilever
from jsonschema import Draft7Validator
from verification.random_designs import random_design
from verification.random_problems import draw, random_tables

import trusstopo
from trusstopo.cli import main
from trusstopo.io.read.json_schema import json_schema
from trusstopo.io.read.problem_files import catalogue, read_tables
from trusstopo.io.read.schema import SCHEMA, clean
from trusstopo.io.read.values import Faults, plain

VALIDATOR = Draft7Validator(json_schema())


def faulty_places(tables):
    errors = VALIDATOR.iter_errors(json.loads(json.dumps(tables, default=plain)))
    return [error.json_path for error in errors]


def has_sound_values(tables):
    faults = Faults("")
    clean(tables, SCHEMA, "", faults)
    return not faults.found


def test_the_command_prints_a_valid_schema(capsys):
    assert main(["schema"]) == 0
    printed = json.loads(capsys.readouterr().out)
    Draft7Validator.check_schema(printed)
    assert printed == json_schema() and printed["$schema"] == Draft7Validator.META_SCHEMA["$id"]


def test_every_key_is_described():
    def keys(table):
        for key in table.get("properties", {}).values():
            yield key
            yield from keys(key)

    descriptions = [key["description"] for key in keys(json_schema())]
    assert len(descriptions) > 100 and all(text.endswith(".") for text in descriptions)


def test_problem_files_are_valid():
    files = [*catalogue().values(), *DATA.rglob("*.toml"), DATA / "checking/sixteen-patterns.json"]
    problems = {path: read_tables(path) for path in files}
    sound = {path: tables for path, tables in problems.items() if has_sound_values(tables)}
    assert set(catalogue().values()) < set(sound)
    assert {path: places for path in sound if (places := faulty_places(sound[path]))} == {}


def test_random_problems_are_valid():
    for seed in range(40):
        assert faulty_places(random_tables(seed, *draw(seed, stated=True))) == [], seed
        assert faulty_places(random_design(seed)) == [], seed


@pytest.mark.parametrize(
    "changes",
    [
        {"material": {"grade": "S355", "young": "205 GPa"}, "design": {"gravity": True}},
        {"supports": {"where": {"x": ["-1 mm", "3/8 in"]}}, "masses": {"cases": {"main": 1}}},
        {"nodes": {"points": [[0, 0], [0, "20 ft 6 in"]]}, "materials": {"a": {"young": "1 ksi"}}},
        {"supports": {"nodes": 1, "fix": ["x", "y"]}},
        {"design": {"model": 2, "keep": [], "min_frequency": 5, "symmetry": {"y": 0.5}}},
        {"nodes": {"points": "nodes.csv"}, "masses": [{"labels": [10, "A"], "mass": 0}]},
    ],
)
def test_short_forms_are_valid(changes):
    assert has_sound_values(cantilever(**changes)) and faulty_places(cantilever(**changes)) == []


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"matter": {}}, "$"),
        ({"materials": {"oak": {"yung": 1}}}, "$.materials.oak"),
        ({"material": {"yung": 1}}, "$.material"),
        ({"material": {"young": "steel"}}, "$.material.young"),
        ({"material": {"young": 0}}, "$.material.young"),
        ({"material": {"safety_factor": 0.9}}, "$.material.safety_factor"),
        ({"loads": [{"forse": [0, 1]}]}, "$.loads[0]"),
        ({"loads": [{"force": [1]}]}, "$.loads[0].force"),
        ({"loads": {"placement": "some"}}, "$.loads.placement"),
        ({"supports": [{"fix": "xw"}]}, "$.supports[0].fix"),
        ({"supports": [{"where": {"x": [0, 1, 2]}}]}, "$.supports[0].where.x"),
        ({"bars": {"pairs": [[1, 2.5]]}}, "$.bars.pairs[0][1]"),
        ({"buckling": {"rule": "en1992"}}, "$.buckling.rule"),
        ({"units": {"length": "yard"}}, "$.units.length"),
        ({"design": {"model": "elastic"}}, "$.design.model"),
        ({"design": {"keep": ["nodes"]}}, "$.design.keep"),
        ({"combinations": {"all": 1.5}}, "$.combinations.all"),
    ],
)
def test_what_the_reader_refuses_is_invalid(changes, place):
    tables = cantilever(**changes)
    assert not has_sound_values(tables) and faulty_places(tables) == [place]


def test_a_problem_may_name_its_schema():
    tables = {"$schema": "trusstopo.schema.json"} | cantilever()
    Path("p.json").write_text(json.dumps(tables, default=plain))
    assert faulty_places(tables) == []
    assert np.array_equal(trusstopo.load("p.json").loads, trusstopo.Problem(**cantilever()).loads)
