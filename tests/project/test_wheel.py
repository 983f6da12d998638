import os
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT

import trusstopo


@pytest.mark.long
@pytest.mark.skipif(os.name != "posix", reason="it runs the installed script by a POSIX path")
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


def test_the_citation_has_the_version_of_the_package():
    assert f"\nversion: {trusstopo.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
