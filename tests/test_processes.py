import signal
import time

import psutil
import pytest
from helpers import posix_signals, start

import trusstopo


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def assert_all_end(processes):
    for _ in range(300):
        if all(map(is_gone, processes)):
            return
        time.sleep(0.1)
    pytest.fail("a worker outlived its parent")


@posix_signals
@pytest.mark.parametrize("ending", ["SIGTERM", "SIGKILL"])
def test_workers_end_with_their_parent(ending, monkeypatch):
    monkeypatch.setenv("TRUSSTOPO_CORES", "2")
    run = start("design", "canopy-12", "--verbose", "--write", "json", "--out", "d")
    assert "mass" in run.stderr.readline()
    children = psutil.Process(run.pid).children(recursive=True)
    run.send_signal(getattr(signal, ending))
    assert len(children) >= 2
    assert_all_end(children)
    run.communicate(timeout=120)
    if ending == "SIGTERM":
        assert run.returncode == 130 and trusstopo.load_result("d").status == "stopped"
