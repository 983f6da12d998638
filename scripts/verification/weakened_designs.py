"""Designs that are weakened at random, with the verdict of `analyse` held against the judge's."""

import csv
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from verification.catalogues import as_list, listed
from verification.design_judge import SLACK, utilisations
from verification.stated_units import plain
from verification.structure import Structure

import trusstopo

Tables = dict[str, Any]
# The tables and the keys in them that are scaled, with the range of the factor.
SCALINGS = {
    "more load": ("loads", ("force", "per_length"), 1.0, 1.2),
    "more heat": ("loads", ("temperature",), 1.0, 4.0),
    "more settlement": ("loads", ("displacement",), 1.0, 4.0),
    "more pressure": ("loads", ("pressure",), 1.0, 2.0),
    "a softer spring": ("supports", ("stiffness",), 0.02, 1.0),
}


def _times(value: Any, factor: float) -> Any:
    if isinstance(value, list):
        return [_times(own, factor) for own in value]
    if isinstance(value, str):
        number, name = value.split()
        return f"{factor * float(number):.12g} {name}"
    return factor * value


def _scaled(tables: Tables, way: str, rng: np.random.Generator) -> Tables:
    table, keys, *limits = SCALINGS[way]
    factor = rng.uniform(*limits)
    entries = [
        entry | {key: _times(entry[key], factor) for key in keys if key in entry}
        for entry in tables[table]
    ]
    return tables | {table: entries}


def _lighter(tables: Tables, result: trusstopo.Result, rng: np.random.Generator) -> list[str]:
    """The sections, with one of the next lighter ones for a bar and those linked to it."""
    bars = Structure(tables, result).members
    chosen = bars[rng.choice([k for k, bar in enumerate(bars) if not bar.exists])]
    lighter = sorted(
        (section.area, name + " cold" * catalogue.endswith("-cold"))
        for catalogue in as_list(chosen.catalogue)
        for name, section in listed(catalogue, tables["units"]["length"]).items()
        if section.area < chosen.section.area
        and section.thinnest >= plain(tables)["section"].get("least_wall", 0)
    )[-4:]
    names = list(result.sections)
    name = lighter[rng.integers(len(lighter))][1] if lighter else None
    for k, bar in enumerate(bars):
        if name and (bar is chosen or bar.group is chosen.group and bar.group.get("linked")):
            names[k] = name
    return names


def _analysed(tables: Tables, result: trusstopo.Result, names: list[str]) -> trusstopo.Result:
    with TemporaryDirectory() as folder:
        result.save(folder, "csv")
        path = Path(folder, "bars.csv")
        with path.open(encoding="utf-8-sig") as file:
            rows = list(csv.DictReader(file))
        for row, old, name in zip(rows, result.sections, names):
            row |= {"section": name, "area": "", "inertia": ""} if name != old else {}
        with path.open("w", newline="", encoding="utf-8") as file:
            table = csv.DictWriter(file, rows[0])
            table.writeheader()
            table.writerows(rows)
        return trusstopo.analyse(trusstopo.Problem(**tables), path).result


def _verdict(tables: Tables, result: trusstopo.Result, names: list[str]) -> tuple[str, str]:
    try:
        analysed = _analysed(tables, result, names)
    except trusstopo.TrussError as error:
        return "refused", str(error)
    shares = utilisations(tables, analysed)
    rule = max(shares, key=shares.__getitem__)
    about = f"{rule} {shares[rule]:.5g}"
    bare = [[own.removesuffix(" cold") for own in each] for each in (names, analysed.sections)]
    wrong = [own for own in shares if own.startswith("reported") and shares[own] > SLACK]
    if wrong or bare[0] != bare[1]:
        return "MISREPORTED", ", ".join(wrong) or "other sections"
    if analysed.status == "passes":
        return "passes rightly" if shares[rule] <= SLACK else "FALSE PASS", about
    faults = " ".join(own for own in analysed.warnings if own.startswith("It fails"))
    return "fails rightly" if shares[
        rule
    ] > SLACK else "fails on other grounds", f"{about}. {faults}"


def judge_weakened(
    tables: Tables, result: trusstopo.Result, seed: int
) -> Iterator[tuple[str, str]]:
    """For each way that applies, the verdict beside the judge's, and what was done."""
    rng = np.random.default_rng([seed, 37])
    trials = [("a lighter section", tables, _lighter(tables, result, rng)) for _ in range(3)]
    trials += [(way, _scaled(tables, way, rng), list(result.sections)) for way in SCALINGS]
    for way, weaker, names in trials:
        if weaker != tables or names != list(result.sections):
            verdict, reason = _verdict(weaker, result, names)
            yield verdict, f"{way}: {reason}"
