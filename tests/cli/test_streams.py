import os
from pathlib import Path

import pytest
from helpers import start

import trusstopo


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no full device")
def test_a_full_or_closed_output_costs_no_result():
    with open("/dev/full", "w") as full:
        run = start("solve", "B-10", "--out", "a", "--write", "json", stdout=full)
        assert (
            run.communicate()[1]
            == "error: cannot write to standard output: No space left on device\n"
        )
    assert run.returncode == 2 and Path("a/result.json").exists()
    run = start(
        "solve", "B-10", "--out", "b", "--write", "json", preexec_fn=lambda: os.closerange(1, 3)
    )
    assert run.wait() == 0 and trusstopo.load_result("b").name == "B-10"
