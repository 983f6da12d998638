import csv
import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from verification.random_designs import short_settings

import trusstopo
from trusstopo.solving import design_with

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
with (DATA / "references.csv").open(encoding="utf-8") as file:
    REFERENCES = {(r["problem"], r["model"]): float(r["objective"]) for r in csv.DictReader(file)}
FAILS = "It fails: "
HOSTILE = "=1+1 <b>&amp; \"q\" 'r' $x^$ a/b\\c %20 </script> ção 橋"
posix_signals = pytest.mark.skipif(os.name != "posix", reason="these signals are POSIX's")


@cache
def solved(name, model=None, **options):
    return trusstopo.solve(trusstopo.load(name), model, **options)


def cantilever(divisions=(4, 2), size=(2, 1), **changes):
    """The tables of a small cantilever; a dict in `changes` is merged into its table."""
    tables = {
        "nodes": {"grid": {"size": list(size), "divisions": list(divisions)}},
        "material": {"young": 1, "tension": 1},
        "supports": [{"where": {"x": 0}, "fix": "xyz"[: len(size)]}],
        "loads": [{"at": [size[0], *[0] * (len(size) - 1)], "force": -np.eye(len(size))[-1]}],
        "design": {"model": "plastic", "volume": 1},
    }
    for key, value in changes.items():
        tables[key] = tables[key] | value if key in ("material", "design") else value
    return tables


def solve(tables, model=None, **options):
    return trusstopo.solve(trusstopo.Problem(**tables), model, **options)


def start(*arguments, **options):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "trusstopo", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, env=environment, text=True, **pipes | options)


def long(*values):
    """Mark one case of a parametrized test as long."""
    return pytest.param(*values, marks=pytest.mark.long)


def long_where(cases, *names):
    """Return the cases of a parametrized test, with those that hold one of these names as long."""
    rows = [case if isinstance(case, tuple) else (case,) for case in cases]
    return [long(*row) if set(row) & set(names) else pytest.param(*row) for row in rows]


def needs(present, what):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")


def elastic_stresses(result, young=1.0):
    """A dense analysis that shares no code with the product."""
    nodes, bars = result.nodes, result.bars
    directions = (nodes[bars[:, 1]] - nodes[bars[:, 0]]) / result.lengths[:, None]
    matrix = np.zeros((len(bars), *nodes.shape))
    matrix[np.arange(len(bars)), bars[:, 0]] = -directions
    matrix[np.arange(len(bars)), bars[:, 1]] = directions
    matrix, loads = matrix[:, ~result.fixed], result.loads[:, ~result.fixed].T
    roots = np.sqrt(young * result.areas / result.lengths)[:, None]
    forces = roots * np.linalg.lstsq((roots * matrix).T, loads, rcond=1e-11)[0]
    assert np.abs(matrix.T @ forces - loads).max() <= 1e-8 * np.abs(loads).max()
    return forces / result.areas[:, None]


def girder(**changes):
    """The tables of a steel girder of four panels, for a design."""
    tables = {
        "units": {"length": "m", "force": "N"},
        "nodes": {"grid": {"size": [8, 1.5], "divisions": [4, 2]}},
        "material": {"young": 210e9, "tension": 275e6, "density": 7850},
        "section": {"shape": "tube", "diameter_to_thickness": 20, "least_area": 1e-4},
        "buckling": {"rule": "en1993"},
        "supports": [{"at": [0, 0], "fix": "xy"}, {"at": [8, 0], "fix": "y"}],
        "loads": [{"line": [[0, 0], [8, 0]], "divisions": 4, "per_length": [0, -2e4]}],
        "design": {"most_bars": 15, "min_angle": 15, "gravity": [0, -9.81]},
    }
    for key, value in changes.items():
        tables[key] = tables[key] | value if key in ("material", "design", "buckling") else value
    return tables


def given(points, pairs, areas, **tables):
    """A given steel truss, held against the rules of a design."""
    steel = {
        "units": {"length": "m", "force": "N"},
        "nodes": {"points": points},
        "bars": {"pairs": pairs},
        "material": {"young": 210e9, "tension": 275e6, "density": 7850},
        "section": {"shape": "tube", "diameter_to_thickness": 20},
    }
    return trusstopo.analyse(trusstopo.Problem(**steel | tables), areas).result


def check(result, rule):
    return next(found for found in result.checks if found.rule == rule)


def faults(result):
    """Return each way in which a given truss fails, in the words of its warning."""
    found = [text.removeprefix(FAILS)[:-1] for text in result.warnings if text.startswith(FAILS)]
    assert result.status == ("fails" if found else "passes")
    return found


def assert_utilisation(result, rule, expected, rel=1e-4):
    """Assert that the truss fails this rule alone if `expected` is over 1, and passes otherwise."""
    assert check(result, rule).utilisation == pytest.approx(expected, rel)
    assert len(faults(result)) == (1 if expected > 1 else 0)
    assert all(fault.startswith(rule) for fault in faults(result))


def faults_of_state(tables, model, areas, forces, displacements=None):
    """Return what a model's check finds in one case's state, which no analysis need give.

    The truss has the first of the problem's bars, one for each area.
    """
    from trusstopo.models.kinds import MODELS
    from trusstopo.structure.truss import Truss

    ground = trusstopo.Problem(**tables)._ground
    ids = ground.candidates.all()[: len(areas)]
    moves = None if displacements is None else np.array([displacements], float)
    state = np.array(areas, float), np.array([forces], float), moves
    truss = Truss.of_candidates(ground, ids, *state)
    return MODELS[model].faults(truss)


def short_design(tables, work=1200.0, cores=1, **options):
    """Design with a small part of the usual search, by default in this process."""
    settings = short_settings(work)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TRUSSTOPO_CORES", str(cores))
        return design_with(trusstopo.Problem(**tables), settings, **options)


def edit(name, change):
    """Changes the rows of a table in the folder d."""
    with Path("d", name).open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    change(rows)
    with Path("d", name).open("w", newline="", encoding="utf-8") as file:
        table = csv.DictWriter(file, rows[0])
        table.writeheader()
        table.writerows(rows)
