import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT, long

import trusstopo

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
LONG_PAGES = (
    "README.md",
    "checks.md",
    "cost.md",
    "refinement.md",
    "sections.md",
    "studies.md",
    "tutorial.md",
)


def test_every_public_name_exists_and_is_documented():
    manual = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert all(getattr(trusstopo, name) and f"`{name}" in manual for name in trusstopo.__all__)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_and_scripts_of_a_page_exist(page):
    """This is all that is asked of `console` blocks, which set up or measure."""
    text = page.read_text("utf-8")
    assert all((page.parent / link).exists() for link in re.findall(r"\]\((?!http)([^)#]+)", text))
    assert all((ROOT / path).exists() for path in re.findall(r"scripts/[\w/.]*\w", text))
    assert all(
        (ROOT / f"scripts/benchmarks/{name}.py").exists()
        for name in re.findall(r"scripts/bench (\w+)", text)
    )


@pytest.mark.skipif(os.name != "posix", reason="the commands are written for a POSIX shell")
@pytest.mark.parametrize(
    "page",
    [long(page) if page.name in LONG_PAGES else page for page in PAGES],
    ids=lambda page: page.name,
)
def test_the_docs_run(page):
    """A TOML block that starts with a file's name is written there. A command must end with status
    0, which says that it solved its problem, and Python must assert its outcome."""
    text, environment, script = page.read_text("utf-8"), os.environ | {"PYTHONPATH": str(ROOT)}, ""
    for kind, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if kind == "toml" and (named := re.match(r"# (\S+\.toml)(, continued)?", block)):
            with Path(named[1]).open("a" if named[2] else "w") as file:
                file.write(block)
        assert kind != "python" or "assert " in block
        if kind == "python":
            script += block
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
        first = trusstopo.load_result("results/warehouse-30")
        assert first.warnings == () and first.cost["total"] < 2824.7 and first.mechanisms == 0
