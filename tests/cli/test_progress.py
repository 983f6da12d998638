import os

import pytest
from helpers import start


@pytest.mark.skipif(os.name != "posix", reason="a pseudo-terminal is POSIX's")
def test_progress_is_live_on_a_terminal():
    ours, theirs = os.openpty()
    process = start("solve", "B-10", "--write", "none", stderr=theirs)
    assert "optimal" in process.communicate()[0]
    shown = os.read(ours, 1 << 16).decode()
    assert "\rround 1" in shown and "gap" in shown and "\n" not in shown
