import ast
from graphlib import TopologicalSorter
from pathlib import Path

from helpers import ROOT

from trusstopo.models.kinds import DESIGN

LAYERS = [
    "arrays defaults errors lazy processes",
    "limits linalg",
    "engine codes",
    "structure",
    "analysis",
    "solution",
    "rules",
    "objectives",
    "models",
    "search",
    "io tables",
    "problem result",
    "solving analysing",
    "studies",
    "cli",
    "__main__",
]


def imports():
    graph = {}
    for path in (ROOT / "trusstopo").rglob("*.py"):
        found = [
            node
            for node in ast.walk(ast.parse(path.read_text("utf-8")))
            if isinstance(node, ast.ImportFrom)
        ]
        names = {
            name
            for n in found
            for name in (n.module, *(f"{n.module}.{alias.name}" for alias in n.names))
        }
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        graph[module.replace("objectives.__init__", "objectives")] = names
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


def test_the_design_search_names_no_rule_standard_or_objective():
    protocol = {f"trusstopo.rules.{name}" for name in ("rule", "terms", "estimate", "batch")}
    specific = ("trusstopo.rules.", "trusstopo.codes.", "trusstopo.objectives")
    for module, used in imports().items():
        if module.startswith(("trusstopo.search.design.", "trusstopo.search.members.")):
            assert {name for name in used if name.startswith(specific)} <= protocol, module


def test_the_codes_know_no_truss():
    for module, used in imports().items():
        if module.startswith("trusstopo.codes."):
            assert all(name.startswith(("trusstopo.codes.", "trusstopo.arrays")) for name in used)


def test_the_tests_mirror_the_package():
    """Each file of tests is named for a module, and each module of rules has one."""
    tests = {path.relative_to(ROOT / "tests") for path in (ROOT / "tests").rglob("test_*.py")}
    modules = {path.with_name(path.name.removeprefix("test_")) for path in tests}
    strays = {path.as_posix() for path in modules if not (ROOT / "trusstopo" / path).exists()}
    assert {path for path in strays if not path.startswith("project/")} == set()
    for rule in DESIGN.rules:
        assert Path("rules", type(rule).__module__.split(".")[-1] + ".py") in modules
