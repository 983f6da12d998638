import ast
from graphlib import TopologicalSorter

from helpers import ROOT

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
