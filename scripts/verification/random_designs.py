"""Seeded random design problems in steel, over all the rules. Units are N, m and kg."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any
from unittest.mock import patch

import numpy as np
from verification.design_judge import design_faults

import trusstopo
from trusstopo.search.design.settings import Settings
from trusstopo.search.members.settings import MemberSettings
from trusstopo.solving import design_with

Tables = dict[str, Any]
SHAPES = ("span", "two-spans", "cantilever", "l-shape", "keep-out", "bracket", "slab", "tower")
SECTIONS = (
    {"shape": "tube", "diameter_to_thickness": 20, "least_area": 1.5e-4},
    {"shape": "round"},
    {"shape": "tube", "diameter_to_thickness": 30, "least_area": 1e-4, "most_sections": 3},
    {"inertia_factor": 1.2, "areas": (1e-4 * 1.35 ** np.arange(16)).tolist()},
    {"catalogue": "CHS", "most_sections": 3},
    {"catalogue": "SHS"},
    {"catalogue": "HSS", "most_sections": 2},
)


def _plane(rng: np.random.Generator, shape: str) -> Tables:
    span = float(rng.integers(6, 20))
    depth = span / rng.uniform(4, 8) if "span" in shape else span / rng.uniform(1.5, 3)
    level = depth * rng.integers(2) * (shape != "l-shape")
    panels = 4 if shape == "two-spans" else int(rng.integers(2, 6))
    deck = [[0, level], [span, level]]
    tables: Tables = {"nodes": {"grid": {"size": [span, depth], "divisions": [8, 4]}}}
    tables["loads"] = [
        {"line": deck, "divisions": panels, "per_length": [0, -rng.uniform(2e3, 2e4)]}
    ]
    tables["supports"] = [{"where": {"x": 0}, "fix": "xy"}]
    if "span" in shape:
        roller = {"normal": [-0.3, 1]} if rng.random() < 0.3 else {"fix": "y"}
        tables["supports"] = [{"at": [0, 0], "fix": "xy"}, {"at": [span, 0], **roller}]
        tables["supports"] += [{"at": [span / 2, 0], "fix": "y"}] * (shape == "two-spans")
        tables["design"] = {"symmetry": [{"x": span / 2}]} if rng.random() < 0.5 else {}
    if shape == "l-shape":
        corners = np.array([[0, 0], [1, 0], [1, 0.5], [0.5, 0.5], [0.5, 1], [0, 1]])
        tables["domain"] = {"outline": corners * [span, depth]}
        tables["supports"] = [{"where": {"y": depth}, "fix": "xy"}]
    if shape == "keep-out":
        tables["domain"] = {"keep_out": [{"center": [span / 2, depth / 2], "radius": depth / 5}]}
    if rng.random() < 0.3:
        tables["chords"] = [{"line": deck}]
    return tables


def _space(rng: np.random.Generator, shape: str) -> Tables:
    size = {"bracket": [4, 2, 2], "slab": [6, 6, 1.5], "tower": [2, 2, 8]}[shape] * rng.uniform(
        0.7, 1.5, 3
    )
    tables: Tables = {
        "nodes": {"grid": {"size": size, "divisions": [4, 2, 2 + 2 * (shape == "tower")]}}
    }
    force = rng.uniform(1e4, 8e4) * (0.3 * rng.normal(size=3) - [0, 0, 1])
    point = {"bracket": [1, 0.5, 0], "slab": [0.5, 0.5, 1], "tower": [0.5, 0.5, 1]}[shape] * size
    tables["loads"] = [{"at": point, "force": force}]
    tables["supports"] = [{"where": {"x" if shape == "bracket" else "z": 0}, "fix": "xyz"}]
    if shape == "slab":
        tables["supports"] = [
            {"at": size * [i, j, 0], "fix": "xyz"} for i in (0, 1) for j in (0, 1)
        ]
        line = size * np.array([[0.25, 0.5, 1], [0.75, 0.5, 1]])
        tables["loads"].append({"line": line, "divisions": 1, "per_length": [0, 0, -5e3]})
    return tables


def random_design(seed: int) -> Tables:
    rng = np.random.default_rng([seed, 11])
    shape = SHAPES[seed % len(SHAPES)]
    tables = (_plane if SHAPES.index(shape) < 5 else _space)(rng, shape)
    size = np.array(tables["nodes"]["grid"]["size"])
    axes = len(size)
    design = tables.setdefault("design", {})
    buckling = tables["buckling"] = {
        "rule": str(rng.choice(["euler", "en1993", "aisc360", "none"]))
    }
    tables["units"] = {"length": "m", "force": "N"}
    tables["material"] = {"young": 210e9, "tension": 275e6, "density": 7850}
    tables["section"] = SECTIONS[rng.integers(len(SECTIONS))]
    first = tables["loads"][0]
    point = first["at"] if "at" in first else first["line"][-1]

    def sometimes(table: Tables, chance: float, **values: Any) -> None:
        table |= values if rng.random() < chance else {}

    sometimes(design, 0.85, most_bars=int(rng.integers(5, 12) * axes + 6))
    sometimes(design, 0.6, min_angle=rng.uniform(10, 28))
    sometimes(design, 0.6, gravity=-9.81 * np.eye(axes)[-1])
    sometimes(design, 0.15, crossings=True)
    sometimes(design, 0.2, keep=["joints"])
    sometimes(design, 0.15, min_frequency=rng.uniform(8, 25))
    sometimes(buckling, 0.5, max_slenderness=rng.uniform(120, 300))
    sometimes(buckling, 0.5, **{"global": rng.uniform(1, 12)})
    sometimes(buckling, 0.3, length_factor=rng.uniform(0.7, 1.2), curve="c")
    sometimes(first, 0.25 * ("line" in first), placement=str(rng.choice(["any", "each"])))
    if "min_frequency" in design and "span" not in shape:
        tables["masses"] = [{"at": point, "mass": rng.uniform(100, 1000)}]
    if rng.random() < 0.5:
        tables["loads"].append({"case": "wind", "at": point, "force": 1e4 * rng.normal(size=axes)})
        tables["combinations"] = {
            "down": {"main": 1.5, "self_weight": 1.35},
            "up": {"main": -0.3, "wind": 1.5},
        }
    if rng.random() < 0.5:
        tables["service"] = {"usual": {"main": 1}}
        tables["displacement_limits"] = [{"limit": size.max() / rng.uniform(250, 1500)}]
    return tables


def short_settings(work: float) -> Settings:
    members = MemberSettings(most_work_2d=work, most_work_3d=2 * work, first_work=work / 4)
    members = replace(members, schedule=members.schedule[-2:])
    limits = {"most_work_2d": work, "most_work_3d": 2 * work, "most_sizing_work": work}
    return Settings(members=members, **limits)


def short_search(problem: trusstopo.Problem, work: float = 300.0) -> trusstopo.Result:
    """A design by a small part of the usual search, in this process."""
    with patch.dict("os.environ", TRUSSTOPO_CORES="1"):
        return design_with(problem, short_settings(work))


def judge_design(
    tables: Tables, search: Callable[[trusstopo.Problem], trusstopo.Result] = trusstopo.design
) -> tuple[str, str, trusstopo.Result | None]:
    """The verdict (valid, refused or wrong), its reason, and the design."""
    try:
        result = search(trusstopo.Problem(**tables))
    except (trusstopo.InfeasibleError, trusstopo.SolveError) as error:
        return "refused", str(error), None
    faults = design_faults(tables, result)
    about = f"mass {result.mass:.5g}, {len(result.bars)} bars, {result.seconds:.0f} s"
    return "wrong" if faults else "valid", ", ".join(faults) or about, result
