"""What callers see of the library: its docstrings, their examples, and its types."""

import doctest
import inspect
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT
from matplotlib import pyplot

import trusstopo

NAMES = {name: getattr(trusstopo, name) for name in trusstopo.__all__ if name != "engine"}
NAMES |= {f"engine.{name}": getattr(trusstopo.engine, name) for name in trusstopo.engine.__all__}
MEMBERS = {
    f"{name}.{attribute}": member
    for name, kind in NAMES.items()
    if inspect.isclass(kind)
    for attribute, member in vars(kind).items()
    if not attribute.startswith("_")
}
PROPERTIES = {name: member for name, member in MEMBERS.items() if isinstance(member, property)}
PUBLIC = NAMES | {name: member for name, member in MEMBERS.items() if name not in PROPERTIES}


def parameters(public):
    """A class that has no constructor of its own is not made by callers."""
    function = vars(public).get("__init__") if inspect.isclass(public) else public
    return set(inspect.signature(function).parameters) - {"self"} if callable(function) else set()


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_describes_each_parameter(name):
    text = inspect.cleandoc(PUBLIC[name].__doc__)
    section = text.partition("\nArgs:\n")[2].partition("\n\n")[0]
    entries = re.findall(r"^    ([*\w, ]+): \S", section, re.MULTILINE)
    assert set(re.findall(r"\w+", " ".join(entries))) == parameters(PUBLIC[name])


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_has_an_example_that_runs(name):
    text = PUBLIC[name].__doc__
    imported = {"trusstopo": trusstopo, "np": np}
    example = doctest.DocTestParser().get_doctest(text, imported, name, None, 0)
    outcome = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(example)
    pyplot.close("all")
    assert "Example:" in text and outcome.attempted and not outcome.failed


def test_every_property_has_a_docstring():
    assert PROPERTIES and [name for name, member in PROPERTIES.items() if not member.__doc__] == []


def test_the_wheel_says_that_it_is_typed():
    command = [sys.executable, "-m", "build", "--wheel", "--outdir", ".", ROOT]
    subprocess.run(command, check=True, capture_output=True)
    with zipfile.ZipFile(next(Path().glob("*.whl"))) as wheel:
        assert "trusstopo/py.typed" in wheel.namelist()


PROGRAM = """
from pathlib import Path
import numpy as np
import trusstopo
from trusstopo import Problem
from trusstopo.tables import Load, ProblemTables

loads: list[Load] = [{"nodes": range(1, 3), "force": (0, -1.5), "case": k} for k in (1, 2)]
tables: ProblemTables = {"loads": loads, "material": {"young": np.float32(1), "tension": 1}}
rule = "Euler".lower()
Problem(**tables)
Problem(nodes={"points": np.zeros((3, 2)), "extra": [np.ones(2), (1, 2.5)]}, bars=None)
Problem(nodes={"grid": {"size": [2, 1.5], "divisions": (np.int64(4), 2)}})
Problem(nodes={"mesh": Path("a.msh")}, bars={"pairs": "bars.csv"}, section={"areas": 1})
Problem(supports={"where": {"x": 0, "y": [0, 1]}, "fix": ["x", "y"]}, groups=({"bars": 1},))
Problem(buckling={"rule": rule, "global": 2}, design={"model": 1, "symmetry": [{"x": 1}]})
Problem(combinations={"all": {"main": 1, "snow": 1.5}}, material={"compression": None})
Problem(domain={"holes": [np.eye(3, 2)], "keep_out": [{"center": [0, 0], "radius": 1}]})
Problem(materials={"young": 1})  # wrong
Problem(material={"yung": 1})  # wrong
Problem(material={"safety_factor": "high"})  # wrong
Problem(nodes={"grid": {"size": 2}})  # wrong
Problem(loads=[{"at": [0, 0], "forse": [0, 1]}])  # wrong
Problem(supports=[{"where": {"w": 0}}])  # wrong
Problem(design={"crossings": "no"})  # wrong
trusstopo.sovle  # wrong
"""


def test_mypy_accepts_right_tables_and_rejects_wrong_ones():
    pytest.importorskip("mypy")
    Path("program.py").write_text(PROGRAM)
    # On the path, the package counts as installed, and mypy reads it only if it has py.typed.
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "mypy", "--strict", "program.py"]
    output = subprocess.run(command, env=environment, capture_output=True, text=True).stdout
    rejected = set(map(int, re.findall(r"program.py:(\d+): error", output)))
    wrong = {k for k, line in enumerate(PROGRAM.splitlines(), 1) if line.endswith("# wrong")}
    assert rejected == wrong, output
