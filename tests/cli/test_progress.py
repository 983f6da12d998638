import os

import pytest
from helpers import start

import trusstopo
from trusstopo.cli.progress import reporter
from trusstopo.solution import Progress


@pytest.mark.skipif(os.name != "posix", reason="a pseudo-terminal is POSIX's")
def test_progress_is_live_on_a_terminal():
    ours, theirs = os.openpty()
    process = start("solve", "B-10", "--write", "none", stderr=theirs)
    assert "optimal" in process.communicate()[0]
    shown = os.read(ours, 1 << 16).decode()
    assert "\rround 1" in shown and "gap" in shown and "\n" not in shown


def test_a_priced_design_shows_its_cost(capsys):
    with reporter(False, True, trusstopo.load("girder-36")._ground) as progress:
        progress(Progress("search", 1, 23, 1, 3491.23, 0.0))
    assert "cost 3491.2, 23 bars" in capsys.readouterr().err
