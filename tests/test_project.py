"""The project as a whole: its layers, its public names, its packaging and its docs."""

import ast
import os
import re
import shlex
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest
from helpers import ROOT

import trusstopo

LAYERS = [
    "arrays defaults errors lazy processes",
    "limits linalg",
    "engine codes",
    "structure",
    "analysis",
    "solution",
    "rules",
    "models",
    "search",
    "io",
    "problem result",
    "solving analysing",
    "studies",
    "cli",
    "__main__",
]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def imports():
    graph = {}
    for path in (ROOT / "trusstopo").rglob("*.py"):
        found = [
            node
            for node in ast.walk(ast.parse(path.read_text()))
            if isinstance(node, ast.ImportFrom)
        ]
        names = {
            name
            for n in found
            for name in (n.module, *(f"{n.module}.{alias.name}" for alias in n.names))
        }
        graph[".".join(path.relative_to(ROOT).with_suffix("").parts)] = names
    return {
        module: names & set(graph)
        for module, names in graph.items()
        if module != "trusstopo.__init__"
    }


def test_imports_run_one_way():
    level = {name: k for k, names in enumerate(LAYERS) for name in names.split()}
    graph = imports()
    TopologicalSorter(graph).prepare()
    for module, used in graph.items():
        assert all(level[name.split(".")[1]] <= level[module.split(".")[1]] for name in used), (
            module
        )
        assert not (".structure." in module and any(".engine." in name for name in used))


def test_every_public_name_exists_and_is_documented():
    manual = (ROOT / "docs" / "python.md").read_text()
    assert all(getattr(trusstopo, name) and f"`{name}" in manual for name in trusstopo.__all__)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_has_its_catalogue_and_report(source):
    if source == "wheel":
        subprocess.run(
            [sys.executable, "-m", "build", "--outdir", "dist", ROOT],
            check=True,
            capture_output=True,
        )
    elif not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    package = next(Path("dist").glob("*.whl")) if source == "wheel" else f"git+{ROOT.as_uri()}"
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", "site", package],
        check=True,
    )
    environment = os.environ | {"PYTHONPATH": str(Path("site").resolve())}
    for name, value in (("B-13x9", "1321.07"), ("davit", "optimal")):
        assert value in subprocess.check_output(
            ["site/bin/trusstopo", "solve", name, "--write", "html"], env=environment, text=True
        )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_docs_run_and_their_links_lead_somewhere(page):
    """A TOML block that starts with a file's name is written there. `console` blocks, which set up
    or measure, are only checked to name scripts that exist. A command must end with status 0, which
    says that it solved its problem, and Python must assert its outcome."""
    text, environment, script = page.read_text(), os.environ | {"PYTHONPATH": str(ROOT)}, ""
    assert all((page.parent / link).exists() for link in re.findall(r"\]\((?!http)([^)#]+)", text))
    assert all((ROOT / path).exists() for path in re.findall(r"scripts/[\w/.]*\w", text))
    assert all(
        (ROOT / f"scripts/benchmarks/{name}.py").exists()
        for name in re.findall(r"scripts/bench (\w+)", text)
    )
    for kind, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if kind == "toml" and (named := re.match(r"# (\S+\.toml)(, continued)?", block)):
            with Path(named[1]).open("a" if named[2] else "w") as file:
                file.write(block)
        assert kind != "python" or "assert " in block
        script += block * (kind == "python")
        for line in block.splitlines() if kind == "sh" else []:
            command = re.sub(
                r"^(scripts/run|trusstopo) ", f"{shlex.quote(sys.executable)} -m trusstopo ", line
            )
            if not command.startswith("scripts/test"):
                subprocess.run(
                    command, shell=True, check=True, env=environment, stdout=subprocess.DEVNULL
                )
    subprocess.run([sys.executable, "-c", script], check=True, env=environment)
    if page.name == "README.md":
        first = trusstopo.load_result("results/canopy-12")
        assert first.warnings == () and first.mass < 0.9 * 163.9 and first.mechanisms == 0
