import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from helpers import posix_signals
from shared.fabricated import analysed_girder

import trusstopo
from trusstopo.studies import isolation


@pytest.mark.long
@posix_signals
def test_a_killed_case_is_tried_again(problem):
    def kill_one():
        for _ in range(2000):
            for child in psutil.Process().children():
                if child.status() != "zombie" and "serve(" in " ".join(child.cmdline()):
                    return child.kill()
            time.sleep(0.005)

    with ThreadPoolExecutor(1) as killer:
        killer.submit(kill_one)
        rows = trusstopo.study(problem, {"load": [1, 2, 3]}, "out").rows
    assert sorted(row["status"] for row in rows) == ["failed", "optimal", "optimal"]
    assert any("killed" in (row["message"] or "") for row in rows)
    assert {row["status"] for row in trusstopo.study(problem, {"load": [1, 2, 3]}, "out").rows} == {
        "optimal"
    }


def test_a_study_of_priced_designs_shows_their_cost():
    result = analysed_girder()
    assert isolation._measure(result) == ("cost", result.cost["total"])
