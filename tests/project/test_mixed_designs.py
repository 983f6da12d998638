"""Random designs over shapes, materials, units and actions, and the judge that they are held to."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT, long
from verification.design_judge import design_faults, read_tables, utilisations
from verification.mixed_designs import FEATURES, features_of, mixed_design
from verification.random_designs import judge_design, short_search
from verification.weakened_designs import judge_weakened

import trusstopo


# Seed 1085 is a tower with two buckling factors within 1%, which snaps in the shape of one.
@pytest.mark.parametrize("seed", [5, 19, *map(long, (1, 3, 7, 9, 10, 12, 13, 14, 16, 21, 1085))])
def test_a_mixed_design_is_valid_and_never_passes_falsely_when_weakened(seed):
    tables = mixed_design(seed)
    verdict, reason, result = judge_design(tables, short_search)
    assert verdict == "valid", reason
    verdicts = {verdict for verdict, _ in judge_weakened(tables, result, seed)}
    assert verdicts and verdicts <= {"passes rightly", "fails rightly", "fails on other grounds"}


def test_every_feature_is_drawn_alone_and_mixed():
    drawn = [features_of(seed) for seed in range(80)]
    assert {own[0] for own in drawn if len(own) == 1} == set(FEATURES)
    assert {name for own in drawn if len(own) > 1 for name in own} == set(FEATURES)


@pytest.mark.parametrize("name", ["timber-roof", "pipe-rack-60", long("10bar-frequency")])
def test_an_example_is_designed_and_passes_the_judge(name):
    tables = read_tables(ROOT / "ground_structures" / f"{name}.toml")
    assert design_faults(tables, short_search(trusstopo.load(name))) == []


def test_the_campaign_can_find_a_false_pass(monkeypatch):
    tables = mixed_design(8)
    result = short_search(trusstopo.Problem(**tables))
    monkeypatch.setattr("trusstopo.rules.struts.Struts.checks", lambda *_: iter(()))
    assert "FALSE PASS" in {verdict for verdict, _ in judge_weakened(tables, result, 8)}


PIN = {"nodes": [1], "fix": "xy"}


def post(load=0.0, top=None, more=(), **changes):
    """A bar of 3 m, in tension if the load is positive."""
    return {
        "units": {"length": "m", "force": "kN"},
        "nodes": {"points": [[0, 0], [0, 3]]},
        "bars": {"pairs": [[1, 2]]},
        "material": {"grade": "S355"},
        "section": {"catalogue": "RHS"},
        "buckling": {"rule": "en1993"},
        "supports": [PIN, {"nodes": [2], **(top or {"fix": "x"})}],
        "loads": [{"nodes": [2], "force": [0, load]}, *more],
    } | changes


def on_section(name, tables):
    """The result of analysing the bar with this section."""
    problem = trusstopo.Problem(**tables | {"groups": [{"bars": [1], "section": name}]})
    return trusstopo.analyse(problem, problem._ground.properties.groups.area).result


def grouped(**keys):
    return {"groups": [{"bars": [1], **keys}]}


def shaped(catalogue, rule="en1993", **buckling):
    return {"section": {"catalogue": catalogue}, "buckling": {"rule": rule, **buckling}}


def shaking(share):
    return {"masses": [{"cases": {"main": share}}], "design": {"min_frequency": 10}}


BOX = "RHS 100x50x4"  # of 11.2 cm², which yields at 397 kN and buckles at 95 kN
HELD = {"fix": "xy"}
SINKING = {"nodes": [2], "displacement": [0, "-2 mm"]}
# A section, a post that the judge passes, the change that it must fail, and the rule that fails.
FAULTS = {
    "text": (BOX, post("390 kN"), post("90 kip"), "strength"),
    "grade": (BOX, post(390), {"material": {"grade": "A992"}}, "strength"),
    "cold curve": (BOX, post(-90), shaped("RHS-cold"), "strength"),
    "stranger": (BOX, post(10), shaped(["SHS", "W"]), "catalogue"),
    "group catalogue": (BOX, post(10), grouped(catalogue="IPE"), "catalogue"),
    "least wall": (
        BOX,
        post(10),
        {"section": {"catalogue": "RHS", "least_wall": "5 mm"}},
        "least wall",
    ),
    "net section": (BOX, post(390), grouped(net_factor=0.95), "strength"),
    "group lengths": (BOX, post(-90), grouped(length_factor=1.1), "strength"),
    "orientation": (
        BOX,
        post(-150, **shaped("RHS", length_factor=0.5, lateral_length_factor=1)),
        grouped(turned=False),
        "strength",
    ),
    "group material": (
        BOX,
        post(390),
        {"materials": {"mild": {"grade": "S275"}}} | grouped(material="mild"),
        "strength",
    ),
    "lost material": (BOX, post(10), grouped(section=BOX, area="9 cm2"), "area"),
    "thick parts": (
        "W14X257",
        post(17e3, **shaped("W"), material={"grade": "S355", "tension": 355e3}),
        {"material": {"grade": "S355"}},
        "strength",
    ),
    "too thick": (
        "W14X730",
        post(10, **shaped("W"), material={"grade": "A992"}),
        {"material": {"grade": "S355"}},
        "thickness",
    ),
    "heat": (
        BOX,
        post(0, HELD, [{"temperature": 30}]),
        post(0, HELD, [{"temperature": "70 degF"}]),
        "strength",
    ),
    "settlement": (
        BOX,
        post(0, HELD, [{"nodes": [2], "displacement": [0, "-1 mm"]}]),
        post(0, HELD, [SINKING]),
        "strength",
    ),
    "springs": (
        BOX,
        post(-90, {"stiffness": [1e4, 0]}),
        post(-90, {"stiffness": [25, 0]}),
        "stability",
    ),
    "masses": (BOX, post(-90, **shaking(1)), shaking(3), "frequency"),
    "gravity": (BOX, post(10), {"design": {"gravity": True}}, "reported reactions"),
}


@pytest.mark.parametrize("feature", FAULTS)
def test_the_judge_can_fail(feature):
    name, sound, change, rule = FAULTS[feature]
    result = on_section(name, sound)
    assert design_faults(sound, result) == []
    assert utilisations(sound | change, result)[rule] > 1


@pytest.mark.parametrize(
    ("catalogue", "name", "inches", "kips"),
    [("WT", "WT7X34", 240, 128), ("WT", "WT7X15", 240, 36.6), ("2L", "2L4X3-1/2X3/8LLBB", 96, 157)],
)
def test_the_judge_fails_a_strut_beyond_its_published_resistance(catalogue, name, inches, kips):
    """Examples E.7, E.8 and E.5 of AISC, within the rounding of their tables."""
    tables = post(-kips, **shaped(catalogue, "aisc360"), units={"length": "in", "force": "kip"})
    tables["nodes"] = {"points": [[0, 0], [0, inches]]}
    tables["material"] = {"grade": "A992", "resistance_factor": 0.9}
    shares = utilisations(tables, on_section(name, tables))
    assert shares["strength"] == pytest.approx(1, abs=0.007)


def test_the_judge_fails_an_angle_by_its_connection():
    """Example E.14A of AISC has an L5x3x1/2 of 5 ft resist 52.3 kips."""
    tables = post(-52.3, **shaped("L", "aisc360"), units={"length": "in", "force": "kip"})
    tables["nodes"] = {"points": [[0, 0], [0, 60]]}
    tables["material"] = {"grade": "A992", "resistance_factor": 0.9}
    shares = utilisations(tables, on_section("L5X3X1/2", tables))
    assert shares["strength"] == pytest.approx(52.3 / 52.9, abs=0.002)


def test_the_judge_takes_a_pressure_at_right_angles():
    def rafter(load):
        tables = post(nodes={"points": [[0, 0], [4, 3]]}, top={"fix": "y"})
        return tables | {"loads": [{"line": [[0, 0], [4, 3]], **load}]}

    result = on_section(BOX, rafter({"per_length": [3, -4]}))
    assert design_faults(rafter({"pressure": 5}), result) == []
    assert utilisations(rafter({"pressure": -5}), result)["reported forces"] > 1


def test_the_judge_fails_a_mast_on_springs_by_its_deformed_shape():
    """Its legs rock on the spring with a buckling factor of 1.3."""
    tables = post(-150, nodes={"points": [[0, 0], [0.5, 3], [1, 0]]})
    tables["bars"] = {"pairs": [[1, 2], [2, 3], [3, 1]]}
    tables["supports"] = [PIN, {"nodes": [3], "stiffness": [0, 600]}]
    tables["groups"] = [{"bars": [1, 2, 3], "section": BOX}]
    problem = trusstopo.Problem(**tables)
    result = trusstopo.analyse(problem, problem._ground.properties.groups.area[0]).result
    shares = utilisations(tables, result)
    assert shares["stability"] < 1 and shares["strength"] < 1
    assert max(shares["snap-through"], shares.get("second order", 0)) > 1
    assert result.status == "fails"


@pytest.mark.parametrize("figure", ["forces", "displacements", "reactions", "mass", "stability"])
def test_the_judge_finds_a_figure_that_is_misreported(figure):
    tables = post(-50, {"stiffness": [300, 0]})
    result = on_section(BOX, tables)
    wrong = replace(result, **{figure: np.multiply(getattr(result, figure), 1.0001)})
    (fault,) = design_faults(tables, wrong)
    assert fault.startswith(f"reported {figure}")
